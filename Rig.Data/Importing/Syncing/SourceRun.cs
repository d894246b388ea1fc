using Rig.Data.RunFolders;
using Rig.Models.Discriminating;
using Rig.Models.Recordings;

namespace Rig.Data.Importing.Syncing;

/// <summary>One of Rig's runs, which an import copies with other spikes in place of its own.</summary>
/// <param name="manifest">With nothing in it that would be untrue of the copy.</param>
internal abstract class SourceRun(string folder, RunManifest manifest)
{
    public string Folder => folder;

    public RunManifest Manifest => manifest;

    /// <summary>When the run starts, on the clock of the imported spikes.</summary>
    public virtual double OffsetS => 0;

    /// <summary>How much of the rest before the run the imported spikes cover.</summary>
    public virtual double RestS => 0;

    /// <summary>The parts of the run in which the imported spikes cannot be placed.</summary>
    public virtual List<(double FromS, double ToS)> Holes => [];

    /// <summary>Whether the run's events about a stream, such as its gaps, are true of the copy too.</summary>
    public virtual bool Keeps(string? stream) => true;

    /// <summary>Whether a unit has a spike within the run.</summary>
    public abstract bool Fires(SpikeTrain spikes);

    /// <summary>The spikes of the run and of its rest, on the run's clock.</summary>
    public abstract SpikeTrain Place(SpikeTrain spikes);

    public abstract IEnumerable<WaveformSlice> Place(IReadOnlyList<WaveformSlice> slices);
}
