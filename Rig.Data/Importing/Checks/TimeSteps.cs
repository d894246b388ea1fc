namespace Rig.Data.Importing.Checks;

/// <summary>Looks at the steps of a column of times.</summary>
internal static class TimeSteps
{
    /// <summary>Samples that are more than this many usual steps apart have a hole between them.</summary>
    public const double StepsInAHole = 3.5;

    private const int SampleSize = 500;

    /// <summary>From each value to the next.</summary>
    public static double[] Of(ReadOnlySpan<double> values)
    {
        var steps = new double[Math.Max(0, values.Length - 1)];
        for (var i = 0; i < steps.Length; i++)
        {
            steps[i] = values[i + 1] - values[i];
        }

        return steps;
    }

    /// <summary>The first value that is no greater than the one before it; 0 if all rise.</summary>
    public static int FirstNotRising(ReadOnlySpan<double> values)
    {
        for (var i = 1; i < values.Length; i++)
        {
            if (values[i] <= values[i - 1])
            {
                return i;
            }
        }

        return 0;
    }

    /// <summary>
    /// Whether times are those of a sampled trace. They may have been rounded by a fraction of a step.
    /// </summary>
    public static bool AreEven(IReadOnlyList<double> times, double tolerance = 1e-3)
    {
        const int Rows = 100;
        var step = times.Count < Rows ? double.NaN : (times[Rows - 1] - times[0]) / (Rows - 1);
        return step > 0 && Enumerable.Range(0, Rows).All(i => Math.Abs((times[i] - times[0]) / step - i) < tolerance);
    }

    /// <summary>
    /// The median step within rising series, from a few hundred of their steps; NaN if there is no step.
    /// </summary>
    public static double Median(params IReadOnlyList<IReadOnlyList<double>> series)
    {
        // If long and short steps alternate, an odd stride still samples both.
        var stride = (series.Sum(values => values.Count) / SampleSize) | 1;
        var steps = new List<double>();
        foreach (var values in series)
        {
            for (var i = 1; i < values.Count; i += stride)
            {
                steps.Add(values[i] - values[i - 1]);
            }
        }

        steps.RemoveAll(step => !(step > 0));
        steps.Sort();
        return steps.Count == 0 ? double.NaN : steps[steps.Count / 2];
    }
}
