using MathNet.Numerics.Distributions;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Tests.Models.Responses;

/// <summary>Gaussian noise through a windowed sinc, which repeats after its length.</summary>
internal sealed class HandMadeNoise
{
    private const double CountDeg = 360.0 / 1024;

    private readonly double _rateHz;
    private readonly double[] _taps;
    private readonly double[] _values;
    private readonly double[] _integral;

    public HandMadeNoise(double rms, double toHz, double seconds, int seed = 1)
    {
        const int Reach = 250;
        _rateHz = 50 * toHz;
        var white = new double[(int)(seconds * _rateHz)];
        Normal.Samples(new Random(seed), white, 0, 1);
        _taps = [.. Enumerable.Range(-Reach, 2 * Reach + 1)
            .Select(i => MathNet.Numerics.Trig.Sinc(2 * toHz * i / _rateHz) * (1 + double.CosPi((double)i / Reach)))];
        var (mean, filtered) = (white.Average(), new double[white.Length]);
        for (var i = 0; i < white.Length; i++)
        {
            for (var k = 0; k < _taps.Length; k++)
            {
                filtered[i] += _taps[k] * (white[(i + k) % white.Length] - mean);
            }
        }

        var scale = rms / Math.Sqrt(filtered.Average(value => value * value));
        (_values, _integral) = (Array.ConvertAll(filtered, value => scale * value), new double[white.Length]);
        for (var i = 1; i < white.Length; i++)
        {
            _integral[i] = _integral[i - 1] + (_values[i - 1] + _values[i]) / (2 * _rateHz);
        }
    }

    /// <summary>A dial as a ten-bit encoder with half a count of noise reads it.</summary>
    public static double Encoded(double deg, Random random) =>
        CountDeg * Math.Round(deg / CountDeg + Normal.Sample(random, 0, 0.5));

    /// <summary>A track from sensors on the head alone, with dials that never move.</summary>
    public static MotionTrack Sensed(double seconds, Func<double, Sensed> sensed)
    {
        var builder = new MotionTrackBuilder(HeadMount.Aligned, maxGapS: 0.1);
        for (var i = 0; i <= 500 * seconds; i++)
        {
            builder.Add(i / 500.0, Pose.Level, sensed(i / 500.0));
        }

        return builder.Finish();
    }

    /// <summary>The share of the noise's power in each Hz.</summary>
    public double SharePerHz(double hz) =>
        Math.Pow(_taps.Select((tap, i) => tap * double.CosPi(2 * hz * (i - _taps.Length / 2) / _rateHz)).Sum(), 2)
        * 2 / _rateHz / _taps.Sum(tap => tap * tap);

    public double At(double timeS) => Read(_values, timeS);

    public double Integral(double timeS) => Read(_integral, timeS);

    /// <summary>The noise through 1 + s · lead.</summary>
    public double Led(double timeS, double leadS) =>
        At(timeS) + leadS * _rateHz * (At(timeS + 0.5 / _rateHz) - At(timeS - 0.5 / _rateHz));

    private double Read(double[] table, double timeS)
    {
        var place = timeS * _rateHz + table.Length;
        return double.Lerp(table[(int)place % table.Length], table[((int)place + 1) % table.Length], place % 1);
    }
}
