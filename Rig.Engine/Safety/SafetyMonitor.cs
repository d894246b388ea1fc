using Rig.Data.RunFolders;
using Rig.Drivers.Devices;
using Rig.Engine.Acquiring;
using Rig.Engine.Rigs;
using Rig.Models.Geometry;
using Rig.Models.Motion;

namespace Rig.Engine.Safety;

/// <summary>Compares what the encoder measures with what was commanded and what is allowed. Policy only: no I/O, no clock.</summary>
/// <param name="resolution">The size of one count on each axis; zero for one that is being calibrated, which has a watch of its own.</param>
internal sealed class SafetyMonitor(RigLimits limits, SafetySettings safety, Pose resolution, long startUs)
{
    /// <summary>The median of this many samples is judged, so that one bad conversion does not end a recording.</summary>
    private const int MedianOf = 5;

    /// <summary>After the host itself has stalled, samples that are already on their way get this long to arrive.</summary>
    private const long CatchUpUs = 50_000;

    private readonly PositionRow[] _recent = new PositionRow[MedianOf];
    private readonly PoseHistory _commanded = new();
    private readonly PoseHistory _measured = new();
    private readonly StuckWatch[] _stuck = new StuckWatch[Axes.All.Length];
    private long _samples;
    private long _newestUs = startUs;
    private long _lastCheckUs = startUs;
    private long _patientUntilUs;
    private (long EndUs, double Seconds) _stall;

    /// <summary>The latest pose, free of glitches; null until a few samples have come.</summary>
    public Pose? Measured { get; private set; }

    public DeviceFault? Check(long nowUs, Pose commanded, List<PositionRow> positions)
    {
        _commanded.Add(nowUs, commanded);
        _stall = nowUs - _lastCheckUs > CatchUpUs ? (nowUs, Microseconds.ToSeconds(nowUs - _lastCheckUs)) : _stall;
        foreach (var row in positions)
        {
            _recent[_samples++ % MedianOf] = row;
            _newestUs = row.TimeUs;
            var commandedThen = _commanded.At(row.TimeUs) ?? commanded;
            foreach (var axis in limits.Fitted)
            {
                _stuck[(int)axis].Add(row.Count(axis), commandedThen[axis]);
            }
        }

        var motionFault = positions.Count > 0 && _samples >= MedianOf ? CheckMotion(commanded) : null;
        return CheckFreshness(nowUs) ?? motionFault;
    }

    private static DeviceFault Tripped(string cause, Axis axis, string what) => new(cause, $"The {axis.Name()} {what}");

    private DeviceFault? CheckFreshness(long nowUs)
    {
        var staleUs = Microseconds.FromSeconds(safety.StaleS);
        if (nowUs - _lastCheckUs > Math.Max(staleUs / 2, CatchUpUs) && _patientUntilUs <= _newestUs + CatchUpUs)
        {
            _patientUntilUs = nowUs + CatchUpUs;
        }

        _lastCheckUs = nowUs;
        return nowUs - _newestUs > staleUs && nowUs > _patientUntilUs
            ? new DeviceFault("stale_encoder", $"The encoder is stale: it has sent no position for {Microseconds.ToSeconds(nowUs - _newestUs):F2} s. Check its cable and power.")
            : null;
    }

    private DeviceFault? CheckMotion(Pose latestCommanded)
    {
        var timeUs = _recent[(_samples - 1 - MedianOf / 2) % MedianOf].TimeUs;
        var measured = new Pose(Median(Axis.Pitch), Median(Axis.Roll), limits.HasSled ? Median(Axis.Sled) : 0);
        Measured = measured;
        _measured.Add(timeUs, measured);
        var commanded = _commanded.At(timeUs) ?? latestCommanded;
        var earlier = _measured.At(timeUs - Microseconds.FromSeconds(safety.SpeedWindowS)) ?? measured;
        foreach (var axis in limits.Fitted)
        {
            // Across a stall of the host, the command is known only as a chord of the path that it took.
            var slack = timeUs < _stall.EndUs ? limits[axis].MaxAcceleration * _stall.Seconds * _stall.Seconds / 8 : 0;
            var speed = Math.Abs(measured[axis] - earlier[axis]) / safety.SpeedWindowS;
            if (resolution[axis] > 0 && CheckAxis(axis, measured[axis], commanded[axis], speed, safety.FollowingError[axis] + slack) is { } fault)
            {
                return fault;
            }
        }

        return null;
    }

    private DeviceFault? CheckAxis(Axis axis, double measured, double commanded, double speed, double tolerance)
    {
        var (limit, unit) = (limits[axis], axis.Unit());
        if (_stuck[(int)axis].CommandedRange > Math.Max(tolerance, 4 * resolution[axis]))
        {
            return Tripped("stuck_encoder", axis, $"encoder is stuck: its reading has not changed while the axis was told to move {_stuck[(int)axis].CommandedRange:G3} {unit}. Check the sensor's wiring and coupling, and that the axis is not jammed.");
        }

        if (!(Math.Abs(measured - commanded) <= tolerance))
        {
            return Tripped("following_error", axis, $"axis is not following: it measures {measured:0.0##} {unit} and was told {commanded:0.0##}. Look for a jam, an unpowered drive, or a reversed or uncalibrated encoder.");
        }

        if (measured < limit.Min - safety.TravelMargin[axis] || measured > limit.Max + safety.TravelMargin[axis])
        {
            return Tripped("travel_limit", axis, $"axis measures {measured:0.0##} {unit}, past its travel of {limit.Min:G6} to {limit.Max:G6}. Check the steps per unit and the calibration.");
        }

        // On a slow rig the margin is less than the encoder's own noise, which then sets the floor.
        var slack = Math.Max(safety.SpeedMargin * limit.MaxSpeed, 4 * resolution[axis] / safety.SpeedWindowS);
        return speed > limit.MaxSpeed + slack
            ? Tripped("overspeed", axis, $"axis measures {speed:G3} {unit}/s, past its max_speed of {limit.MaxSpeed:G6}. Check the steps per unit, the brake and the calibration.")
            : null;
    }

    private double Median(Axis axis)
    {
        Span<double> values = stackalloc double[MedianOf];
        for (var i = 0; i < MedianOf; i++)
        {
            values[i] = _recent[i].Pose[axis];
        }

        values.Sort();
        return values[MedianOf / 2];
    }

    /// <summary>How far an axis has been told to move since its reading last changed.</summary>
    private struct StuckWatch
    {
        private int? _count;
        private double _low;
        private double _high;

        public readonly double CommandedRange => _high - _low;

        public void Add(int count, double commanded) =>
            (_count, _low, _high) = count == _count ? (count, Math.Min(_low, commanded), Math.Max(_high, commanded)) : (count, commanded, commanded);
    }
}
