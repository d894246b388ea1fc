using Rig.Models.Recordings;

namespace Rig.Data.Importing.Checks;

/// <summary>One unit's spikes as a file lists them, on their way to a train that rises strictly.</summary>
/// <param name="timesS">Finite. The list takes the array over.</param>
/// <param name="lineOf">The line of the spike at an index; 0 if the file has no lines.</param>
internal sealed class SpikeList(string name, ArraySegment<double> timesS, Func<int, int> lineOf)
{
    /// <summary>Two days at 200 spikes/s fit.</summary>
    public const int MaxSpikes = 40_000_000;

    private const int EnoughToJudge = 10;

    public string Name => name;

    public ArraySegment<double> TimesS { get; private set; } = timesS;

    /// <summary>No interval is taken across any of these moments, or up to one.</summary>
    public List<double> BreaksS { get; private init; } = [];

    public string Title => $"unit {ImportNotes.Quote(name)}";

    /// <summary>Finite, and no larger than a 64-bit counter.</summary>
    public static bool IsTime(double time) => Math.Abs(time) < 2e19;

    public SpikeList Renamed(string newName) => new(newName, TimesS, lineOf) { BreaksS = BreaksS };

    /// <summary>The test is asked of each time once, in order.</summary>
    public void Remove(Func<double, bool> isUnwanted)
    {
        var kept = 0;
        var all = TimesS.AsSpan();
        foreach (var timeS in all)
        {
            all[kept] = timeS;
            kept += isUnwanted(timeS) ? 0 : 1;
        }

        TimesS = TimesS[..kept];
    }

    /// <summary>Sorts the times and drops repeats, unless the disorder shows that they are not one train.</summary>
    public void Order(ImportNotes notes)
    {
        if (TimesS.TakeWhile(IsTime).Count() is var sound && sound < TimesS.Count)
        {
            throw notes.Error("the time is too large for any clock. Correct the value or its unit.", lineOf(sound));
        }

        var first = TimeSteps.FirstNotRising(TimesS);
        if (first == 0)
        {
            return;
        }

        var (backSteps, displaced, firstBack) = Disorder();
        TimesS.AsSpan().Sort();
        if (backSteps > 0)
        {
            JudgeDisorder(backSteps, displaced, lineOf(firstBack), notes);
        }

        DropRepeats(backSteps > 0 ? 0 : lineOf(first), notes);
    }

    /// <summary>Each time is multiplied by the scale, and then shifted.</summary>
    public SpikeTrain ToTrain(double scale, double shiftS)
    {
        BreaksS.Sort();
        var (train, next) = (new SpikeTrainBuilder(), 0);
        foreach (var timeS in TimesS.AsSpan())
        {
            var passed = next;
            while (next < BreaksS.Count && BreaksS[next] <= timeS)
            {
                next++;
            }

            train.Add(scale * timeS + shiftS, afterGap: next > passed);
        }

        return train.Snapshot();
    }

    private (int BackSteps, int Displaced, int FirstBack) Disorder()
    {
        var (backSteps, displaced, firstBack, latestS) = (0, 0, 0, TimesS[0]);
        for (var i = 1; i < TimesS.Count; i++)
        {
            if (TimesS[i] < TimesS[i - 1] && backSteps++ == 0)
            {
                firstBack = i;
            }

            displaced += TimesS[i] < latestS ? 1 : 0;
            latestS = Math.Max(latestS, TimesS[i]);
        }

        return (backSteps, displaced, firstBack);
    }

    /// <summary>
    /// A shuffled train shows its refractory period again once sorted. Sorted intervals, and trials laid over each
    /// other, do not.
    /// </summary>
    private void JudgeDisorder(int backSteps, int displaced, int line, ImportNotes notes)
    {
        var count = TimesS.Count;
        if (count >= EnoughToJudge && displaced > Math.Max(2, count / 20) && backSteps < count - 1)
        {
            var shortS = TimeSteps.Median(TimesS) / 10;
            var tooClose = Enumerable.Range(1, count - 1).Count(i => TimesS[i] - TimesS[i - 1] <= shortS);
            if (tooClose > count / 50 || count < 200)
            {
                throw notes.Error(backSteps > count / 5
                    ? $"the times of {Title} fall as well as rise, so they may be intervals, not spike times. "
                        + "Save their running sum or, if they are times, sort them."
                    : $"the times of {Title} jump back, as when a clock restarts or recordings are joined. "
                        + "Give each recording its own name in a unit column, or sort the rows.", line);
            }
        }

        notes.Warn($"the times of {Title} step back {ImportNotes.Count(backSteps, "time")}, and were sorted. "
            + "Check that none is mistyped.", line, name);
    }

    private void DropRepeats(int line, ImportNotes notes)
    {
        var (listed, lastS) = (TimesS.Count, double.NaN);
        Remove(timeS =>
        {
            var isRepeat = timeS == lastS;
            lastS = timeS;
            return isRepeat;
        });

        var repeats = listed - TimesS.Count;
        if (listed >= EnoughToJudge && repeats > listed / 5 && (repeats > TimesS.Count || IsCrowded()))
        {
            throw notes.Error($"{repeats} of the {listed} times of {Title} are duplicates, as when times are rounded "
                + "or units are pooled. Save them with more decimals, once each, with a unit column.", line);
        }

        if (repeats > 0)
        {
            notes.Warn($"dropped {ImportNotes.Count(repeats, "duplicate spike time")} of {Title}, counted twice.", line,
                name);
        }
    }

    /// <summary>
    /// Rounding that makes times equal also puts many in neighbouring ticks. Rows that were saved twice do not.
    /// </summary>
    private bool IsCrowded()
    {
        List<double> intervalsS = [.. TimesS.Skip(1).Zip(TimesS, (later, earlier) => later - earlier)];
        var shortestS = intervalsS.Min();
        return intervalsS.Count(intervalS => intervalS < 1.001 * shortestS) > intervalsS.Count / 4;
    }
}
