using System.Globalization;
using Rig.Data.Common;
using Rig.Data.Files;
using Rig.Data.Importing.Checks;
using Rig.Data.Importing.Text;

namespace Rig.Data.Importing.Phy;

/// <summary>The output of Kilosort, with Phy's curation if there is any.</summary>
internal static class PhyFolder
{
    private const string TimesFile = "spike_times.npy";
    private const int MaxTextBytes = 1 << 24;

    // The curator's labels come before the sorter's.
    private static readonly string[] LabelFiles =
        ["cluster_group.tsv", "cluster_groups.csv", "cluster_info.tsv", "cluster_KSLabel.tsv"];

    public static SpikeSource Read(ImportSettings settings, ImportNotes notes)
    {
        var timesPath = Find(notes.Path, TimesFile) ?? throw notes.Error(
            $"this folder has no {TimesFile}. Name a Phy or Kilosort folder, or a file of spike times.");
        var times = NpyFile.Read(timesPath);
        if (times.Length == 0 || !Array.TrueForAll(times, SpikeList.IsTime))
        {
            throw notes.Error(
                $"{TimesFile} holds {(times.Length == 0 ? "no spikes" : "a value that cannot be a time")}. "
                    + "Check the sorter's output.");
        }

        var scale = ScaleOf(times, settings, notes);
        var clusters = ReadClusters(times.Length, notes);
        var timesS = new Dictionary<long, List<double>>();
        for (var i = 0; i < times.Length; i++)
        {
            if (!timesS.TryGetValue((long)clusters[i], out var list))
            {
                timesS[(long)clusters[i]] = list = [];
            }

            list.Add(times[i] / scale.PerSecond);
        }

        var units = timesS.OrderBy(cluster => cluster.Key)
            .Select(cluster => new SpikeList($"{cluster.Key}", cluster.Value.ToArray()));
        var source = new SpikeSource([.. units], scale, IsSorterOutput: true);
        return settings.SpikeChannels.Count > 0
            ? source.Only(settings.SpikeChannels, notes)
            : source with { Units = WithoutNoise(source.Units, notes) };
    }

    /// <summary>Finds the assignment in params.py, which is never run. As in Python, the last one holds.</summary>
    public static double? SampleRateHz(string path)
    {
        double? rateHz = null;
        var lines = TextFile.ReadUnchecked(path, MaxTextBytes).Split('\n');
        for (var i = 0; i < lines.Length; i++)
        {
            if (lines[i].Split('#')[0].Split('=', 2, StringSplitOptions.TrimEntries) is ["sample_rate", var value])
            {
                var number = value.TrimEnd(';').Replace("_", "", StringComparison.Ordinal);
                rateHz = double.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out var hz)
                    && hz is >= 100 and <= 1e9 ? hz
                    : throw BadInputException.At(path, i + 1, $"sample_rate is {ImportNotes.Quote(value)}, "
                        + "not a plain rate in Hz. Correct it, or pass --sample-rate HZ.");
            }
        }

        return rateHz;
    }

    private static string? Find(string folder, string name) =>
        Path.Combine(folder, name) is var path && File.Exists(path) ? path : null;

    private static TimeScale ScaleOf(double[] times, ImportSettings settings, ImportNotes notes)
    {
        if (!Array.TrueForAll(times, double.IsInteger))
        {
            return settings.TimeUnit is null
                ? throw notes.Error(
                    $"{TimesFile} holds fractions, so it may not count samples. Pass --time-unit s, ms or samples.")
                : TimeScale.Of(null, "", settings.GivenTimeUnit, "--time-unit", RateHz, notes);
        }

        return TimeScale.Of(Measure.Samples, "the Phy format", settings.GivenTimeUnit, "--time-unit", RateHz, notes);

        double? RateHz() =>
            settings.SampleRateHz ?? (Find(notes.Path, "params.py") is { } path ? SampleRateHz(path) : null)
            ?? throw notes.Error(
                "the times are in samples, and there is no params.py with a sample_rate. Pass --sample-rate HZ.");
    }

    private static double[] ReadClusters(int spikes, ImportNotes notes)
    {
        var path = Find(notes.Path, "spike_clusters.npy") ?? Find(notes.Path, "spike_templates.npy")
            ?? throw notes.Error("there is no spike_clusters.npy or spike_templates.npy to tell the units apart. "
                + "Copy the sorter's whole folder.");
        var clusters = NpyFile.Read(path);
        return clusters.Length != spikes
            ? throw notes.Error($"{Path.GetFileName(path)} lists {clusters.Length} spikes, "
                + $"but {TimesFile} lists {spikes}. Use the files of one sorting.")
            : Array.TrueForAll(clusters, double.IsInteger) ? clusters
            : throw notes.Error(
                $"{Path.GetFileName(path)} holds a cluster that is not a whole number. Check the sorter's output.");
    }

    private static List<SpikeList> WithoutNoise(List<SpikeList> units, ImportNotes notes)
    {
        var labels = ReadLabels(notes);
        return SorterLabels.Kept(units, unit => (unit.Name, labels.GetValueOrDefault(unit.Name)), notes);
    }

    private static Dictionary<string, string> ReadLabels(ImportNotes notes)
    {
        var labels = new Dictionary<string, string>();
        foreach (var path in LabelFiles.Select(name => Find(notes.Path, name)).OfType<string>())
        {
            var lines = TextFile.ReadUnchecked(path, MaxTextBytes).Split('\n');
            var delimiter = "\t;,".FirstOrDefault(lines[0].Contains, Cells.Spaces);
            var headings = Array.ConvertAll(Cells.Of(lines[0], delimiter), StatedUnit.Squeeze);
            var id = Array.FindIndex(headings, heading => heading is "clusterid" or "id");
            var label = Array.IndexOf(headings, headings.Contains("group") ? "group" : "kslabel");
            if (id < 0 || label < 0)
            {
                notes.Warn($"{Path.GetFileName(path)} lacks the columns cluster_id and group, "
                    + "so its labels are not used.");
                continue;
            }

            foreach (var cells in lines.Skip(1).Select(line => Cells.Of(line, delimiter))
                .Where(cells => cells.Length > Math.Max(id, label) && cells[label].Length > 0))
            {
                labels.TryAdd(cells[id], cells[label]);
            }
        }

        return labels;
    }
}
