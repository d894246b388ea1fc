using MathNet.Numerics;
using MathNet.Numerics.Interpolation;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Tests.Models.Synthetic;

/// <summary>A head that moved as an IMU says. Fibres feel splines through the samples, which pass 20 Hz.</summary>
internal sealed class FreeHead
{
    private const double FineS = 0.001;

    private readonly IInterpolation[] _columns;
    private readonly double _durationS;

    /// <param name="rows">The time from zero, then acceleration in g and angular velocity in deg/s, by axis.</param>
    public FreeHead(List<double[]> rows)
    {
        var builder = new MotionTrackBuilder(HeadMount.Aligned, maxGapS: 1);
        foreach (var row in rows)
        {
            builder.Add(row[0], default, new Sensed(-new Vec3(row[1], row[2], row[3]), new(row[4], row[5], row[6])));
        }

        (Track, _durationS) = (builder.Finish(), rows[^1][0]);
        _columns = [.. Enumerable.Range(1, 6).Select(column =>
            Interpolate.CubicSpline(rows.Select(row => row[0]), rows.Select(row => row[column])))];
    }

    public MotionTrack Track { get; }

    public UnitRecording Record(SyntheticFibre fibre)
    {
        var timesS = fibre.SpikeTimesS(
            timeS => fibre.Kind == SyntheticKind.Canal ? At(3, timeS) : -At(0, timeS), _durationS, FineS);
        return new UnitRecording(SpikeTrain.FromTimes(timesS), Track, []);
    }

    private Vec3 At(int x, double timeS) =>
        new(_columns[x].Interpolate(timeS), _columns[x + 1].Interpolate(timeS), _columns[x + 2].Interpolate(timeS));
}
