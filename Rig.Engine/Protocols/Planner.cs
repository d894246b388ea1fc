using Rig.Data.Common;
using Rig.Data.RunFolders;
using Rig.Engine.Rigs;
using Rig.Models.Geometry;
using Rig.Models.Motion;
using Rig.Models.Seeking;

namespace Rig.Engine.Protocols;

/// <summary>Turns steps into trajectories, and refuses any that the rig's limits do not allow.</summary>
internal sealed class Planner
{
    public const double MaxDurationS = 24 * 3600;

    /// <summary>The speed of a move that names none, where the rig allows it.</summary>
    private static readonly Pose DefaultSpeed = Pose.Uniform(10, 0.1);

    private readonly Protocol _protocol;
    private readonly RigLimits _limits;
    private readonly HashSet<Axis> _leftToSeek = [];
    private Pose _pose;

    private Planner(Protocol protocol, RigLimits limits, Pose start)
    {
        _protocol = protocol;
        _limits = limits;
        _pose = start;
    }

    /// <summary>The whole protocol, after an approach to level if the table starts elsewhere.</summary>
    public static Plan Plan(Protocol protocol, RigFile rig, Pose start = default)
    {
        if (rig.HasExternalTable && protocol.Steps.FirstOrDefault(step => step is not HoldStep) is { } moving)
        {
            throw protocol.Refusal(
                moving,
                $"the table of {rig.Source.Name} is external, so Rig cannot {moving.Describe()}. "
                    + "Run a protocol of holds, such as `watch`, and move the table yourself.");
        }

        PlannedStep[] approach = start == Pose.Level || rig.HasExternalTable ? [] : [Approach(start, rig.Limits)];
        return Checked(protocol, rig, [.. approach, .. new Planner(protocol, rig.Limits, Pose.Level).StepsAfter(0)]);
    }

    /// <summary>What is left of a protocol, once a seek has ended and its last pose is known.</summary>
    public static Plan Remainder(Protocol protocol, RigFile rig, int stepsDone, Pose pose) =>
        Checked(protocol, rig, [.. new Planner(protocol, rig.Limits, pose).StepsAfter(stepsDone)]);

    /// <summary>
    /// A slow straight line to level, which unwinds the cables. It may start outside the travel, since it only leads
    /// back in.
    /// </summary>
    public static PlannedStep Approach(Pose start, RigLimits limits)
    {
        var step = new MoveStep(limits.Axes, Pose.Level) { Label = "approach" };
        var motion = Move(step, start, limits);
        return new PlannedStep(0, step, start, motion, motion.DurationS, motion.Envelope);
    }

    private static Plan Checked(Protocol protocol, RigFile rig, List<PlannedStep> steps)
    {
        var move = steps.Find(step => step is { Motion.DurationS: > 0 } or { Step: SeekStep });
        if (move is not null && !rig.CanMoveTable)
        {
            throw new BadInputException(
                $"{rig.Source.Name}: a virtual table cannot turn a real encoder, so it cannot {move.Describe()}. "
                + "Name the real table, or level it by hand and run a protocol that only holds.");
        }

        foreach (var step in steps)
        {
            if (Fidelity.Obstacle(step, rig) is { } obstacle)
            {
                throw protocol.Refusal(step.Step, obstacle);
            }
        }

        var plan = new Plan(protocol, steps);
        if (!rig.HasExternalTable)
        {
            InversionCheck.Enforce(plan, rig);
        }

        return plan;
    }

    private static MoveTrajectory Move(MoveStep step, Pose from, RigLimits limits) => new(
        from,
        Pose.Of(axis => step[axis] ?? from[axis]),
        Pose.Of(axis => step.IsAtMaxSpeed && axis.Turns()
            ? limits[axis].MaxSpeed
            : step.SpeedOf(axis) ?? Math.Min(DefaultSpeed[axis], limits[axis].MaxSpeed)),
        limits);

    private IEnumerable<PlannedStep> StepsAfter(int stepsDone)
    {
        var totalS = 0.0;
        for (var number = stepsDone + 1; number <= _protocol.Steps.Count; number++)
        {
            var step = _protocol.Steps[number - 1];
            var followsSeek = _leftToSeek.Count > 0;
            var planned = PlanStep(number, step);
            planned = planned with { FollowsSeek = followsSeek, EndsAnywhere = _leftToSeek.Count > 0 };
            if (LimitCheck.Violation(planned.Envelope, _limits) is { } violation)
            {
                var remedy = LimitCheck.LackedAxis(planned.Envelope, _limits) switch
                {
                    null when step is PlayStep => "Give it a smaller `scale`, or smooth it with `to_hz`.",
                    null when step is NoiseStep =>
                        "Lower its amplitude. A higher from_hz needs less travel, and a lower to_hz less acceleration.",
                    null => "Make the step smaller or slower, or change the limit in a rig file.",
                    _ when step is PlayStep => $"Choose its `axes` from {_limits.Axes}, or use another rig.",
                    Axis.Sled when !(step.TopHz > 1) => "Use a rig with a sled, or rehearse with --rig virtual-sled.",
                    Axis.Yaw when !(step.TopHz > 0) => "Use a rig with yaw, or rehearse with --rig virtual-yaw.",
                    Axis.Sled or Axis.Yaw => "Use a rig that has one, or rehearse with --rig virtual-fast.",
                    _ => $"Choose a protocol that moves only in {_limits.Axes}.",
                };
                throw _protocol.Refusal(step, $"{violation}. {remedy}");
            }

            totalS += planned.DurationS;
            if (!(totalS <= MaxDurationS))
            {
                throw _protocol.Refusal(
                    step,
                    $"the protocol would be too long: past the limit of {MaxDurationS / 3600} hours. Shorten it.");
            }

            _pose = planned.To;
            yield return planned;
        }
    }

