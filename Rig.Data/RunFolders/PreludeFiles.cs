using System.Text;
using Rig.Data.Common;
using Rig.Data.Files;
using Rig.Models.Geometry;

namespace Rig.Data.RunFolders;

/// <summary>A run's <see cref="Prelude"/> on the disk: <c>before.csv</c>, and <c>rest.csv</c> after a rest.</summary>
internal static class PreludeFiles
{
    /// <summary>The files to write, and the run's manifest with their hashes in it.</summary>
    public static (RunManifest Manifest, List<(string Name, string Text)> Files) Format(
        Prelude? prelude, RunManifest manifest)
    {
        if (prelude?.RestingAfter(double.NegativeInfinity) is not var (poses, spikeTimesS, restS))
        {
            return (manifest, []);
        }

        List<(string Name, string Text)> files = [(FileNames.MotionBefore, FormatPoses(poses, manifest))];
        if (restS > 0)
        {
            var rows = spikeTimesS.Select(timeS => $"{timeS:0.000000}\n").Distinct();
            files.Add((FileNames.Rest, $"time_s\n{string.Concat(rows)}"));
        }

        var summaries = files.ConvertAll(file => DataFileSummary.OfText(file.Name, file.Text, headerLines: 1));
        return (manifest with { Files = summaries, RestBeforeS = Math.Round(restS, 6) }, files);
    }

    /// <summary>Reads what can be trusted, and adds a warning for all that is amiss.</summary>
    public static Prelude Read(string folder, RunManifest manifest, List<string> warnings)
    {
        var poses = ReadPoses(folder, manifest, warnings);
        if (manifest.Summary(FileNames.Rest) is not { } rest)
        {
            return new Prelude(poses, [], 0);
        }

        List<double> spikeTimesS = [];
        ReadRows(folder, FileNames.Rest, ["time_s"], manifest, warnings, row => spikeTimesS.Add(row[0]));
        if (spikeTimesS.Count == rest.Rows)
        {
            return new Prelude(poses, spikeTimesS, manifest.RestBeforeS);
        }

        // A spike that is missing would pass for a long interval, or for silence.
        warnings.Add($"The rest before the run was left out, because {FileNames.Rest} has {spikeTimesS.Count} "
            + $"readable spike(s), and {rest.Rows} were recorded.");
        return new Prelude(poses, [], 0);
    }

    /// <summary>A damaged line leaves a gap.</summary>
    public static List<TimedPose> ReadPoses(string folder, RunManifest manifest, List<string> warnings)
    {
        List<TimedPose> poses = [];
        ReadRows(folder, FileNames.MotionBefore, PoseColumns.ToRead, manifest, warnings, row =>
            poses.Add(new TimedPose(row[0], PoseColumns.Read(row))));
        return poses;
    }

    private static void ReadRows(
        string folder, string name, string[] columns, RunManifest manifest, List<string> warnings, Action<RunTable> add)
    {
        // Rig 1.0 kept no hash of before.csv, and wrote none for a run that nothing led up to.
        var path = Path.Combine(folder, name);
        if (manifest.Summary(name) is null && !File.Exists(path))
        {
            return;
        }

        try
        {
            using var lines = new WholeLines(path);
            var table = new RunTable(lines, Math.Min(columns.Length, 3), columns) { EarliestS = -2 * Prelude.LongestS };
            while (table.MoveNext())
            {
                if (table[0] > 0 || table.HasEmptyCell)
                {
                    lines.MarkDamaged();
                    continue;
                }

                add(table);
            }

            warnings.AddRange(lines.Warnings(manifest));
        }
        catch (Exception error) when (DiskErrors.Is(error) || error is BadInputException)
        {
            var problem = error is BadInputException ? "Its header is damaged." : error.Message;
            warnings.Add($"{name} cannot be read, and was left out. {problem}");
        }
    }

    private static string FormatPoses(IEnumerable<TimedPose> poses, RunManifest manifest)
    {
        var axes = (AxisSet.Gimbal | manifest.Axes).With(Axis.Sled);
        var text = new StringBuilder($"time_s,{PoseColumns.Headings(axes)}\n");
        Span<byte> buffer = stackalloc byte[128];
        foreach (var (timeS, pose, _) in poses)
        {
            var row = new CsvRow(buffer);
            row.AddRounded(timeS, 6);
            foreach (var axis in axes)
            {
                row.AddRounded(pose[axis], PoseColumns.Decimals(axis));
            }

            text.Append(Encoding.ASCII.GetString(row.End()));
        }

        return text.ToString();
    }
}
