using Rig.Data.Importing.Checks;
using Rig.Models.Discriminating;
using Rig.Models.Recordings;

namespace Rig.Data.Importing.Readers;

/// <summary>The checked units of one file, whether it listed their spikes or held a voltage.</summary>
/// <param name="Uses">The flags on which their times depend.</param>
internal sealed record ImportedSpikes(IReadOnlyList<Named<SpikeTrain>> Data, ImportNotes Notes, TimeFlags Uses)
{
    /// <inheritdoc cref="SpikeList.BinS"/>
    public double BinS { get; init; }

    /// <summary>By the unit's name: when it was last observed, if the file says.</summary>
    public Dictionary<string, double?> UnheardFromS { get; init; } = [];

    /// <summary>Empty unless the spikes were found in a voltage.</summary>
    public IReadOnlyList<WaveformSlice> Waveforms { get; init; } = [];
}
