using Rig.Data.Importing.Checks;
using Rig.Models.Diagnosing;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Data.Importing.Readers;

/// <summary>One unit of an import, with the warnings that bear on it and on no other.</summary>
internal sealed record ImportedUnit(string Name, UnitRecording Recording, IReadOnlyList<string> Warnings);

/// <summary>Another rig's units, all on one track.</summary>
/// <param name="Position">Null if there was no trace, and the track is then empty.</param>
internal sealed record ImportedRecording(
    IReadOnlyList<ImportedUnit> Units, ImportNotes SpikeNotes, Imported<PoseSeries>? Position)
{
    public IReadOnlyList<ImportNotes> Notes => Position is null ? [SpikeNotes] : [SpikeNotes, Position.Notes];

    public bool Simulated => Notes.Any(notes => notes.Simulated);

    public void Report(Action<string> tell, Action<string> warn)
    {
        foreach (var notes in Notes)
        {
            notes.Report(tell, warn);
        }
    }
}

/// <summary>
/// The way in for spikes with their trace: both are read and checked, and then checked against each other.
/// </summary>
internal static class RecordingImport
{
    /// <param name="positionPath">May be the same file; null for spikes alone.</param>
    /// <param name="fittedUntilS">
    /// When the fits will end, if before the data do. The firing after that is not diagnosed.
    /// </param>
    /// <param name="usedElsewhere">Flags that another file may need, and so are not reported as unused.</param>
    public static ImportedRecording Read(
        string spikesPath,
        string? positionPath,
        ImportSettings settings,
        Func<IEnumerable<SpikeTrain>, MotionTrack, double>? fittedUntilS = null,
        TimeFlags usedElsewhere = TimeFlags.None)
    {
        var reading = positionPath is null ? null : Task.Run(() => ReadTrace(positionPath, settings));
        var spikes = settings.Voltage is { } voltage
            ? VoltageImport.Read(spikesPath, settings, voltage)
            : SpikeImport.Read(spikesPath, settings);
        var (poses, track) = reading?.GetAwaiter().GetResult()
            ?? (null, new MotionTrackBuilder(HeadMount.Aligned, maxGapS: 1).Finish());
        WarnOfUnusedFlags(settings, spikes.Uses | (poses?.Data.Scale.Uses ?? 0) | usedElsewhere, spikes.Notes);
        var untilS = fittedUntilS?.Invoke(spikes.Data.Select(unit => unit.Data), track);
        var trains = Diagnose(spikes, poses, track, settings, untilS);
        var units = trains.Select(unit => new ImportedUnit(
            unit.Name,
            new UnitRecording(unit.Data, track, [])
            {
                NoFitReason = spikes.Notes.NoFitReason(unit.Name),
                UnheardFromS = spikes.UnheardFromS.GetValueOrDefault(unit.Name),
                Waveforms = spikes.Waveforms,
            },
            [.. spikes.Notes.WarningsOf(unit.Name), .. poses?.Notes.Warnings ?? []]));
        return new ImportedRecording([.. units], spikes.Notes, poses);
    }

    private static (Imported<PoseSeries>? Poses, MotionTrack Track) ReadTrace(string path, ImportSettings settings)
    {
        var poses = PositionImport.ReadSeries(path, settings);
        return (poses, poses.Data.ToTrack());
    }

    private static void WarnOfUnusedFlags(ImportSettings settings, TimeFlags used, ImportNotes notes)
    {
        if (settings.SampleRateHz is not null && !used.HasFlag(TimeFlags.SampleRate))
        {
            notes.Warn("--sample-rate was not used, as no times are counted in samples. If these are, add --time-unit "
                + "samples. To correct a clock's rate, give --time-scale.");
        }

        if (settings.TimeFrom is not null && !used.HasFlag(TimeFlags.TimeFrom))
        {
            notes.Warn("--time-from was not used, as all that was read has its own times.");
        }
    }

    /// <summary>
    /// Adds what is wrong with each unit to the spikes' notes. Returns the units, with no interval across a span that
    /// was not observed.
    /// </summary>
    /// <param name="untilS">Only the firing before this time is judged.</param>
    private static List<Named<SpikeTrain>> Diagnose(
        ImportedSpikes spikes, Imported<PoseSeries>? poses, MotionTrack track, ImportSettings settings, double? untilS)
    {
        var text = new DiagnosisText(settings, track, poses is null ? [] : [.. poses.Data.Axes, .. poses.Data.Rates]);
        var overlap = poses is null ? null : new Overlap(spikes, new(track, poses.Notes), settings, text);
        var trains = spikes.Data.Select(unit => untilS is { } endS ? unit.Data.Until(endS) : unit.Data).ToList();
        track = untilS is null ? track : track.Until(untilS.Value);
        var diagnoses = UnitDiagnosis.Of(trains, track, spikes.BinS);
        var clocksAgree = diagnoses.Any(found => found.Agrees);
        foreach (var (unit, train, found) in spikes.Data.Zip(trains, diagnoses))
        {
            text.Tell(found, unit, spikes.Notes);
            if (found.Mismatch is null)
            {
                overlap?.CheckUnit(unit.Name, train, track, clocksAgree);
            }
        }

        overlap?.CheckTrace(track, clocksAgree);
        return [.. spikes.Data.Zip(diagnoses, (unit, found) =>
            unit with { Data = Silences.Without(unit.Data, found.AfterUnobserved) })];
    }
}
