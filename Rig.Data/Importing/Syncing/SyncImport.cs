using Rig.Data.Common;
using Rig.Data.Experiments;
using Rig.Data.Importing.Phy;
using Rig.Data.Importing.Readers;
using Rig.Data.RunFolders;
using Rig.Models.Aligning;

namespace Rig.Data.Importing.Syncing;

/// <summary>Joins another recorder's spikes to Rig's runs by the sync line. Each run is matched by itself.</summary>
internal static class SyncImport
{
    private const double RoughMs = 1;

    /// <param name="recording">Spikes with no trace.</param>
    /// <param name="folder">A run, a fibre or an experiment.</param>
    public static JoinedRecording Join(
        ImportedRecording recording, string folder, string pulsesPath, string? channel, ImportSettings settings)
    {
        if (!Directory.Exists(folder))
        {
            throw new BadInputException($"{folder}: with --sync, --position must be one of Rig's runs or experiments.");
        }

        // A sorter's folder knows the rate of pulses that are counted in samples.
        var sorter = Path.Combine(recording.SpikeNotes.Path, "params.py");
        var rateHz = settings.SampleRateHz ?? (File.Exists(sorter) ? PhyFolder.SampleRateHz(sorter) : null);
        var (heardS, notes) = new PulseImport(pulsesPath, channel, settings with { SampleRateHz = rateHz }).Read();
        var all = StoredFibre.Find(folder).SelectMany(fibre => fibre.Runs.Select(run => (Fibre: fibre, Run: run)))
            .Select(each => Match(each.Fibre, each.Run, heardS, notes))
            .ToList();
        var runs = all.Where(run => run.Matched > 0).OrderBy(run => run.OffsetS).ToList();
        if (runs.Count == 0)
        {
            throw all.MaxBy(run => run.SentS.Length) is { SentS: [_, ..] sentS }
                ? notes.Error($"these pulses do not match those of {folder}: {PulseMatch.WhyNot(heardS, sentS)}. "
                    + "Nothing was imported. Check that they are the sync line's, from the same session."
                    + (rateHz is null ? " If their times count samples, give --sample-rate HZ." : ""))
                : new BadInputException($"{folder}: there are no pulses in any {FileNames.Sync} here, so nothing can "
                    + "be joined by --sync. `rig doctor` says whether the rig has a sync line.");
        }

        foreach (var (before, run) in runs.Zip(runs.Skip(1)))
        {
            run.TakenUntilS = Math.Max(before.TakenUntilS, before.OtherEndS);
        }

        var (sync, isOneRun) = (new SyncResult(runs), File.Exists(Path.Combine(folder, FileNames.Manifest)));
        var unmatched = all.Except(runs).Select(run => Path.GetRelativePath(folder, run.Folder)).ToList();
        WarnOfLimits(recording, sync, unmatched, notes);
        var units = UnitsOf(recording, runs, settings, notes);
        return new(recording with { Units = units }, runs, notes, sync.Summary, isOneRun) { Sync = sync };
    }

    private static SyncedRun Match(StoredFibre fibre, string folder, double[] heardS, ImportNotes notes)
    {
        var manifest = RunReader.ManifestOrNull(folder);
        if (manifest is null)
        {
            return new SyncedRun(folder, new RunManifest(), [], heardS);
        }

        using var lines = new WholeLines(Path.Combine(folder, FileNames.Sync));
        var (table, sentS) = (new RunTable(lines, 1, "time_s"), new List<double>());
        while (table.MoveNext())
        {
            sentS.Add(table[0]);
        }

        foreach (var warning in sentS.Count > 0 ? lines.Warnings(manifest) : [])
        {
            notes.WarnOnce($"in {folder}, {warning}");
        }

        var (subject, side, species) = (fibre.Manifest.Subject, fibre.Manifest.Side, fibre.Manifest.Species);
        manifest = manifest with { Subject = subject, Side = side, Species = species, Condition = fibre.Condition };
        return new SyncedRun(folder, manifest, [.. sentS], heardS);
    }

