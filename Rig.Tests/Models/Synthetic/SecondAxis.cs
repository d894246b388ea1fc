using System.Numerics;
using MathNet.Numerics.IntegralTransforms;
using Rig.Models.Geometry;

namespace Rig.Tests.Models.Synthetic;

/// <summary>A response at right angles to a fibre's vector, which leads the main one by a quarter cycle.</summary>
/// <param name="Ratio">Its gain over the main one's.</param>
/// <param name="AtHz">
/// The response is to the stimulus's rate of change, and has its ratio at this frequency. Null for the same ratio at
/// every frequency, which is a Hilbert transform: no real fibre can do that, since it needs the future.
/// </param>
internal sealed record SecondAxis(Vec3 Direction, double Ratio, double? AtHz)
{
    public double RatioAt(double hz) => Ratio * hz / (AtHz ?? hz);

    /// <summary>What a stimulus along this axis adds to the stimulus along the vector.</summary>
    public double[] Shifted(double[] stimulus, double stepS)
    {
        if (AtHz is { } hz)
        {
            return LaplaceFilter.Apply(s => Ratio * s / (2 * Math.PI * hz), stimulus, stepS);
        }

        // The signal is held and then returned slowly to its start, so that the transform meets no jump.
        var spectrum = new Complex[BitOperations.RoundUpToPowerOf2(2 * (uint)stimulus.Length)];
        for (var i = 0; i < spectrum.Length; i++)
        {
            spectrum[i] = i < spectrum.Length / 2 ? stimulus[Math.Min(i, stimulus.Length - 1)]
                : stimulus[^1] * 2 * (spectrum.Length - i) / spectrum.Length;
        }

        Fourier.Forward(spectrum, FourierOptions.Matlab);
        for (var k = 0; k < spectrum.Length; k++)
        {
            spectrum[k] *= new Complex(0, Ratio * Math.Sign(k) * Math.Sign(spectrum.Length / 2 - k));
        }

        Fourier.Inverse(spectrum, FourierOptions.Matlab);
        return [.. spectrum.Take(stimulus.Length).Select(value => value.Real)];
    }
}
