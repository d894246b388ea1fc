using Rig.Drivers.Devices;
using Rig.Models.Geometry;

namespace Rig.Controller.Acquiring;

/// <summary>An encoder sample, calibrated and unwrapped, with the counts that it came from.</summary>
internal readonly record struct PositionRow(long TimeUs, Pose Pose, int PitchCount, int RollCount, int SledCount = 0)
{
    public int Count(Axis axis) => new EncoderSample(TimeUs, PitchCount, RollCount, SledCount)[axis];
}

/// <param name="IntervalUs">Null for the first spike, and for the first after a gap.</param>
/// <param name="Pose">Null where the encoder gave nothing to interpolate from.</param>
internal readonly record struct SpikeRow(long TimeUs, long? IntervalUs, Pose? Pose);

/// <summary>What one turn of the acquisition loop brought, on the run's clock.</summary>
internal sealed class AcquiredBatch
{
    public List<PositionRow> Positions { get; } = [];

    public List<SpikeRow> Spikes { get; } = [];

    public List<StreamGap> Gaps { get; } = [];

    public void Clear()
    {
        Positions.Clear();
        Spikes.Clear();
        Gaps.Clear();
    }
}
