namespace Rig.Controller.Importing.Checks;

/// <summary>Typical values from a few hundred rows, so that a check costs the same however long the file.</summary>
internal static class Sample
{
    private const int Size = 500;

    /// <summary>The median step within rising series, each weighted by its length; NaN if there is no step.</summary>
    public static double MedianStep(IReadOnlyList<ArraySegment<double>> series)
    {
        // An odd stride cannot lock on to pairs of long and short steps.
        var stride = (series.Sum(values => values.Count) / Size) | 1;
        var steps = new List<double>();
        foreach (var values in series)
        {
            for (var i = 1; i < values.Count; i += stride)
            {
                steps.Add(values[i] - values[i - 1]);
            }
        }

        steps.Sort();
        return steps.Count == 0 ? double.NaN : steps[steps.Count / 2];
    }
}
