using System.Runtime.CompilerServices;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;
using Vector256 = System.Runtime.Intrinsics.Vector256;

namespace Rig.Models.Recordings;

/// <summary>
/// Follows a signal to 20 Hz, and keeps of each narrow band only the share that is not noise (a Wiener filter). Noise
/// left in would pass for motion that the fibre ignored, and lower its gain. Filtered so, it does not.
/// </summary>
internal sealed class BandFilter(FineSignal signal)
{
    /// <summary>A step gives its four points, and two more to either side for their derivatives.</summary>
    public const int Points = FineSignal.CellsPerStep + 4;

    private const int Reach = 38;
    private const int Bands = 10;
    private const double BandHz = 1 / (2 * Reach * FineSignal.CellS);

    private const int StepsRemembered = 40;

    /// <summary>A band fades out as its power falls through these multiples of the noise's.</summary>
    private const double SilentRatio = 1.5, ClearRatio = 2.5;

    /// <summary>Above this share of the sampling rate, a band holds only images of the bands below.</summary>
    private const double HighestShare = 0.48;

    /// <summary>Half of each band's kernel: a cosine under a Hann window. Together they are a low-pass.</summary>
    private static readonly double[][] Kernels = [.. Enumerable.Range(0, Bands).Select(Kernel)];

    private static readonly double[] NoiseGains = Array.ConvertAll(Kernels, half => 2 * half.Sum(tap => tap * tap));

    private readonly Lanes[] _power = new Lanes[Bands];
    private readonly Lanes[] _kernel = new Lanes[Reach];
    private readonly Lanes[] _window = new Lanes[2 * Reach + Points - 1];
    private readonly Lanes[] _points = new Lanes[Points];
    private int _steps;
    private int _lastStep;

    /// <summary>The filtered signal, a cell apart. The sixth point lies at the middle of the step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<Lanes> Around(int step)
    {
        const int Middle = Points - 3;
        var firstCell = FineSignal.CellsPerStep * step + FineSignal.CellsPerStep / 2 - Middle - Reach;
        for (var i = 0; i < _window.Length; i++)
        {
            _window[i] = signal[firstCell + i];
        }

        (_steps, _lastStep) = (step == _lastStep + 1 ? Math.Min(_steps + 1, StepsRemembered) : 1, step);
        Array.Clear(_kernel);
        for (var band = 0; band < Bands; band++)
        {
            var gain = band == 0 ? Lanes.One : Gain(band, Middle);
            for (var i = 0; i < Reach; i++)
            {
                _kernel[i] += Kernels[band][i] * gain;
            }
        }

        for (var point = 0; point < Points; point++)
        {
            _points[point] = default;
            for (var i = 0; i < Reach; i++)
            {
                _points[point] += _kernel[i] * Pair(point, i);
            }
        }

        return _points;
    }

    /// <summary>The first band holds all of a steady value, and is always kept. So the second must hold none.</summary>
    private static double[] Kernel(int band) =>
    [
        .. Enumerable.Range(0, Reach).Select(cell => (cell + 0.5) / Reach).Select(share =>
            (double.CosPi(band * share) - (band == 1 ? 0.5 : 0)) * (1 + double.CosPi(share)) / (2 * Reach)),
    ];

    private static double Sinc(double cycles) => double.SinPi(cycles) / (Math.PI * cycles);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Lanes Pair(int point, int offset) => _window[point + Reach + offset] + _window[point + Reach - 1 - offset];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Lanes Gain(int band, int point)
    {
        var hz = band * BandHz;
        if (!(hz * signal.SampleS < HighestShare))
        {
            return default;
        }

        Lanes value = default;
        for (var i = 0; i < Reach; i++)
        {
            value += Kernels[band][i] * Pair(point, i);
        }

        // Joining the samples and averaging them have each taken a little of the band, and so will joining the points.
        var passed = Math.Pow(Sinc(hz * signal.SampleS), 2) * Sinc(hz * FineSignal.CellS);
        _power[band] += (value * value + Vector256.Create(AdaptiveFilter.LeastPower) - _power[band]) / _steps;
        var ratio = _power[band] / (passed * passed * NoiseGains[band] * signal.NoiseVariance);

        // In a trace with no noise at all, rounding can leave a band's power at zero.
        ratio = Vector256.Max(ratio, Lanes.One);
        var clearness = (ratio - Vector256.Create(SilentRatio)) / (ClearRatio - SilentRatio);
        return Vector256.Clamp(clearness, Lanes.Zero, Lanes.One) * (Lanes.One - Lanes.One / ratio)
            / (passed * Math.Pow(Sinc(hz * FineSignal.CellS), 2));
    }
}
