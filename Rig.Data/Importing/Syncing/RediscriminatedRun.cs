using Rig.Data.Importing.Readers;
using Rig.Data.RunFolders;
using Rig.Models.Discriminating;
using Rig.Models.Recordings;

namespace Rig.Data.Importing.Syncing;

/// <summary>A run whose spikes were found again in its own stored voltage, and so are on its clock already.</summary>
internal sealed class RediscriminatedRun(LoadedRun run) : SourceRun(run.Folder, run.Manifest)
{
    private readonly double _endS = run.Manifest.DurationS ?? run.Recording.Motion.EndS;

    public static JoinedRecording Join(ImportedRecording recording, string folder)
    {
        var (run, unit) = (RunReader.Load(folder), recording.Units[0]);
        var source = new RediscriminatedRun(run);
        var named = recording with { Units = [unit with { Name = run.Name }] };
        return source.Fires(unit.Recording.Spikes)
            ? new(named, [source], new(folder), "its trace was discriminated again", IsOfOneRun: true)
            : throw recording.SpikeNotes.Error("none of the spikes lies within the run.");
    }

    public override bool Fires(SpikeTrain spikes) => spikes.IndexAtOrAfter(_endS) > spikes.IndexAtOrAfter(0);

    public override SpikeTrain Place(SpikeTrain spikes) =>
        spikes.Slice(spikes.IndexAtOrAfter(0), spikes.IndexAtOrAfter(_endS));

    public override IEnumerable<WaveformSlice> Place(IReadOnlyList<WaveformSlice> slices) =>
        slices.Where(slice => slice.StartS >= 0 && slice.EndS <= _endS);
}
