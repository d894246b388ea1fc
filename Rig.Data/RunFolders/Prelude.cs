using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Data.RunFolders;

/// <summary>A measured pose, on some run's clock.</summary>
/// <param name="Sensed">Null unless the trace was imported from sensors of force or of turning.</param>
internal readonly record struct TimedPose(double TimeS, Pose Pose, Sensed? Sensed = null);

/// <summary>What led up to a run in an experiment. Its times are on the run's clock, and so are negative.</summary>
/// <param name="Poses">The motion since the fibre's previous run, which the fibre remembers.</param>
/// <param name="RestSpikeTimesS">Every spike of the rest, in order. A rest has no gaps.</param>
/// <param name="RestS">How long the table was level and still just before the run; 0 for no rest.</param>
internal sealed record Prelude(IReadOnlyList<TimedPose> Poses, IReadOnlyList<double> RestSpikeTimesS, double RestS)
{
    /// <summary>Three times the slowest time constant that a fit can have. Earlier motion is forgotten.</summary>
    public const double LongestS = 300;

    public static Prelude None { get; } = new([], [], 0);

    /// <summary>The rest as a hold, if there was one. Like the approach, it is no step of the protocol.</summary>
    public IReadOnlyList<StepSpan> Steps =>
        RestS > 0 ? [new StepSpan(0, StepKind.Hold, "rest", Fit: true, -RestS, 0, Pose.Level, Pose.Level)] : [];

    /// <summary>Leaves out any of the rest that lies before a time, so that no spike is in two runs.</summary>
    public Prelude RestingAfter(double timeS)
    {
        var restS = Math.Clamp(Math.Min(RestS, -timeS), 0, LongestS);
        var spikeTimesS = RestSpikeTimesS.Where(spikeS => spikeS > timeS && spikeS >= -restS && spikeS < 0);
        return new Prelude(Poses, [.. spikeTimesS], restS);
    }
}
