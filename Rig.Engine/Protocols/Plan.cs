using Rig.Data.Common;
using Rig.Models.Geometry;
using Rig.Models.Motion;
using Rig.Models.Recordings;

namespace Rig.Engine.Protocols;

/// <summary>A step with its motion, checked against the limits.</summary>
/// <param name="Number">From 1; 0 is the approach to level.</param>
/// <param name="Motion">Null for a hold, and for a seek, which chooses its own.</param>
/// <param name="DurationS">The longest that the step can take.</param>
internal sealed record PlannedStep(
    int Number, Step Step, Pose From, Trajectory? Motion, double DurationS, Envelope Envelope)
{
    /// <summary>A seek came earlier and left the table at a pose not known yet, so this is the worst case.</summary>
    public bool FollowsSeek { get; init; }

    /// <summary>A seek has left some axis at a place not known yet, and no move has named that axis since.</summary>
    public bool EndsAnywhere { get; init; }

    public Pose To => Step is MoveStep or CustomStep or PlayStep ? Motion!.End : From;

    public bool MayEndSooner => FollowsSeek || Step is SeekStep or HoldStep { Spikes: not null };

    public Pose PoseAt(double timeS) => Motion?.At(timeS).Pose ?? From;

    public string Describe() =>
        Step.Label is null ? Step.Describe() : $"{Step.Describe()} [{Spelling.Printable(Step.Label)}]";

    public StepSpan Begin(double startS)
    {
        var label = Step.Label ?? (Step as CustomStep)?.Name;
        var shape = (Step as SineStep)?.Shape;
        return new StepSpan(Number, Step.Kind, label, Step.Fit, startS, double.PositiveInfinity, From, To, shape)
        {
            Noise = (Step as NoiseStep)?.Shape,
        };
    }
}

internal sealed record Plan(Protocol Protocol, IReadOnlyList<PlannedStep> Steps)
{
    public double DurationS => Steps.Sum(step => step.DurationS);

    public bool MayEndSooner => Steps.Any(step => step.MayEndSooner);

    public Envelope Envelope => Steps.Select(step => step.Envelope).Aggregate((all, next) => all.Union(next));

    /// <summary>Null if it is up to a seek.</summary>
    public Pose? End => Steps[^1].EndsAnywhere ? null : Steps[^1].To;

    /// <summary>A seek's opening rest is left out if the fibre was just heard at rest for nearly as long.</summary>
    public Plan AfterRest(double heardS) =>
        Steps is [{ Step: HoldStep { Label: "rest", Spikes: null, Fit: true } rest }, { Step: SeekStep }, ..]
        && heardS >= 0.75 * rest.Seconds
            ? this with { Steps = [.. Steps.Skip(1)] }
            : this;
}
