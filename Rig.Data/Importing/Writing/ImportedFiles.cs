using System.Text;
using System.Text.Json.Nodes;
using Rig.Data.Common;
using Rig.Data.Experiments;
using Rig.Data.Files;
using Rig.Data.Importing.Readers;
using Rig.Data.RunFolders;
using Rig.Models.Discriminating;

namespace Rig.Data.Importing.Writing;

/// <summary>The small files that every import writes, whether it makes a new run or copies one of Rig's.</summary>
internal static class ImportedFiles
{
    /// <summary>An experiment with the date and the animal of its first run.</summary>
    public static ExperimentFolder OpenExperiment(string folder, RunManifest first) => ExperimentFolder.Open(
        folder,
        new(first.StartTime, first.Simulated) { Subject = first.Subject, Side = first.Side, Species = first.Species });

    public static DataFileSummary WriteText(string folder, string name, string text, int headerLines)
    {
        AtomicFile.Write(Path.Combine(folder, name), text);
        return DataFileSummary.OfText(name, text, headerLines);
    }

    /// <summary>Writes nothing if there are no slices.</summary>
    public static DataFileSummary[] WriteWaveforms(string folder, IEnumerable<WaveformSlice> slices)
    {
        if (!slices.Any())
        {
            return [];
        }

        using var file = ImportedTables.Create(Path.Combine(folder, FileNames.Waveforms), WaveformFile.Header);
        foreach (var slice in slices)
        {
            file.Append(Encoding.UTF8.GetBytes(WaveformFile.Row(slice)));
            file.Drain();
        }

        return [ImportedTables.Close(file)];
    }

    /// <summary>A Phy folder is identified by its spike times. A pipe, or any other folder, has no hash.</summary>
    public static FileIdentity Identify(string path)
    {
        var name = Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(path)));
        var (file, shown) = DataFile.IsSorterFolder(new(path))
            ? (Path.Combine(path, "spike_times.npy"), $"{name}/spike_times.npy")
            : (path, name);
        var target = File.ResolveLinkTarget(file, returnFinalTarget: true) as FileInfo ?? new FileInfo(file);
        return new(shown, target is { Exists: true, Length: > 0 }
            ? InputFile.Read(file, long.MaxValue, Sha256Hex.Of)
            : "");
    }

    /// <summary>A line of <c>events.jsonl</c>, for a stretch in which a unit's spikes are not known.</summary>
    public static JsonObject SpikeGap(double fromS, double toS, string cause) => new()
    {
        ["time_s"] = toS,
        ["type"] = "gap",
        ["stream"] = "spikes",
        ["start_s"] = fromS,
        ["end_s"] = toS,
        ["lost"] = null,
        ["bad_bytes"] = 0,
        ["cause"] = cause,
    };
}
