using Rig.Drivers.Devices;
using Rig.Engine.Benches;

namespace Rig.Engine.Safety;

/// <summary>
/// An animal must not stay tilted because of a part that levelling does not need. So while the table is only being
/// levelled, a failed discriminator or a pose that cannot be saved is a warning, and no fault.
/// </summary>
internal sealed class LevelOnlyMode(
    Bench bench, SilenceWatch silence, PoseMemory? memory, long giveUpUs, Func<bool> hasFaulted)
{
    public bool IsOn { get => silence.IgnoresSpikes; set => silence.IgnoresSpikes = value; }

    /// <summary>What has failed, and would be a fault if the mode were off. Null if nothing has.</summary>
    public string? Warning => !IsOn || hasFaulted() ? null
        : memory?.Fault is { } unsaved
            ? $"{unsaved.Message} Levelling goes ahead, but the saved pose is now out of date. "
                + "Give --at when you next start Rig."
        : bench.CanMoveWithoutSpikes && (bench.Discriminator.Fault is not null || silence.SpikesLagUs > giveUpUs)
            ? "The discriminator has stopped working. Levelling goes ahead without it."
        : null;

    /// <summary>Levelling has gone without something that a run needs.</summary>
    public bool IsMissingPart => bench.LacksDiscriminator || Warning is not null;

    /// <summary>The first fault that must stop the table, if there is one.</summary>
    /// <param name="monitored">The safety monitor's fault, which always counts.</param>
    public DeviceFault? FaultThatCounts(DeviceFault? monitored) =>
        IsOn ? bench.FaultOfMotion ?? monitored : bench.Fault ?? monitored ?? memory?.Fault;
}