    private PlannedStep PlanStep(int number, Step step)
    {
        if (step is HoldStep hold)
        {
            return new PlannedStep(number, step, _pose, null, hold.Seconds, Envelope.StillAt(_pose));
        }

        if (step is SeekStep seek)
        {
            _leftToSeek.UnionWith(_limits.Axes.Tilting);
            return new PlannedStep(number, step, _pose, null, seek.TimeoutS, SeekEnvelope());
        }

        Trajectory motion = step switch
        {
            SineStep { Shape: var (amplitude, hz, cycles) } =>
                AwayFromSeek(step, new SineTrajectory(_pose, amplitude, hz, cycles)),
            PathStep { Path: var path } => AwayFromSeek(step, path.From(_pose)),
            CustomStep custom => PlanCustom(custom),
            _ => PlanMove((MoveStep)step),
        };
        return new PlannedStep(number, step, motion.Start, motion, motion.DurationS, motion.Envelope);
    }

    /// <summary>For motion about the pose at which it starts.</summary>
    private Trajectory AwayFromSeek(Step step, Trajectory motion) =>
        _leftToSeek.Any(axis => motion.Envelope.PeakSpeed[axis] != 0)
            ? throw _protocol.Refusal(
                step,
                $"a seek may end at any pose, so this {step.Kind.Name()} cannot be checked against the travel limits. "
                + "Put a move before it.")
            : motion;

    private SampledTrajectory PlanCustom(CustomStep step)
    {
        if (_leftToSeek.Count > 0)
        {
            throw _protocol.Refusal(
                step,
                $"a seek may end at any pose, so {step.Name} cannot be checked against the limits. "
                + "Put a move before it.");
        }

        var motion = step.Motion(_pose, _limits);
        return SampledTrajectory.Flaw(motion, _pose, MaxDurationS) is { } flaw
            ? throw _protocol.Refusal(step, $"the motion of {step.Name} {flaw}.")
            : new SampledTrajectory(motion);
    }

    private MoveTrajectory PlanMove(MoveStep step)
    {
        var from = _pose;
        foreach (var axis in _limits.Axes)
        {
            if (step[axis] is { } target && _leftToSeek.Remove(axis))
            {
                // From anywhere, the far end of the travel takes longest, and either axis may set the pace.
                var limit = _limits[axis];
                from = from.With(axis, target - limit.Min > limit.Max - target ? limit.Min : limit.Max);
                CheckSpeed(step, axis);
            }
        }

        var motion = Move(step, from, _limits);
        var distance = (motion.End - from).Abs();
        var moved = _limits.Axes.Where(axis => distance[axis] > 0);

        // Of the axes that share a speed, the one that goes furthest sets the pace.
        foreach (var sharing in moved.GroupBy(axis => axis.Turns()))
        {
            CheckSpeed(step, sharing.MaxBy(axis => distance[axis]));
        }

        return motion;
    }

    /// <summary>A short move never reaches its speed, but a speed past the limit is a mistake all the same.</summary>
    private void CheckSpeed(MoveStep step, Axis axis)
    {
        if (step.SpeedOf(axis) > _limits[axis].MaxSpeed)
        {
            throw _protocol.Refusal(
                step,
                $"the speed of {step.SpeedOf(axis):G6} {axis.Unit()}/s is past the {axis.Name()} max_speed limit "
                + $"of {_limits[axis].MaxSpeed:G6}. Slow the move, or change the limit in a rig file.");
        }
    }

    private Envelope SeekEnvelope()
    {
        var used = Steering.LimitsOfSeek(_limits, _pose.YawDeg);
        Pose OnTurning(Func<AxisLimits, double> limit, Pose otherwise) =>
            Pose.Of(axis => axis.Turns() ? limit(used[axis]) : otherwise[axis]);

        return new Envelope(
            OnTurning(limit => limit.Min, _pose),
            OnTurning(limit => limit.Max, _pose),
            OnTurning(limit => limit.MaxSpeed, default),
            OnTurning(limit => limit.MaxAcceleration, default));
    }
}
