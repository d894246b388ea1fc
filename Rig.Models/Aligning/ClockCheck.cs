using Rig.Models.Diagnosing;
using Rig.Models.Recordings;

namespace Rig.Models.Aligning;

/// <summary>What the spikes themselves say of their clock and the trace's.</summary>
/// <param name="Better">The match under which they follow the motion far better; null if none was found.</param>
/// <param name="Agrees">They follow it so closely, as they are, that the clocks must be about right.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly record struct ClockVerdict(ClockMatch? Better, bool Agrees = false);

/// <summary>
/// Checks that spikes and a trace share a clock, by whether the rates follow the motion best as they stand.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class ClockCheck(MotionTrack track)
{
    /// <summary>A verdict for each unit, in their order. All are taken to share a recorder.</summary>
    public ClockVerdict[] Of(IReadOnlyList<SpikeTrain> units) =>
        Array.ConvertAll(UnitDiagnosis.Of(units, track), diagnosis => new ClockVerdict(
            diagnosis.Mismatch?.Likeliest[0] is { Cause: Cause.Shift or Cause.Stretch or Cause.ShiftAndStretch } repair
                ? new ClockMatch(repair.Scale, repair.ShiftS)
                : null,
            diagnosis.Agrees));
}
