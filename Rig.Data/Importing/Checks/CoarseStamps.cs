namespace Rig.Data.Importing.Checks;

/// <summary>Warns of spike times that were rounded so coarsely that their intervals show the rounding.</summary>
internal static class CoarseStamps
{
    private const int EnoughToJudge = 30;
    private const int SampleSize = 500;

    /// <summary>Stamps to the millisecond are common, and the analyses allow for them.</summary>
    private const double CoarseS = 0.0015;

    private const double CoarseSingleS = 0.0002;

    /// <summary>How far from a tick, in ticks, printing may have moved a time.</summary>
    private const double Slack = 0.15;

    public static void Check(SpikeList unit, TimeScale scale, ImportNotes notes)
    {
        if (unit.TimesS.Count < EnoughToJudge)
        {
            return;
        }

        // A fixed number of digits, or single precision, makes the tick grow with the time.
        const int MostParts = 20;
        var (all, size) = (unit.TimesS, Math.Min(SampleSize, unit.TimesS.Count));
        var parts = Enumerable.Range(0, MostParts)
            .Select(part => (int)((all.Count - size) * (long)part / (MostParts - 1)))
            .Distinct()
            .Select(first => all.Slice(first, size))
            .Select(timesS => (TimesS: timesS, SingleS: SingleTickS(timesS, scale.PerSecond)))
            .Select(part => (part.TimesS, part.SingleS, TickS: part.SingleS ?? RoundedTickS(part.TimesS)))
            .Where(part => part.TickS is not null)
            .ToList();
        if (parts is [var (firstS, _, _), ..] && parts[^1] is var (lastS, singleS, tickS))
        {
            var cause = singleS is not null ? $", as times near {lastS[^1]:F0} s do in single precision (float32)"
                : firstS[0] > all[0] ? $" from about {firstS[0]:F0} s on"
                : "";
            notes.Warn(
                $"the times of {unit.Title} have a coarse tick of {1000 * tickS:0.#} ms{cause}. It inflates the CV, "
                + "so the regularity and the isolation may be wrong. Save them again from the source, more finely.",
                unit: unit.Name);
        }
    }

    private static double? SingleTickS(ArraySegment<double> timesS, double perSecond)
    {
        var last = (float)Math.Abs(timesS[^1] * perSecond);
        var tick = (double)float.BitIncrement(last) - last;
        var spansMany = (timesS[^1] - timesS[0]) * perSecond > tick * timesS.Count;
        return tick / perSecond >= CoarseSingleS && spansMany && timesS.All(IsOnTick) ? tick / perSecond : null;

        bool IsOnTick(double timeS) => Math.Abs(timeS * perSecond - (float)(timeS * perSecond)) <= Slack * tick;
    }

    /// <summary>The smallest difference between two intervals, if nearly every interval is a multiple of it.</summary>
    private static double? RoundedTickS(ArraySegment<double> timesS)
    {
        const double SameS = 1e-4;
        var intervalsS = TimeSteps.Of(timesS);
        Array.Sort(intervalsS);
        var tickS = double.PositiveInfinity;
        foreach (var stepS in TimeSteps.Of(intervalsS))
        {
            tickS = stepS > SameS ? Math.Min(tickS, stepS) : tickS;
        }

        // Times that are evenly spaced but for a few holes were not rounded: they are a pulse train.
        var varies = intervalsS[^(intervalsS.Length / 10)] - intervalsS[intervalsS.Length / 10] > SameS
            || tickS < intervalsS[intervalsS.Length / 2] - SameS;
        var isCoarse = tickS >= CoarseS && double.IsFinite(tickS);
        return isCoarse && varies && intervalsS.Count(IsOnTick) > 0.95 * intervalsS.Length ? tickS : null;

        // An interval shorter than one tick cannot come from rounding. It may be the width of a pulse.
        bool IsOnTick(double intervalS) => intervalS < SameS
            || (intervalS / tickS > 1 - Slack && Math.Abs(Math.IEEERemainder(intervalS / tickS, 1)) < Slack);
    }
}