    private static void WarnOfLimits(
        ImportedRecording recording, SyncResult sync, List<string> unmatched, ImportNotes notes)
    {
        if (unmatched.Count > 0)
        {
            notes.WarnOnce($"left out {ImportNotes.Count(unmatched.Count, "run")} whose pulses were not found here: "
                + $"{ImportNotes.List(unmatched)}.");
        }

        foreach (var run in sync.Runs.Where(run => run.Holes.Count > 0))
        {
            var holes = ImportNotes.List(run.Holes.Select(hole => $"{hole.FromS:0.#} to {hole.ToS:0.#} s"));
            notes.WarnOnce($"no pulses match {holes} of {run.Folder}, so spikes there are left out.");
        }

        var trains = recording.Units.Select(unit => unit.Recording.Spikes);
        if (sync.Runs.FindAll(run => !trains.Any(run.Fires)) is [_, ..] empty && empty.Count < sync.Runs.Count)
        {
            notes.WarnOnce($"no unit has a spike in {ImportNotes.List(empty.Select(run => run.Folder))}, though the "
                + "pulses match. Check that the file of spikes is whole.");
        }

        if (sync.ResidualMs > RoughMs)
        {
            notes.Warn($"the pulses scatter by {sync.ResidualMs:0.#} ms, so each phase is less certain.");
        }
    }

    /// <summary>The units that fire in some run, each with the warnings that now bear on it.</summary>
    private static List<ImportedUnit> UnitsOf(
        ImportedRecording recording, List<SyncedRun> runs, ImportSettings settings, ImportNotes notes)
    {
        var (units, ofSpikes, _) = recording;
        var heard = units.Where(unit => runs.Exists(run => run.Fires(unit.Recording.Spikes))).ToList();
        if (heard.Count == 0)
        {
            throw ofSpikes.Error($"the pulses match, but no spike lies between {runs[0].OffsetS:0.#} and "
                + $"{runs[^1].OtherEndS:0.#} s, where the runs are. The spikes must be on the pulses' clock.");
        }

        if (units.Except(heard).Select(unit => unit.Name).ToList() is [_, ..] silent)
        {
            var dropped = ImportNotes.Count(silent.Count, "unit");
            notes.WarnOnce($"dropped {dropped} with no spike in any run: {ImportNotes.List(silent)}.");
        }

        var doubt = settings.VouchesForClocks ? null : OtherClock(runs, heard, settings);
        if (doubt is not null)
        {
            notes.Warn(doubt);
        }

        return heard.ConvertAll(unit => unit with
        {
            Recording = unit.Recording with { NoFitReason = unit.Recording.NoFitReason ?? doubt },
            Warnings = [.. unit.Warnings, .. notes.WarningsOf(unit.Name)],
        });
    }

    /// <summary>
    /// Checks the spikes against the motion, since a sorter may not count time from the same 0 as the pulses.
    /// </summary>
    private static string? OtherClock(List<SyncedRun> runs, List<ImportedUnit> units, ImportSettings settings)
    {
        const int MostChecked = 3;
        foreach (var run in runs.OrderByDescending(run => run.Matched).Take(MostChecked))
        {
            var trains = units.Select(unit => run.Place(unit.Recording.Spikes)).Where(train => train.Count > 0);
            var verdicts = new ClockCheck(RunReader.Load(run.Folder).Recording.Motion).Of([.. trains]);
            if (verdicts.Any(verdict => verdict.Agrees))
            {
                break;
            }

            if (verdicts.Select(verdict => verdict.Better).FirstOrDefault(match => match is not null) is { } better)
            {
                var shiftS = better.ToTrace(run.EndS / 2) - run.EndS / 2 + (settings.TimeShiftS ?? 0);
                return "The pulses match, but the spikes follow the motion far better with about --time-shift "
                    + $"{shiftS:0.##}, so they may not be on the pulses' clock. If they are, pass --time-shift 0.";
            }
        }

        return null;
    }
}
