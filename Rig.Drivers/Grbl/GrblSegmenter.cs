using Rig.Models.Geometry;
using Rig.Models.Motion;

namespace Rig.Drivers.Grbl;

/// <summary>A straight move in machine space, or, with a speed of zero, a wait.</summary>
internal readonly record struct GrblSegment(Vec3 Target, double Speed, double DurationS);

/// <summary>
/// Cuts trajectories into segments that end on whole steps and that GRBL will play in the time planned.
/// </summary>
internal sealed class GrblSegmenter(GrblSettings settings, RigLimits limits)
{
    // Clear of a multiple of GRBL's 10 ms slices, at which rounding would decide how many a segment has.
    private const double SteadyS = 0.048;
    private const double CurvedS = 0.025;

    // GRBL starts on the first line alone and commits to 50 ms of it. A shorter one would be planned to end at rest.
    private const double OpeningS = 0.075;

    // A segment stretches this much to reach a stop or a turn, so as to leave no sliver before it.
    private const double Stretch = 1.4;

    // GRBL rounds a dwell up to a multiple of this.
    private const double WaitS = 0.05;

    private readonly Vec3 _maxSpeed = settings.Motors.ToMachine(Pose.Of(axis => limits[axis].MaxSpeed));

    // Planned time that no segment has yet spent, because it held no step or its steps were below the speed floor.
    private double _owedS;
    private double _roundingS;

    public TrajectoryQueue Queue { get; } = new();

    /// <summary>The machine position at which the pose is zero.</summary>
    public Vec3 Origin { get; set; }

    /// <summary>Where the last segment ended.</summary>
    public Vec3 Position { get; private set; }

    public void StartAt(Vec3 position) => (Position, _owedS, _roundingS) = (settings.Snap(position), 0, 0);

    /// <param name="fromRest">The controller will be standing when it gets this segment.</param>
    /// <param name="runningLow">There is no time to wait for the piece that continues the queue.</param>
    public GrblSegment? Next(bool fromRest, bool runningLow)
    {
        while (_owedS < WaitS)
        {
            if (Queue.IsEmpty || SpanS(fromRest, runningLow) is not { } spanS)
            {
                return null;
            }

            if (Cut(spanS) is { } move)
            {
                return move;
            }
        }

        _owedS -= WaitS;
        return new GrblSegment(Position, 0, WaitS);
    }

    private Vec3 Velocity(double aheadS) => settings.Motors.ToMachine(Queue.Peek(aheadS).Velocity);

    private double? SpanS(bool fromRest, bool runningLow)
    {
        var middle = Velocity(SteadyS / 2);
        var change = (middle - Velocity(0)).Length + (Velocity(SteadyS) - middle).Length;
        var spanS = fromRest ? OpeningS
            : change > 0.15 * settings.Motors.ToMachine(Queue.Current.Envelope.PeakSpeed).Length ? CurvedS
            : SteadyS;
        var restS = Queue.RestWithin(Stretch * spanS);
        var reachS = restS ?? Math.Min(Stretch * spanS, Queue.RemainingS);
        return TurnWithin(reachS) ?? restS
            ?? (Queue.RemainingS > Stretch * spanS ? spanS : runningLow ? Queue.RemainingS : null);
    }

    /// <summary>When the motion doubles back. A chord across that moment would cut off the peak.</summary>
    private double? TurnWithin(double spanS)
    {
        var (beforeS, afterS) = (0.002, spanS);
        var heading = Velocity(beforeS);
        if (afterS <= beforeS || Velocity(afterS).Dot(heading) > -1e-12)
        {
            return null;
        }

        while (afterS - beforeS > 1e-5)
        {
            var middleS = (beforeS + afterS) / 2;
            (beforeS, afterS) = Velocity(middleS).Dot(heading) < 0 ? (beforeS, middleS) : (middleS, afterS);
        }

        return afterS;
    }

    private GrblSegment? Cut(double spanS)
    {
        var (entry, middle, exit) = (Velocity(0), Velocity(spanS / 2), Velocity(spanS));
        var exact = settings.Motors.ToMachine(Queue.Peek(spanS).Pose) + Origin;
        var target = settings.Snap(exact);
        Queue.Take(spanS);

        // End the segment when the plan passes the rounded position, or rounding would make slow speeds uneven.
        var (motor, stepsPerS) = settings.Busiest(exit);
        var roundingS =
            stepsPerS >= GrblSettings.FloorStepsPerS ? (target - exact).OnMotor(motor) / exit.OnMotor(motor) : 0;
        (_owedS, _roundingS) = (_owedS + spanS + roundingS - _roundingS, roundingS);

        var chord = target - Position;
        var steps = settings.Busiest(chord).Steps;
        if (steps < 0.5)
        {
            return null;
        }

        var durationS = Math.Max(0.001, Math.Min(_owedS, steps / GrblSettings.FloorStepsPerS));
        (Position, _owedS) = (target, _owedS - durationS);
        var fastest = Math.Max(chord.Length / durationS, Math.Max(middle.Length, Math.Max(entry.Length, exit.Length)));
        var speed = Math.Min(
            Math.Min(fastest, _maxSpeed.LimitAlong(chord.Normalized())),
            FeedFor(chord, durationS, entry.Length, exit.Length));
        return new GrblSegment(target, speed, Math.Max(durationS, chord.Length / speed));
    }

    /// <summary>
    /// The speed to ask for. GRBL ramps inside a segment to meet its slower neighbour, so asking for the mean would
    /// run late on every ramp.
    /// </summary>
    private double FeedFor(Vec3 chord, double durationS, double entry, double exit)
    {
        var limit = settings.Acceleration.LimitAlong(chord.Normalized());
        var mean = chord.Length / durationS;
        var change = Math.Abs(exit - entry);
        var spareShare = Math.Max(0, 1 - change / (limit * durationS));
        var neighbour = Math.Clamp(Math.Min(entry, exit) - change / 2 * spareShare, 0, mean);
        var steadyS = Math.Sqrt(Math.Max(0, durationS * durationS - 2 * (mean - neighbour) * durationS / limit));
        return neighbour + limit * (durationS - steadyS);
    }
}
