using System.Text;
using System.Text.Json.Nodes;
using Rig.Data.Common;
using Rig.Data.Experiments;
using Rig.Data.Files;
using Rig.Data.Importing.Readers;
using Rig.Data.Importing.Syncing;
using Rig.Data.RunFolders;
using Rig.Models.Recordings;

namespace Rig.Data.Importing.Writing;

/// <summary>Gives each of another recorder's units a copy of each run in which it fires, with its own spikes.</summary>
internal sealed class JoinedWriter(JoinedRecording joined, RunLabels labels)
{
    private readonly FileIdentity _spikesFile = ImportedFiles.Identify(joined.Recording.SpikeNotes.Path);

    /// <summary>Gives each unit's run, or its fibre's folder if it has several runs.</summary>
    public static List<ImportedRun> Write(JoinedRecording joined, string folder, RunLabels labels) =>
        DraftFolder.Publish(folder, draft => new JoinedWriter(joined, labels).WriteAll(draft));

    /// <summary>The run's events that are true of the copy, with a gap wherever spikes cannot be placed.</summary>
    private static string Events(SourceRun run)
    {
        var kept = run.Holes.ConvertAll(hole => ImportedFiles.SpikeGap(hole.FromS, hole.ToS, "no_sync"))
            .ConvertAll(gap => (TimeS: (double)gap["time_s"]!, Line: Json.Format(gap, indented: false)));
        using var lines = new WholeLines(Path.Combine(run.Folder, FileNames.Events));
        while (lines.TryRead(out var line))
        {
            try
            {
                var json = JsonNode.Parse(line) ?? throw new FormatException();
                if ((string?)json["type"] is not ("warning" or "window") && run.Keeps((string?)json["stream"]))
                {
                    kept.Add(((double?)json["time_s"] ?? 0, Encoding.UTF8.GetString(line)));
                }
            }
            catch (Exception error) when (ManifestJson.IsDamage(error))
            {
                // The damage is copied, so that every reader of the new run tells of it too.
                kept.Add((0, Encoding.UTF8.GetString(line)));
            }
        }

        return string.Concat(kept.OrderBy(each => each.TimeS).Select(each => $"{each.Line}\n"));
    }

    private List<ImportedRun> WriteAll(string folder)
    {
        var (units, first) = (joined.Recording.Units, Labelled(joined.Runs[0].Manifest));
        var isOneRun = joined.IsOfOneRun && units.Count == 1;
        using var experiment = isOneRun ? null : ImportedFiles.OpenExperiment(folder, first);
        var fibres = units.ToDictionary(unit => unit.Name, unit => experiment?.AddFibre(first.StartTime, unit.Name));
        var written = joined.Runs.SelectMany(run => WriteRun(run, fibres, folder)).ToLookup(run => run.Unit.Name);
        return units.Select(unit => new ImportedRun(
            written[unit.Name].ToList() is [var only] ? only.Folder : fibres[unit.Name]!.Folder,
            unit,
            written[unit.Name].Sum(run => run.Spikes))).ToList();
    }

    private RunManifest Labelled(RunManifest run) => run with
    {
        Simulated = joined.Simulated,
        Subject = labels.Subject ?? run.Subject,
        Side = labels.Side ?? run.Side,
        Species = labels.Species ?? run.Species,
        Condition = labels.Condition ?? run.Condition,
    };

    /// <param name="fibres">By the unit's name. A fibre is null if the folder itself is to be the run.</param>
    private IEnumerable<ImportedRun> WriteRun(SourceRun run, Dictionary<string, StoredFibre?> fibres, string top)
    {
        var motion = RunReader.Load(run.Folder).Recording.Motion;
        var before = PreludeFiles.ReadPoses(run.Folder, run.Manifest, []);
        var (events, tables) = (Events(run), new ImportedTables(null, 0, run.Manifest.Axes));
        var source = new RunSource(_spikesFile, ImportedFiles.Identify(Path.Combine(run.Folder, FileNames.Position)))
        {
            TimeOriginS = run.OffsetS,
            HasYaw = run.Manifest.Axes.Contains(Models.Geometry.Axis.Yaw),
            Notes = [.. joined.Recording.SpikeNotes.Facts, .. joined.Notes.Facts, $"{run.Folder}: {joined.Summary}."],
        };
        string? firstCopy = null;
        foreach (var unit in joined.Recording.Units.Where(unit => run.Fires(unit.Recording.Spikes)))
        {
            var fibre = fibres[unit.Name];
            var folder = fibre is null ? top : ExperimentFolder.NextRunFolder(fibre.Folder, run.Manifest.Protocol);
            Directory.CreateDirectory(folder);
            CopyInputs(firstCopy ?? run.Folder, folder, mayShare: firstCopy is not null);
            firstCopy ??= folder;

            var placed = run.Place(unit.Recording.Spikes);
            var restS = Enumerable.Range(0, placed.IndexAtOrAfter(0)).Select(placed.TimeS);
            var prelude = before.Count > 0 || run.RestS > 0 ? new Prelude(before, [.. restS], run.RestS) : null;
            var (manifest, texts) =
                PreludeFiles.Format(prelude, Labelled(run.Manifest) with { Files = [], RestBeforeS = 0 });
            texts.ForEach(text => AtomicFile.Write(Path.Combine(folder, text.Name), text.Text));
            var spikes = tables.WriteSpikes(folder, new UnitRecording(placed, motion, [])).Summary;
            List<DataFileSummary> files =
            [
                .. manifest.Files,
                .. run.Manifest.Files.Where(file => file.Name is FileNames.Position or FileNames.Sync),
                spikes, ImportedFiles.WriteText(folder, FileNames.Events, events, headerLines: 0),
                .. ImportedFiles.WriteWaveforms(folder, run.Place(unit.Recording.Waveforms)),
            ];
            ManifestJson.Save(folder, manifest with
            {
                Reason = manifest.Reason is { } reason ? $"On the rig: {reason}" : null,
                Unit = unit.Name,
                Fibre = fibre?.Manifest.Identity ?? run.Manifest.Fibre,
                Files = files,
                Source = source with { Warnings = unit.Warnings, NoFitReason = unit.Recording.NoFitReason },
            });
            yield return new ImportedRun(folder, unit, spikes.Rows);
        }
    }

    /// <param name="mayShare">The files are the import's own, so hundreds of units can share one copy of each.</param>
    private static void CopyInputs(string from, string to, bool mayShare)
    {
        foreach (var name in (string[])[FileNames.Position, FileNames.Sync, FileNames.Protocol, FileNames.Rig])
        {
            var (source, target) = (Path.Combine(from, name), Path.Combine(to, name));
            if (File.Exists(source) && !(mayShare && HardLink.TryCreate(target, source)))
            {
                File.Copy(source, target);
            }
        }
    }
}
