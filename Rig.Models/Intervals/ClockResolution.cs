namespace Rig.Models.Intervals;

/// <summary>Finds the tick of the clock that stamped a record: the step of which every interval is a whole multiple.</summary>
internal static class ClockResolution
{
    // A tick such as 1/30 ms is seldom saved exactly. Times rounded to 10 µs or 1 µs put an interval off by as much.
    private static readonly double[] RoundingsMs = [0.01, 0.001, 1e-6];

    /// <summary>Null if the intervals show no tick. One that is too fine to make intervals equal may go unseen, and does no harm.</summary>
    public static double? TickMs(IntervalSample sample)
    {
        foreach (var roundingMs in RoundingsMs)
        {
            if (SmallestStepMs(sample.ValuesMs, roundingMs) is { } stepMs && Refine(sample.ValuesMs, stepMs, roundingMs) is { } tickMs)
            {
                return tickMs;
            }
        }

        return null;
    }

    /// <summary>Null unless every gap between neighbours is either mere rounding or clearly more.</summary>
    private static double? SmallestStepMs(double[] valuesMs, double roundingMs)
    {
        var (smallestMs, clusterMs) = (double.PositiveInfinity, valuesMs[0]);
        foreach (var valueMs in valuesMs)
        {
            if (valueMs - clusterMs > 2.1 * roundingMs)
            {
                (smallestMs, clusterMs) = (Math.Min(smallestMs, valueMs - clusterMs), valueMs);
                if (smallestMs < 4.5 * roundingMs)
                {
                    return null;
                }
            }
        }

        return double.IsFinite(smallestMs) ? smallestMs : null;
    }

    /// <summary>Narrows the range of possible ticks, gap by gap from the densest part of the record, and then tries it on every interval.</summary>
    private static double? Refine(double[] valuesMs, double stepMs, double roundingMs)
    {
        var slackMs = 2.1 * roundingMs;
        var (lowMs, highMs) = (stepMs - slackMs, stepMs + slackMs);
        var middle = valuesMs.Length / 2;
        for (var reach = 1; reach <= middle; reach++)
        {
            Narrow(valuesMs[middle] - valuesMs[middle - reach]);
            Narrow(valuesMs[Math.Min(middle + reach, valuesMs.Length - 1)] - valuesMs[middle]);
        }

        foreach (var valueMs in valuesMs)
        {
            Narrow(valueMs);
        }

        var tickMs = (lowMs + highMs) / 2;
        return lowMs <= highMs && Array.TrueForAll(valuesMs, valueMs => Math.Abs(Math.IEEERemainder(valueMs, tickMs)) <= 2 * slackMs) ? tickMs : null;

        void Narrow(double spanMs)
        {
            var (fewest, most) = (Math.Ceiling((spanMs - slackMs) / highMs), Math.Floor((spanMs + slackMs) / lowMs));
            if (fewest == most && most > 0)
            {
                (lowMs, highMs) = (Math.Max(lowMs, (spanMs - slackMs) / most), Math.Min(highMs, (spanMs + slackMs) / most));
            }
        }
    }
}
