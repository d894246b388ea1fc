namespace Rig.Simulation.Units;

/// <summary>
/// The interval laws of a fibre whose CV follows its mean interval: CV = a · CV*^b, by the table of Goldberg, Smith and
/// Fernández (1984). The estimator reads its own copy of that table, so that a slip in one cannot hide in both.
/// </summary>
internal sealed class IntervalShapes(double cvStar)
{
    private const double ShapesPerMs = 10;

    private static readonly (double MeanMs, double A, double B)[] Table =
    [
        (5, 0.36, 0.63), (5.5, 0.40, 0.66), (6, 0.46, 0.73), (6.5, 0.53, 0.79), (7, 0.55, 0.80),
        (7.5, 0.56, 0.81), (12.5, 0.84, 0.97), (17.5, 1.15, 1.02), (22.5, 1.49, 1.04), (27.5, 1.66, 1.01),
        (32.5, 1.68, 0.96), (37.5, 1.80, 0.93), (42.5, 1.82, 0.91), (47.5, 1.88, 0.90), (52.5, 1.93, 0.89),
    ];

    // Finding a shape takes a search, so each is found once.
    private readonly ExwaldSpiker.Shape?[] _shapes = new ExwaldSpiker.Shape?[(int)(Table[^1].MeanMs * ShapesPerMs) + 1];

    /// <summary>Beyond the table the CV stays as it is at the nearer end.</summary>
    public ExwaldSpiker.Shape AtRate(double rateSps)
    {
        var index = (int)Math.Round(ShapesPerMs * Math.Clamp(1000 / rateSps, Table[0].MeanMs, Table[^1].MeanMs));
        return _shapes[index] ??= ExwaldSpiker.Shape.Of(Cv(index / ShapesPerMs));
    }

    private double Cv(double meanMs)
    {
        var row = Array.FindIndex(Table, 1, entry => entry.MeanMs >= meanMs);
        var (below, above) = (Table[row - 1], Table[row]);
        var share = (meanMs - below.MeanMs) / (above.MeanMs - below.MeanMs);
        var cv = double.Lerp(below.A, above.A, share) * Math.Pow(cvStar, double.Lerp(below.B, above.B, share));
        return Math.Clamp(cv, ExwaldFamily.MinCv, ExwaldFamily.MaxCv);
    }
}
