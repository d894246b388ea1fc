using System.Runtime.CompilerServices;
using Rig.Models.Geometry;

namespace Rig.Models.Estimation;

/// <summary>Finds every basin of the loss on a few mean rates, where trying many starts is cheap.</summary>
internal static class StartSearch
{
    private const int Directions = 96;
    private const int Starts = 4;
    private const double StartsApartDeg = 40;
    private const double SameOptimumDeg = 2;
    private const int MaxGroups = 160;
    private const double MaxGroupS = 0.5;

    /// <summary>Pools runs of whole intervals into mean rates, which a missed or false spike barely changes.</summary>
    public static Observations Group(Observations intervals)
    {
        var stride = Math.Max(4, (intervals.Count + MaxGroups - 1) / MaxGroups);
        var groups = new Observations(MaxGroups, logarithmic: false);
        for (var first = 0; first < intervals.Count; first += stride)
        {
            var (startS, end) = (intervals[first].StartS, first + 1);
            while (end < Math.Min(first + stride, intervals.Count) && intervals[end].EndS - startS < MaxGroupS
                && intervals[end].StartS - intervals[end - 1].EndS < 1e-6)
            {
                end++;
            }

            var durationS = intervals[end - 1].EndS - startS;
            groups.Add(startS, durationS, (end - first) / durationS, [intervals.Middle((first + end) / 2)]);
        }

        return groups;
    }

    /// <summary>The distinct optima, best first. The rates are left with the precision that the best one shows.</summary>
    public static List<Optimum> Optima(Observations rates, PoseSpread poses, IResidualLoss loss)
    {
        var starts = GridStarts(rates);
        var solver = new LawSolver(rates, loss);
        var leader = starts[0];
        for (var round = 0; round < 2; round++)
        {
            SetPrecision(rates, leader);
            leader = solver.Minimize(leader, 0.05).Law;
        }

        SetPrecision(rates, leader);
        starts[0] = leader;
        var optima = new List<Optimum>();
        foreach (var start in starts)
        {
            Insert(optima, solver.Minimize(start, 0.02));
        }

        var best = optima[0].Law;
        Insert(optima, solver.Minimize(best with { Vector = poses.Mirror(best.Vector) }, 0.02));
        return optima;
    }

    /// <summary>Adds an optimum in order of loss, keeping only the better of two that coincide.</summary>
    public static void Insert(List<Optimum> optima, Optimum found)
    {
        for (var i = optima.Count - 1; i >= 0; i--)
        {
            if (optima[i].Law.Vector.AngleToDeg(found.Law.Vector) < SameOptimumDeg)
            {
                found = optima[i].Loss <= found.Loss ? optima[i] : found;
                optima.RemoveAt(i);
            }
        }

        var place = 0;
        while (place < optima.Count && !(found.Loss < optima[place].Loss))
        {
            place++;
        }

        optima.Insert(place, found);
    }

    private static void SetPrecision(Observations rates, RateLaw law)
    {
        const double FloorSps = 0.05;
        rates.Evaluate(law);
        var (median, sd) = Robust.OfResiduals(rates);
        for (var i = 0; i < rates.Count; i++)
        {
            rates[i].Precision = 1 / Math.Max(FloorSps, sd + Math.Abs(median));
        }
    }

    /// <summary>The best few directions of an even grid that lie well apart.</summary>
    private static List<RateLaw> GridStarts(Observations rates)
    {
        var laws = new RateLaw[Directions];
        var scores = new double[Directions];
        for (var i = 0; i < Directions; i++)
        {
            var z = 1 - (2 * i + 1.0) / Directions;
            var (sin, cos) = Math.SinCos(i * Math.PI * (3 - Math.Sqrt(5)));
            laws[i] = Regress(rates, new Vec3(Math.Sqrt(1 - z * z) * cos, Math.Sqrt(1 - z * z) * sin, z), out scores[i]);
        }

        var starts = new List<RateLaw>();
        while (starts.Count < Starts)
        {
            var best = 0;
            for (var i = 0; i < Directions; i++)
            {
                best = scores[i] > scores[best] ? i : best;
            }

            starts.Add(laws[best]);
            for (var i = 0; i < Directions; i++)
            {
                scores[i] = laws[i].Vector.AngleToDeg(laws[best].Vector) < StartsApartDeg ? double.NegativeInfinity : scores[i];
            }
        }

        return starts;
    }

    /// <summary>The straight line of rate on the drive along a direction. The score is the signed root of the variance it explains.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static RateLaw Regress(Observations rates, Vec3 direction, out double score)
    {
        const double MaxSps = 500;
        double x = 0, y = 0, xx = 0, xy = 0;
        for (var i = 0; i < rates.Count; i++)
        {
            var linear = Math.Clamp((1 + direction.Dot(rates.Middle(i).FeltG)) / 2, 0, 1);
            var (drive, rateSps) = (linear * Math.Sqrt(Math.Sqrt(linear)), Math.Min(rates[i].ObservedSps, MaxSps));
            (x, y, xx, xy) = (x + drive, y + rateSps, xx + drive * drive, xy + drive * rateSps);
        }

        var (variance, covariance) = (xx - x * x / rates.Count + 1e-5 * rates.Count, xy - x * y / rates.Count);
        var k = Math.Max(covariance / variance, 0.1);
        score = covariance / Math.Sqrt(variance);
        return new RateLaw(direction, (y - k * x) / rates.Count, k, LawParameters.TypicalN, 0);
    }
}
