using System.Numerics;
using MathNet.Numerics.IntegralTransforms;

namespace Rig.Tests.Models.Synthetic;

/// <summary>
/// Applies any transfer function to a signal that was zero until it began, by Lubich's convolution quadrature: an FFT
/// on a circle inside the unit one, so that slow tails do not wrap round, with s as a second-order backward difference,
/// so that the result is causal. With 5 ms steps it errs by about 0.1% at 2 Hz.
/// </summary>
internal static class LaplaceFilter
{
    private const double WrappedShare = 1e-7;

    public static double[] Apply(Func<Complex, Complex> transfer, double[] signal, double stepS)
    {
        var count = (int)BitOperations.RoundUpToPowerOf2((uint)signal.Length);
        var radius = Math.Pow(WrappedShare, 1.0 / count);
        var spectrum = new Complex[count];
        var damping = 1.0;
        for (var i = 0; i < signal.Length; i++, damping *= radius)
        {
            spectrum[i] = damping * signal[i];
        }

        Fourier.Forward(spectrum, FourierOptions.Matlab);
        for (var k = 0; k <= count / 2; k++)
        {
            var difference = 1 - Complex.FromPolarCoordinates(radius, -2 * Math.PI * k / count);
            spectrum[k] *= transfer((difference + difference * difference / 2) / stepS);
            spectrum[(count - k) % count] = Complex.Conjugate(spectrum[k]);
        }

        Fourier.Inverse(spectrum, FourierOptions.Matlab);
        var response = new double[signal.Length];
        damping = 1;
        for (var i = 0; i < response.Length; i++, damping *= radius)
        {
            response[i] = spectrum[i].Real / damping;
        }

        return response;
    }
}
