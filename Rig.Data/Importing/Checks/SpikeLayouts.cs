using MathNet.Numerics;
using Rig.Data.Common;
using Rig.Data.Importing.Text;

namespace Rig.Data.Importing.Checks;

/// <summary>The ways in which a table or an array lays out spikes, whatever format it is in.</summary>
internal static class SpikeLayouts
{
    private const int MostInABin = 50;

    /// <summary>In bins finer than this, a run of ones is one pulse that was sampled several times.</summary>
    private const double FinestBinS = 0.0006;

    /// <summary>A line that stays on for more bins than this, on average, is a gate or a stimulus.</summary>
    private const double LongestMeanRun = 5;

    /// <summary>One unit's times. Empty cells or zeros may pad its end, and an empty cell within it is a gap.</summary>
    public static SpikeList FromTimes(
        string name, IReadOnlyList<double> times, double perSecond, Func<int, int>? lineOf = null)
    {
        var end = times.Count;
        while (end > 0 && (double.IsNaN(times[end - 1]) || (end > 1 && times[end - 1] == 0)))
        {
            end--;
        }

        return FromRows(name, [.. Enumerable.Range(0, end)], times, perSecond, lineOf);
    }

    /// <param name="rows">Those of this unit. The list is taken over.</param>
    public static SpikeList FromRows(
        string name, List<int> rows, IReadOnlyList<double> times, double perSecond, Func<int, int>? lineOf)
    {
        var (timesS, count, afterGap) = (new double[rows.Count], 0, false);
        var breaksS = new List<double>();
        for (var i = 0; i < timesS.Length; i++)
        {
            var timeS = times[rows[i]] / perSecond;
            if (double.IsFinite(timeS))
            {
                if (afterGap && count > 0)
                {
                    breaksS.Add(timeS);
                }

                timesS[count] = timeS;
                rows[count++] = rows[i];
            }

            afterGap = !double.IsFinite(timeS);
        }

        return new(name, new(timesS, 0, count), lineOf is null ? null : i => lineOf(rows[i])) { BreaksS = breaksS };
    }

    /// <summary>Whether values could be counts of spikes in bins. NaN is a bin that was not recorded.</summary>
    public static bool AreCounts(IEnumerable<double> values) =>
        values.All(value => double.IsNaN(value) || (value is >= 0 and <= MostInABin && double.IsInteger(value)));

    /// <summary>A count for each sample of a trace. Null unless the values are that.</summary>
    public static SpikeList? FromCounts(
        string name, IReadOnlyList<double> stamps, double perSecond, IReadOnlyList<double> counts, ImportNotes notes)
    {
        if (!(TimeSteps.Median(stamps) > 0) || !AreCounts(counts))
        {
            return null;
        }

        var times = OwnTimesOfBins(name, stamps, notes);
        var binS = TimeSteps.Median(times) / perSecond;
        var (timesS, breaksS) = (new List<double>(), new List<double>());
        var (runs, lastS, lastCount) = (0, double.NaN, 0.0);
        for (var row = 0; row < counts.Count && timesS.Count <= SpikeList.MaxSpikes; row++)
        {
            var (timeS, count) = (times[row] / perSecond, counts[row]);
            if (!double.IsFinite(timeS + count))
            {
                continue;
            }

            if (timeS - lastS > 2 * binS)
            {
                breaksS.Add(timeS);
            }

            runs += count > 0 && lastCount == 0 ? 1 : 0;
            var isSamePulse = binS < FinestBinS && lastCount > 0;
            for (var i = 0; i < count && !isSamePulse; i++)
            {
                timesS.Add(timeS + i * binS / count);
            }

            lastS = timeS;
            lastCount = count;
        }

        if (runs == 0 || (timesS.Count > LongestMeanRun * runs && !ColumnSpec.SoundsLikeSpikes(name)))
        {
            return null;
        }

        if (timesS.Count > SpikeList.MaxSpikes)
        {
            throw new BadInputException($"{name} counts more than the limit of {SpikeList.MaxSpikes:N0} spikes.");
        }

        return new SpikeList(name, timesS.ToArray()) { BreaksS = breaksS, BinS = binS };
    }

    /// <summary>
    /// Splits the rows of each label by where they were recorded. Unit 1 of two electrodes is two cells, unless its
    /// parts keep one refractory period, as when the column gives the channel on which each spike was largest.
    /// </summary>
    /// <param name="siteOf">Such as <c>electrode 2</c>.</param>
    public static List<SpikeList> BySite(
        List<Named<List<int>>> labelled,
        Func<int, string>? siteOf,
        Func<string, List<int>, SpikeList> read,
        ImportNotes notes)
    {
        var units = new List<SpikeList>();
        foreach (var (label, rows) in labelled)
        {
            var parts = siteOf is null ? [] : rows.GroupBy(siteOf)
                .OrderBy(site => site.Key.Length).ThenBy(site => site.Key, StringComparer.Ordinal)
                .Select(site => read($"{site.Key} unit {label}", [.. site]))
                .ToList();
            var isOne = parts.Count < 2 || Refractoriness.AreOneCell(parts);
            units.AddRange(isOne ? [read(label, rows)] : parts);
            if (parts.Count > 1)
            {
                notes.Note($"unit {ImportNotes.Quote(label)} occurs at {parts.Count} sites, and is taken for "
                    + (isOne ? "one cell, as its spikes keep one refractory period." : "a cell at each."));
            }
        }

        return units;
    }

    /// <summary>
    /// Gives each bin its own time, where several share one stamp of a slower clock, such as a camera's.
    /// </summary>
    private static IReadOnlyList<double> OwnTimesOfBins(string name, IReadOnlyList<double> stamps, ImportNotes notes)
    {
        const double HeldShare = 0.1;
        var held = Enumerable.Range(1, stamps.Count - 1).Count(row => stamps[row] == stamps[row - 1]);
        if (held < HeldShare * stamps.Count)
        {
            return stamps;
        }

        var fresh = Enumerable.Range(1, stamps.Count - 1).Where(row => stamps[row] > stamps[row - 1]).ToList();
        var (start, step) = fresh.Count < 2
            ? (double.NaN, double.NaN)
            : Fit.Line([.. fresh.Select(row => (double)row)], [.. fresh.Select(row => stamps[row])]);
        var shared = $"{held} of the {stamps.Count} bins of {ImportNotes.Quote(name)} repeat a time stamp";
        if (!fresh.TrueForAll(row => Math.Abs(stamps[row] - start - step * row) <= 2 * step))
        {
            throw notes.Error($"{shared}, and the bins are not evenly spaced. Save each bin's own time.");
        }

        // A new stamp first shows half a bin late, on average.
        notes.Note($"{shared}, so the bins are taken as evenly spaced through those stamps.");
        return new Computed(stamps.Count, row => start + step * (row + 0.5));
    }
}
