using Rig.Data.Importing.Clocks;
using Rig.Models.Recordings;

namespace Rig.Data.Importing.Readers;

/// <summary>
/// Checks that spikes and a position trace share a clock: first by their spans, and then by the rates themselves.
/// </summary>
internal static class Overlap
{
    /// <summary>Adds to the spikes' notes, so call it before reporting them.</summary>
    /// <param name="untilS">The rates are checked only up to this time.</param>
    public static void Check(Imported<IReadOnlyList<Named<SpikeTrain>>> spikes, Imported<MotionTrack> position,
        ImportSettings? settings = null, double? untilS = null)
    {
        var (units, notes, track) = (spikes.Data, spikes.Notes, position.Data);
        settings ??= ImportSettings.None;
        var (firstS, lastS) =
            (units.Min(unit => unit.Data.TimeS(0)), units.Max(unit => unit.Data.TimeS(unit.Data.Count - 1)));
        var (total, inside) = (units.Sum(unit => unit.Data.Count), units.Sum(unit => Inside(unit.Data, track)));
        var sharedS = Math.Max(0, Math.Min(lastS, track.EndS) - Math.Max(firstS, track.StartS));
        var spans = $"the spikes run from {firstS:0.###} to {lastS:0.###} s, "
            + $"and {position.Notes.Path} from {track.StartS:0.###} to {track.EndS:0.###} s";
        if (total >= 10 && (Coincide(1000 * firstS, 1000 * lastS, track)
            || Coincide(firstS / 1000, lastS / 1000, track)))
        {
            throw notes.Error($"{spans}: a factor of 1000 apart, as when milliseconds are read as seconds. "
                + "Correct the header, or pass --time-unit or --position-time-unit.");
        }

        if (inside == 0)
        {
            throw notes.Error(
                $"{spans}, so they do not overlap. Check that both are of one recording, with the same time unit. "
                + "If their clocks differ and they began together, "
                    + $"pass {Flags(new(1, track.StartS - firstS), settings, track)}.");
        }

        notes.Note($"{inside} of {total} spikes overlap the position trace, for {sharedS:0.#} s.");
        if (untilS is { } endS)
        {
            track = track.Until(endS);
            units = [.. units.Select(unit => unit with { Data = unit.Data.Until(endS) })
                .Where(unit => unit.Data.Count > 0)];
        }

        var verdicts = new ClockCheck(track).Of([.. units.Select(unit => unit.Data)]);
        var doubt = Array.Exists(verdicts, verdict => verdict.Agrees)
            ? ""
            : " Check that both use the same clock and time unit.";
        foreach (var (unit, verdict) in units.Zip(verdicts))
        {
            var outside = unit.Data.Count - Inside(unit.Data, track);
            if (verdict.Better is { } better)
            {
                TellOfOtherClock(unit.Name, better, track, settings, notes);
            }
            else if (outside > 0.1 * unit.Data.Count)
            {
                notes.Warn($"{spans}, so {outside} spikes have no pose and are not fitted (unit "
                    + $"{ImportNotes.Quote(unit.Name)}).{doubt}", unit: unit.Name);
            }
            else if (ClockSearch.SpanShiftS(unit.Data, track) is { } shiftS && settings.TimeShiftS is null
                && unit.Data.Count > 100)
            {
                notes.Warn($"{spans}: as long as each other, but {Math.Abs(shiftS):0.#} s apart. "
                    + "If their clocks differ, "
                    + $"pass {Flags(new(1, shiftS), settings, track)}.", unit: unit.Name);
            }
        }

        if (sharedS < 0.1 * (track.EndS - track.StartS) && inside >= 0.9 * total)
        {
            notes.Warn($"{spans}, so they overlap for under a tenth of the trace.{doubt}");
        }
    }

    private static int Inside(SpikeTrain train, MotionTrack track) =>
        train.IndexAtOrAfter(track.EndS + MotionTrack.StepS) - train.IndexAtOrAfter(track.StartS);

    private static bool Coincide(double fromS, double toS, MotionTrack track) =>
        Math.Min(toS, track.EndS) - Math.Max(fromS,
            track.StartS) > 0.5 * (Math.Max(toS, track.EndS) - Math.Min(fromS, track.StartS));

    private static void TellOfOtherClock(string unit, ClockMatch better, MotionTrack track, ImportSettings settings,
        ImportNotes notes)
    {
        const double WorthTellingS = 0.1;
        var lateS = better.ToSpikes(track.StartS) - track.StartS;
        string[] differences =
        [
            .. Math.Abs(lateS) < WorthTellingS
                ? []
                : (string[])[$"{Math.Abs(lateS):0.0} s {(lateS > 0 ? "late" : "early")}"],
            .. better.Scale == 1
                ? []
                : (string[])[$"{100 * Math.Abs(1 / better.Scale - 1):G2}% "
                    + $"{(better.Scale < 1 ? "stretched" : "compressed")}, as by a wrong sample rate"],
        ];
        var finding = "The clocks of the spikes and the trace differ: "
            + $"the spikes are about {string.Join(" and ", differences)}. "
            + $"With {Flags(better, settings, track)} they follow the motion far better.";
        if (settings is { TimeShiftS: 0, TimeScale: null or 1 })
        {
            notes.Warn($"{finding} Unit {ImportNotes.Quote(unit)} is fitted as it is, "
                + "since --time-shift 0 vouches for the clocks.", unit: unit);
            return;
        }

        notes.ForbidFit(unit, $"{finding} If the clocks are known to agree, pass --time-shift 0.");
        notes.Warn($"unit {ImportNotes.Quote(unit)}: {finding}", unit: unit);
    }

    /// <summary>The flags that apply a match on top of those already given.</summary>
    private static string Flags(ClockMatch match, ImportSettings settings, MotionTrack track)
    {
        // Enough decimals that the end of the recording is right to 0.01 s, and the shift makes up for the rounding.
        var exact = match.Scale * (settings.TimeScale ?? 1);
        var scale = Math.Round(exact, (int)Math.Clamp(Math.Log10(100 * (track.EndS - track.StartS)) + 1, 4, 9));
        var shiftS = match.ToTrace(settings.TimeShiftS ?? 0);
        shiftS = Math.Round(shiftS + (exact - scale) * (track.StartS - shiftS) / exact, 2);
        return scale == 1 ? $"--time-shift {shiftS + 0.0}" : shiftS == 0
            ? $"--time-scale {scale}"
            : $"--time-scale {scale} --time-shift {shiftS}";
    }
}
