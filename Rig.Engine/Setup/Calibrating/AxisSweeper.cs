using Rig.Data.RunFolders;
using Rig.Drivers.Devices;
using Rig.Engine.Acquiring;
using Rig.Engine.Looping;
using Rig.Engine.Rigs;
using Rig.Engine.Safety;
using Rig.Models.Geometry;
using Rig.Models.Motion;

namespace Rig.Engine.Setup.Calibrating;

/// <summary>
/// Makes one axis's calibration moves. A fault or a stop ends them with <see cref="OperationCanceledException"/>.
/// </summary>
internal sealed class AxisSweeper(Axis axis, RigLoop loop, RigFile rig)
{
    private const long RestUs = 400_000;
    private const long VelocityUs = 40_000;

    /// <summary>A little more than one turn, or than the sensor's whole range, shows all there is to see.</summary>
    private const double LeastReachDeg = 400, RangesReached = 1.15;

    /// <summary>A creep covers a probe's length each second. A sweep is watched, and goes this much faster.</summary>
    private const double SweepHaste = 4;

    /// <summary>This share of a probe's length, at the start of a leg, goes to taking up the backlash.</summary>
    private const double BacklashShare = 0.4;

    private readonly PoseHistory _commanded = new();
    private readonly List<SweepSample> _samples = [];

    /// <summary>
    /// Five degrees, or two centimetres of sled, toward the longer side of the travel if the other is too short.
    /// </summary>
    public double ProbeDistance => Math.Min(Limits.Max, ProbeSize) is var up && up >= Math.Min(-Limits.Min, ProbeSize)
        ? up
        : Math.Max(Limits.Min, -ProbeSize);

    public SensorTrace Trace { get; } = new(loop.Bench.Encoder.Bits);

    private Supervisor Supervisor => loop.Supervisor;

    private double ProbeSize => axis.Turns() ? 5 : 0.02;

    private AxisLimits Limits => rig.Limits[axis];

    private int Bits => loop.Bench.Encoder.Bits;

    /// <summary>Moves at a walking pace, watched by the operator alone.</summary>
    public void Creep(double target) => Move(target, ProbeSize, goOn: Follow);

    /// <summary>What each axis's channel reads, once the table has had time to settle.</summary>
    public RestingCounts[] Rest()
    {
        var rows = new List<PositionRow>();
        var startUs = loop.NowUs;
        while (rows.Count == 0 || loop.NowUs < startUs + 2 * RestUs)
        {
            loop.Tick();
            ThrowIfStopped();
            Follow();
            rows.AddRange(Supervisor.Positions.Where(row => row.TimeUs > startUs + RestUs));
        }

        return [.. AxisSet.Every.Select(each => RestingCounts.Of(rows.Select(row => row.Count(each)), Bits))];
    }

    /// <summary>Out, across and back, so that each point is passed both ways and lag and backlash cancel.</summary>
    public AxisSweep Sweep(Probe probe)
    {
        var watch = new SweepWatch(probe, Trace, rig.Safety.FollowingError[axis]);
        double Reach() => Math.Max(
            axis.Turns() ? LeastReachDeg : 0, RangesReached * (1 << Bits) / Math.Abs(watch.CountsPerUnit));

        var max = Leg(Math.Min(Limits.Max, Reach()), watch);
        var min = Leg(Math.Clamp(max - Reach(), Limits.Min, 0), watch);
        Leg(0, watch);
        return new AxisSweep(Trace, probe, _samples, watch.CountsPerUnit, min, max, watch.LostSight);
    }

    /// <summary>Gives how far it got.</summary>
    private double Leg(double target, SweepWatch watch)
    {
        var from = Supervisor.Planned[axis];
        return Move(target, SweepHaste * ProbeSize, () => Observe(watch, from, Math.Sign(target - from)))
            ? target
            : Supervisor.Planned[axis];
    }

    private bool Move(double target, double speed, Func<bool>? goOn)
    {
        var from = Supervisor.Planned;
        var motion = new MoveTrajectory(
            from, from.With(axis, target), Pose.Level.With(axis, Math.Min(speed, Limits.MaxSpeed)), rig.Limits);
        var arrived = Motion.Play(loop, motion, goOn);
        ThrowIfStopped();
        return arrived;
    }

    private bool Follow()
    {
        Supervisor.Positions.ForEach(row => Trace.Add(row.Count(axis)));
        return true;
    }

    private bool Observe(SweepWatch watch, double from, int heading)
    {
        Follow();
        _commanded.Add(loop.NowUs, Supervisor.Table.Commanded);
        if (Supervisor.IsHolding)
        {
            // The command is only a guess now. A jam shows as soon as the hold is over, before the table has set off.
            return true;
        }

        foreach (var row in Supervisor.Positions)
        {
            Keep(row, from, heading);
        }

        // Samples may be late, so they are compared with the command of their own moment.
        var following = Trace.Count is { } count && Supervisor.Positions is [.., var newest]
            ? watch.Check((_commanded.At(newest.TimeUs) ?? Supervisor.Table.Commanded)[axis], count)
            : Following.Yes;
        if (following == Following.No)
        {
            var place = $"{Supervisor.Table.Commanded[axis]:G3} {axis.Unit()}";
            Supervisor.Trip(new DeviceFault(
                "following_error",
                $"The {axis.Name()} encoder stopped following its axis near {place}. "
                + "Look for a jam, a slipping coupling or a loose wire."));
        }

        return following == Following.Yes;
    }

    private void Keep(PositionRow row, double from, int heading)
    {
        if (_commanded.At(row.TimeUs) is { } now && _commanded.At(row.TimeUs - VelocityUs) is { } before
            && Math.Abs(now[axis] - from) > BacklashShare * ProbeSize)
        {
            var velocity = (now[axis] - before[axis]) / Microseconds.ToSeconds(VelocityUs);
            _samples.Add(new SweepSample(row.Count(axis), now[axis], velocity, heading));
        }
    }

    private void ThrowIfStopped()
    {
        if (loop.MustStop || loop.Control.Paused)
        {
            throw new OperationCanceledException();
        }
    }
}
