using System.Runtime.CompilerServices;
using Rig.Models.Estimation.Assumptions;
using Rig.Models.Estimation.Model;
using Rig.Models.Estimation.Noise;
using Rig.Models.Estimation.Observing;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Models.Estimation.Solving;

/// <summary>Finds every basin of the loss on a few mean rates, where trying many starts is cheap.</summary>
internal static class StartSearch
{
    private const int Directions = 96;
    private const int OtolithStarts = 3;
    private const double StartsApartDeg = 40;
    private const double SameOptimumDeg = 2;
    private const double Tolerance = 0.05;

    /// <summary>
    /// The distinct optima, best first. The rates are left with the precision that the best one shows.
    /// </summary>
    /// <param name="typical">Gives the starts their sense and dynamics.</param>
    /// <param name="form">The prior that suits a model.</param>
    public static List<Optimum> Optima(
        Observations rates,
        RateModel typical,
        StimulusSpread spread,
        IResidualLoss loss,
        Func<RateModel, FibrePrior> form)
    {
        // A canal's rate is all but linear in its axis, so it has one basin. So has any fibre that is held to a line.
        var hasBasins = typical is { Sense: Sense.Force, Band.Line: null };
        var starts = GridStarts(rates, typical, hasBasins ? OtolithStarts : 1);
        for (var round = 0; round < 2; round++)
        {
            SetPrecision(rates, starts[0]);
            starts[0] = new ModelSolver(rates, loss, form(starts[0])).Minimize(starts[0], 4 * Tolerance).Model;
        }

        SetPrecision(rates, starts[0]);
        var solver = new ModelSolver(rates, loss, form(starts[0]));
        var optima = new List<Optimum>();
        foreach (var start in starts)
        {
            Insert(optima, solver.Minimize(start, Tolerance));
        }

        if (hasBasins)
        {
            var best = optima[0].Model;
            Insert(optima, solver.Minimize(best.Toward(spread.Mirror(best.Direction)), Tolerance));
        }

        return optima;
    }

    /// <summary>Adds an optimum in order of loss, keeping only the better of two that coincide.</summary>
    public static void Insert(List<Optimum> optima, Optimum found)
    {
        for (var i = optima.Count - 1; i >= 0; i--)
        {
            if (optima[i].Model.Direction.AngleToDeg(found.Model.Direction) < SameOptimumDeg)
            {
                found = optima[i].Loss <= found.Loss ? optima[i] : found;
                optima.RemoveAt(i);
            }
        }

        var place = optima.FindIndex(optimum => found.Loss < optimum.Loss);
        optima.Insert(place < 0 ? optima.Count : place, found);
    }

    private static void SetPrecision(Observations rates, RateModel model)
    {
        const double LeastSd = 0.005;
        rates.Evaluate(model);
        var (median, sd) = rates.RobustResiduals();
        for (var i = 0; i < rates.Count; i++)
        {
            rates[i].Precision = 1 / Math.Max(LeastSd, sd + Math.Abs(median));
        }
    }

    /// <summary>The best few directions of an even grid that lie well apart.</summary>
    private static List<RateModel> GridStarts(Observations rates, RateModel typical, int count)
    {
        var drives = Enumerable.Range(0, rates.Count)
            .Select(i => 1 / RatePrior.TypicalGain * typical.Weighted(rates.Middle(i)))
            .ToArray();
        var directions = typical.Band.Line is { } axis ? [axis, -axis] : Sphere.Directions(Directions).ToArray();
        var lines = directions.Select(direction => Regress(rates, drives, direction)).ToList();
        var starts = new List<RateModel>();
        while (starts.Count < count)
        {
            var best = lines.MaxBy(line => line.Score)!;
            starts.Add(FibreForms.Typical(
                typical.Sense, typical.Level, best.Direction, best.BaseSps, best.Gain, typical.Band));
            lines.RemoveAll(line => line.Direction.AngleToDeg(best.Direction) < StartsApartDeg);
        }

        return starts;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Line Regress(Observations rates, Vec3[] drives, Vec3 direction)
    {
        const double MostSps = 500;
        const double LeastGain = 0.1;
        const double Ridge = 1e-5;
        double x = 0, y = 0, xx = 0, xy = 0;
        for (var i = 0; i < rates.Count; i++)
        {
            var (drive, rateSps) = (direction.Dot(drives[i]), Math.Min(rates[i].ObservedSps, MostSps));
            x += drive;
            y += rateSps;
            xx += drive * drive;
            xy += drive * rateSps;
        }

        var variance = xx - x * x / rates.Count + Ridge * rates.Count;
        var covariance = xy - x * y / rates.Count;
        var gain = Math.Max(covariance / variance, LeastGain);
        return new Line(direction, (y - gain * x) / rates.Count, gain, covariance / Math.Sqrt(variance));
    }

    /// <summary>The straight line of rate on the drive along a direction.</summary>
    /// <param name="Score">The signed root of the variance that it explains.</param>
    private sealed record Line(Vec3 Direction, double BaseSps, double Gain, double Score);
}
