using Rig.Models.Recordings;

namespace Rig.Data.Importing.Checks;

/// <summary>One unit's spikes as a file lists them, on their way to a train that rises strictly.</summary>
/// <param name="timesS">Finite. The list takes the array over.</param>
/// <param name="lineOf">The line of the spike at an index; null if the file has no lines.</param>
internal sealed class SpikeList(string name, ArraySegment<double> timesS, Func<int, int>? lineOf = null)
{
    /// <summary>Two days at 200 spikes/s fit.</summary>
    public const int MaxSpikes = 40_000_000;

    private const int EnoughToJudge = 10;

    private Func<int, int> _lineOf = lineOf ?? (_ => 0);

    public string Name => name;

    public ArraySegment<double> TimesS { get; private set; } = timesS;

    /// <summary>No interval between spikes may span one of these times, or end at one.</summary>
    public List<double> BreaksS { get; init; } = [];

    /// <summary>The width of the bins in which the spikes were counted; 0 if the file gives their times.</summary>
    public double BinS { get; init; }

    /// <summary>When the file says that the unit was last observed; null if it does not say.</summary>
    public double? UnheardFromS { get; private set; }

    public string Title => $"unit {ImportNotes.Quote(name)}";

    /// <summary>Finite, and no larger than a 64-bit counter.</summary>
    public static bool IsTime(double time) => Math.Abs(time) < 2e19;

    public SpikeList Renamed(string newName) =>
        new(newName, TimesS, _lineOf) { BreaksS = BreaksS, BinS = BinS, UnheardFromS = UnheardFromS };

    /// <param name="toS">Infinite if the unit was never observed again.</param>
    public void Unobserved(double fromS, double toS)
    {
        if (double.IsFinite(toS))
        {
            BreaksS.Add(toS);
        }
        else
        {
            UnheardFromS = fromS;
        }
    }

    /// <summary>The index of the first time that matches; -1 if none does.</summary>
    public int IndexOf(Func<double, bool> matches)
    {
        var timesS = TimesS.AsSpan();
        for (var i = 0; i < timesS.Length; i++)
        {
            if (matches(timesS[i]))
            {
                return i;
            }
        }

        return -1;
    }

    /// <summary>Removes a few times, and keeps track of the lines of the others.</summary>
    public void Remove(Func<double, bool> isUnwanted)
    {
        List<int> removed = [.. Enumerable.Range(0, TimesS.Count).Where(i => isUnwanted(TimesS[i]))];
        var lineBefore = _lineOf;
        _lineOf = index => lineBefore(removed.Aggregate(index, (at, gone) => gone <= at ? at + 1 : at));
        Keep((timeS, _) => !isUnwanted(timeS));
    }

    /// <summary>Removes each time that follows the one before it by less than this. They must be in order.</summary>
    public void RemoveWithin(double intervalS) => Keep((timeS, beforeS) => timeS - beforeS >= intervalS);

    /// <summary>Sorts the times and drops repeats, unless the disorder shows that they are not one train.</summary>
    public void Order(ImportNotes notes)
    {
        if (IndexOf(timeS => !IsTime(timeS)) is >= 0 and var wild)
        {
            throw notes.Error("the time is too large for any clock. Correct the value or its unit.", _lineOf(wild));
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
            JudgeDisorder(backSteps, displaced, _lineOf(firstBack), notes);
        }

        DropRepeats(backSteps > 0 ? 0 : _lineOf(first), notes);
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

    /// <param name="isWanted">Is given a time and the one before it, whether or not that was kept.</param>
    private void Keep(Func<double, double, bool> isWanted)
    {
        var kept = 0;
        var beforeS = double.NegativeInfinity;
        var all = TimesS.AsSpan();
        foreach (var timeS in all)
        {
            all[kept] = timeS;
            kept += isWanted(timeS, beforeS) ? 1 : 0;
            beforeS = timeS;
        }

        TimesS = TimesS[..kept];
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
        const int EnoughToShowAPause = 200;
        var count = TimesS.Count;
        var isReversed = backSteps == count - 1;
        var isWidespread = displaced > Math.Max(2, count / 20);
        if (count >= EnoughToJudge && isWidespread && !isReversed)
        {
            var shortS = TimeSteps.Median(TimesS) / 10;
            var tooClose = Enumerable.Range(1, count - 1).Count(i => TimesS[i] - TimesS[i - 1] <= shortS);
            if (tooClose > count / 50 || count < EnoughToShowAPause)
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
        var listed = TimesS.Count;
        Keep((timeS, beforeS) => timeS != beforeS);
        var repeats = listed - TimesS.Count;
        if (listed >= EnoughToJudge && repeats > listed / 5 && (repeats > TimesS.Count || IsCrowded()))
        {
            throw notes.Error($"{repeats} of the {listed} times of {Title} are duplicates, as when times are rounded "
                + "or units are pooled. Save them with more decimals, once each, with a unit column.", line);
        }

        if (repeats > 0)
        {
            var dropped = ImportNotes.Count(repeats, "duplicate spike time");
            notes.Warn($"dropped {dropped} of {Title}, counted twice.", line, name);
        }
    }

    /// <summary>
    /// Rounding that makes times equal also puts many in neighbouring ticks. Rows that were saved twice do not.
    /// </summary>
    private bool IsCrowded()
    {
        var intervalsS = TimeSteps.Of(TimesS);
        var shortestS = intervalsS.Min();
        return intervalsS.Count(intervalS => intervalS < 1.001 * shortestS) > intervalsS.Length / 4;
    }
}
