using Rig.Models.Estimation.Assumptions;
using Rig.Models.Estimation.Model;
using Rig.Models.Estimation.Observing;
using Rig.Models.Geometry;
using Rig.Models.Numerics;
using Rig.Models.Recordings;

namespace Rig.Models.Estimation;

/// <summary>
/// The most gain that a fibre can have, if no response shows. The fit's own intervals are no use there, since they
/// take the direction for known. This regresses the mean rate on the stimulus, as usual dynamics would pass it.
/// </summary>
internal static class GainBound
{
    private const int MostIntervals = 50_000;

    /// <summary>One-sided, for 95%.</summary>
    private const double Deviations = 1.645;

    /// <summary>The upper bound by frequency, in spikes/s per g or per deg/s. NaN if the data give none.</summary>
    /// <param name="axes">The gain is to the part of the stimulus that lies along these.</param>
    public static Func<double, double> Of(UnitRecording recording, double? lostAtS, Sense sense, Vec3[] axes)
    {
        var (spikes, motion, reader) = (recording.Spikes, recording.Motion, new IntervalReader(recording));
        var range = new SpikeRange(spikes.IndexAtOrAfter(motion.StartS), spikes.IndexAtOrAfter(lostAtS ?? motion.EndS));
        var intervals = reader.Read(Thinning.Select(recording, reader, range, MostIntervals), sense);
        var bins = MeanRates.Of(intervals, MotionFrequency.Hz(intervals));

        // A regular otolith fibre's dynamics and an irregular one's, since a silenced fibre may have had either.
        double[][] shapes = sense == Sense.Force
            ? [DynamicsPrior.PowerLaw(0.06), DynamicsPrior.PowerLaw(0.33)]
            : [DynamicsPrior.Cupula()];
        var bounds = shapes.Select(shape => Model(sense, shape))
            .Select(model => (Model: model, Factor: MostFactor(bins, model, axes)))
            .ToList();
        return hz => bounds.Max(bound => bound.Factor * bound.Model.Response(hz).Magnitude);
    }

    private static RateModel Model(Sense sense, double[] gains)
    {
        var values = new double[Parameter.Count];
        gains.CopyTo(values, Parameter.Slope);
        return new RateModel(sense, default, new Vec3(1, 0, 0), values);
    }

    /// <summary>The length of the fitted coefficients, plus their error in the direction least well known.</summary>
    private static double MostFactor(Observations bins, RateModel model, Vec3[] axes)
    {
        var freedom = bins.Count - axes.Length - 1;
        if (freedom < 5)
        {
            return double.NaN;
        }

        var rows = Enumerable.Range(0, bins.Count)
            .Select(bin => (double[])[.. axes.Select(model.Weighted(bins.Middle(bin)).Dot), 1])
            .ToList();
        var (normal, sums) = (new SquareMatrix(axes.Length + 1), new double[axes.Length + 1]);
        foreach (var (bin, row) in rows.Index())
        {
            normal.AddOuter(1, row);
            SquareMatrix.AddScaled(sums, bins[bin].ObservedSps, row);
        }

        var fitted = normal.Solve(sums, damping: 0);
        var residuals = rows.Select((row, bin) => bins[bin].ObservedSps - row.Zip(fitted, (x, b) => x * b).Sum())
            .ToList();

        // A rate that wanders says less than its bins would if they were independent.
        var squares = residuals.Sum(residual => residual * residual);
        var serial = Math.Clamp(residuals.Zip(residuals.Skip(1), (a, b) => a * b).Sum() / squares, 0, 0.95);
        var variance = squares / freedom * (1 + serial) / (1 - serial);
        var covariance = normal.Inverse();
        double[] leastKnown = [.. covariance.LeadingAxis(axes.Length).ToArray()[..axes.Length], 0];
        return Math.Sqrt(fitted[..^1].Sum(b => b * b))
            + Deviations * Math.Sqrt(variance * covariance.Form(leastKnown, leastKnown));
    }
}
