using Rig.Models.Recordings;

namespace Rig.Data.Importing.Checks;

/// <summary>One unit's spikes as a file lists them, on their way to a train that rises strictly.</summary>
/// <param name="timesS">Finite. The list takes the array over.</param>
/// <param name="lineOf">The line of the spike at an index; 0 if the file has no lines.</param>
internal sealed class SpikeList(string name, double[] timesS, Func<int, int> lineOf)
{
    private const int EnoughToJudge = 10;

    public string Name => name;

    public ArraySegment<double> TimesS { get; private set; } = timesS;

    /// <summary>No interval is taken across any of these moments, or up to one.</summary>
    public List<double> BreaksS { get; } = [];

    private string Unit => $"unit {ImportNotes.Quote(name)}";

    /// <summary>Finite, and no larger than nanoseconds since 1970.</summary>
    public static bool IsTime(double time) => Math.Abs(time) < 1e19;

    /// <summary>Sorts the times and drops repeats, unless the disorder shows that they are not one train.</summary>
    public void Order(ImportNotes notes)
    {
        var first = TimeSteps.FirstNotRising(timesS);
        if (first == 0)
        {
            return;
        }

        var (backSteps, displaced, firstBack) = Disorder();
        Array.Sort(timesS);
        if (backSteps > 0)
        {
            JudgeDisorder(backSteps, displaced, lineOf(firstBack), notes);
        }

        DropRepeats(backSteps > 0 ? 0 : lineOf(first), notes);
    }

    public SpikeTrain ToTrain()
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

            train.Add(timeS, afterGap: next > passed);
        }

        return train.Snapshot();
    }

    private (int BackSteps, int Displaced, int FirstBack) Disorder()
    {
        var (backSteps, displaced, firstBack, latestS) = (0, 0, 0, timesS[0]);
        for (var i = 1; i < timesS.Length; i++)
        {
            if (timesS[i] < timesS[i - 1] && backSteps++ == 0)
            {
                firstBack = i;
            }

            displaced += timesS[i] < latestS ? 1 : 0;
            latestS = Math.Max(latestS, timesS[i]);
        }

        return (backSteps, displaced, firstBack);
    }

    /// <summary>A shuffled train shows its refractory period again once sorted. Sorted intervals, and trials laid over each other, do not.</summary>
    private void JudgeDisorder(int backSteps, int displaced, int line, ImportNotes notes)
    {
        var count = timesS.Length;
        if (count >= EnoughToJudge && displaced > Math.Max(2, count / 20) && backSteps < count - 1)
        {
            var shortS = TimeSteps.Median([timesS]) / 10;
            var tooClose = Enumerable.Range(1, count - 1).Count(i => timesS[i] - timesS[i - 1] <= shortS);
            if (tooClose > count / 50 || count < 200)
            {
                throw notes.Error(backSteps > count / 5
                    ? $"the times of {Unit} fall as well as rise, so they may be intervals, not spike times. Save their running sum or, if they are times, sort them."
                    : $"the times of {Unit} jump back, as when a clock restarts or recordings are joined. Give each recording its own name in a unit column, or sort the rows.", line);
            }
        }

        notes.Warn($"the times of {Unit} step back {ImportNotes.Count(backSteps, "time")}, and were sorted. Check that none is mistyped.", line);
    }

    private void DropRepeats(int line, ImportNotes notes)
    {
        var kept = 1;
        foreach (var timeS in timesS)
        {
            if (timeS > timesS[kept - 1])
            {
                timesS[kept++] = timeS;
            }
        }

        var repeats = timesS.Length - kept;
        if (timesS.Length >= EnoughToJudge && repeats > timesS.Length / 5)
        {
            throw notes.Error($"{repeats} of the {timesS.Length} times of {Unit} are duplicates, as when times are rounded or units are pooled. Save them with more decimals, once each, with a unit column.", line);
        }

        if (repeats > 0)
        {
            notes.Warn($"dropped {ImportNotes.Count(repeats, "duplicate spike time")} of {Unit}.", line);
        }

        TimesS = TimesS[..kept];
    }
}
