using Rig.Drivers.Devices;

namespace Rig.Engine.Safety;

/// <summary>Some part of the rig has been out of touch for long enough that the table must be held.</summary>
/// <param name="Cause">The fault's cause, should the silence last.</param>
/// <param name="What">The start of a sentence, which "for 2 s" can end.</param>
/// <param name="HidesTable">Nobody knows meanwhile where the table is being told to be.</param>
internal sealed record Silence(long SinceUs, string Cause, string What, string Advice, bool HidesTable = false)
{
    /// <summary>The hold wire is still pulled from an earlier fault. Rig waits for it, but reports no stall.</summary>
    public bool IsLeftOver { get; init; }

    /// <summary>Replaces the advice if the silence keeps coming back; null to keep the advice.</summary>
    public string? AdviceIfRecurring { get; init; }

    public Silence Recurring => this with { Advice = AdviceIfRecurring ?? Advice };

    public DeviceFault Fault(string howLong) => new(Cause, $"{What} {howLong}. {Advice}");
}
