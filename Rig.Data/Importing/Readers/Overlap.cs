using Rig.Models.Diagnosing;
using Rig.Models.Recordings;

namespace Rig.Data.Importing.Readers;

/// <summary>Compares the times that the spikes and the trace cover, without looking at the firing.</summary>
internal sealed class Overlap
{
    private const double Tenth = 0.1;

    private readonly ImportNotes _notes;
    private readonly ImportSettings _settings;
    private readonly DiagnosisText _text;
    private readonly string _spans;
    private readonly double _sharedS;
    private readonly bool _areMostInside;

    /// <summary>Refuses spikes and a trace that cannot be of one recording.</summary>
    public Overlap(ImportedSpikes spikes, Imported<MotionTrack> position, ImportSettings settings, DiagnosisText text)
    {
        const int EnoughToJudge = 10;
        (_notes, _settings, _text) = (spikes.Notes, settings, text);
        var (units, track) = (spikes.Data, position.Data);
        var firstS = units.Min(unit => unit.Data.TimeS(0));
        var lastS = units.Max(unit => unit.Data.TimeS(unit.Data.Count - 1));
        var total = units.Sum(unit => unit.Data.Count);
        var inside = units.Sum(unit => Inside(unit.Data, track));
        _spans = $"the spikes run from {firstS:0.###} to {lastS:0.###} s, "
            + $"and {position.Notes.Path} from {track.StartS:0.###} to {track.EndS:0.###} s";
        bool CoincideAt(double factor) => Coincide(factor * firstS, factor * lastS, track);
        if (total >= EnoughToJudge && (CoincideAt(1000) || CoincideAt(0.001)))
        {
            throw _notes.Error($"{_spans}: a factor of 1000 apart, as when milliseconds are read as seconds. "
                + "Correct the header, or pass --time-unit or --position-time-unit.");
        }

        if (inside == 0)
        {
            var flags = text.Flags(1, track.StartS - firstS);
            throw _notes.Error($"{_spans}, so they do not overlap. Check that both are of one recording, with the same "
                + $"time unit. If their clocks differ and they began together, pass {flags}.");
        }

        _sharedS = Math.Max(0, SharedS(firstS, lastS, track));
        _areMostInside = inside >= (1 - Tenth) * total;
        _notes.Note($"{inside} of {total} spikes overlap the position trace, for {_sharedS:0.#} s.");
    }

    /// <summary>Warns if much of a unit lies outside the trace, or if its span is the trace's, shifted.</summary>
    public void CheckUnit(string name, SpikeTrain train, MotionTrack track, bool clocksAgree)
    {
        // The first and last of only a few spikes say little about when their recorder ran.
        const int FewSpikes = 100;
        var outside = train.Count - Inside(train, track);
        if (outside > Tenth * train.Count)
        {
            var unfitted = $"{outside} spikes have no pose and are not fitted (unit {ImportNotes.Quote(name)})";
            _notes.Warn($"{_spans}, so {unfitted}.{Advice(clocksAgree)}", unit: name);
        }
        else if (_settings.TimeShiftS is null && train.Count > FewSpikes
            && ClockRepairs.EqualSpansShiftS(train, track) is { } shiftS)
        {
            var apart = $"as long as each other, but {Math.Abs(shiftS):0.#} s apart";
            _notes.Warn($"{_spans}: {apart}. If their clocks differ, pass {_text.Flags(1, shiftS)}.", unit: name);
        }
    }

    /// <summary>Warns if the spikes fill only a small part of the trace.</summary>
    public void CheckTrace(MotionTrack track, bool clocksAgree)
    {
        if (_sharedS < Tenth * (track.EndS - track.StartS) && _areMostInside)
        {
            _notes.Warn($"{_spans}, so they overlap for under a tenth of the trace.{Advice(clocksAgree)}");
        }
    }

    private static string Advice(bool clocksAgree) =>
        clocksAgree ? "" : " Check that both use the same clock and time unit.";

    private static int Inside(SpikeTrain train, MotionTrack track) =>
        train.IndexAtOrAfter(track.EndS + MotionTrack.StepS) - train.IndexAtOrAfter(track.StartS);

    private static double SharedS(double fromS, double toS, MotionTrack track) =>
        Math.Min(toS, track.EndS) - Math.Max(fromS, track.StartS);

    /// <summary>Whether a span and the track share more than half of all that they cover.</summary>
    private static bool Coincide(double fromS, double toS, MotionTrack track) =>
        SharedS(fromS, toS, track) > (Math.Max(toS, track.EndS) - Math.Min(fromS, track.StartS)) / 2;
}
