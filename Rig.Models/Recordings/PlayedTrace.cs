using MathNet.Numerics;
using Rig.Models.Geometry;
using Rig.Models.Motion;

namespace Rig.Models.Recordings;

/// <summary>A recorded trace as motion that a table can follow: less its noise, and with nothing above 20 Hz.</summary>
internal sealed class PlayedTrace
{
    private const double StepS = FineSignal.CellS;
    private const double EaseS = 0.5;

    private readonly Pose[] _points;

    /// <param name="samples">In order, unwrapped, and with no gaps.</param>
    /// <param name="toHz">Null to keep all that a track keeps. Otherwise quicker motion is smoothed away.</param>
    public PlayedTrace(IEnumerable<(double TimeS, Pose Pose)> samples, double? toHz)
    {
        var builder = new MotionTrackBuilder(HeadMount.Aligned, double.PositiveInfinity);
        var detailed = new Sensed(null, null);
        foreach (var (timeS, pose) in samples)
        {
            builder.Add(timeS, pose, detailed);
        }

        var track = builder.Finish();
        var count = FineSignal.CellsPerStep * (track.Count - 1);
        _points = [.. Enumerable.Range(0, count).Select(i => track.InDetailAt(track.TimeS(0) + i * StepS).Pose)];
        _points = toHz is { } hz ? LowPassed(hz) : _points;
    }

    public double DurationS => (_points.Length - 1) * StepS;

    /// <summary>Where a flat band would end that had the trace's ratio of acceleration to speed.</summary>
    public double TopHz(Axis axis)
    {
        var (speed, acceleration) = (1e-30, 0.0);
        for (var i = 1; i < _points.Length - 1; i++)
        {
            speed += Math.Pow(_points[i + 1][axis] - _points[i][axis], 2);
            acceleration += Math.Pow(_points[i + 1][axis] - 2 * _points[i][axis] + _points[i - 1][axis], 2);
        }

        return Math.Sqrt(3 * acceleration / speed) / (2 * Math.PI * StepS);
    }

    /// <param name="scale">For each axis. The path starts from wherever the table is.</param>
    public SplinePath Path(Pose scale)
    {
        Pose Scaled(long index) => Pose.Zip(scale, At(index), (factor, value) => factor * value);
        return new SplinePath(Scaled, _points.Length - 1, StepS, EaseS, (Scaled(0), Scaled(_points.Length - 1)));
    }

    /// <summary>Past either end the trace is reflected through its last point, which keeps its speed.</summary>
    private Pose At(long index) => Math.Clamp(index, 0, _points.Length - 1) is var end && end == index
        ? _points[index]
        : 2 * _points[end] - _points[Math.Clamp(2 * end - index, 0, _points.Length - 1)];

    /// <summary>A windowed sinc that keeps all below the frequency, and nothing above 1.5 times it.</summary>
    private Pose[] LowPassed(double hz)
    {
        var reach = (int)Math.Ceiling(3 / (hz * StepS));
        var taps = Window.Hann(2 * reach + 1)
            .Select((tap, i) => tap * Trig.Sinc(2.5 * hz * StepS * (i - reach))).ToArray();
        var sum = taps.Sum();
        return
        [
            .. Enumerable.Range(0, _points.Length).Select(middle =>
                Enumerable.Range(0, taps.Length)
                    .Aggregate(Pose.Level, (total, i) => total + taps[i] / sum * At(middle + i - reach))),
        ];
    }
}
