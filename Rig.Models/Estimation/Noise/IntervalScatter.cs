using System.Runtime.CompilerServices;
using Rig.Models.Estimation.Assumptions;
using Rig.Models.Estimation.Observing;

namespace Rig.Models.Estimation.Noise;

/// <summary>
/// The scatter of log intervals as a power of the predicted rate, since slow firing is usually less regular.
/// </summary>
/// <param name="Sd">At the rate whose logarithm is <paramref name="LogRate"/>. Near the CV when that is small.</param>
/// <param name="Exponent">Of the interval: 0 for a constant CV.</param>
internal sealed record IntervalScatter(double Sd, double LogRate, double Exponent)
{
    private const double MinSd = 0.002;
    private const double MaxSd = 1.5;
    private const double InlierZ = 3.5;

    /// <summary>The mean of |z| for a standard normal.</summary>
    private const double MeanDistance = 0.797;

    /// <summary>Fits residuals that are centred near zero, and leaves the observations weighed by the result.</summary>
    public static IntervalScatter Fit(Observations data, IntervalScatter? previous)
    {
        var scatter = previous ?? new IntervalScatter(
            Math.Max(data.RobustResiduals().Sd, MinSd), Math.Log(data[data.Count / 2].PredictedSps), 0);
        var exponentVariance = 1.0;
        for (var i = 0; i < 2; i++)
        {
            scatter = scatter.Improved(data, out exponentVariance);
        }

        // An exponent within its own noise would only add noise to the weights.
        var kept = Math.Max(0, 1 - 2 * exponentVariance / (scatter.Exponent * scatter.Exponent + 1e-12));
        scatter = scatter with { Exponent = kept * scatter.Exponent };
        scatter.Weigh(data);
        return scatter;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double SdAt(double rateSps) =>
        Exponent == 0 ? Sd : Math.Min(Sd * Math.Exp(Exponent * (LogRate - Math.Log(rateSps))), Math.Max(Sd, MaxSd));

    /// <summary>The variance of a log interval, given its <see cref="Observation.Steepness"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Variance(double rateSps, double steepness)
    {
        var sd = SdAt(rateSps);
        return sd * sd + NoisePrior.PoseNoiseRad * NoisePrior.PoseNoiseRad * steepness;
    }

    /// <summary>Sets an observation's centre and precision from its prediction.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Weigh(ref Observation item)
    {
        // It is the integral of the rate that has mean 1, so its logarithm lies a little below zero.
        var variance = Variance(item.ScatterSps, item.Steepness);
        item.Centre = -Math.Min(variance, 1) / 2;
        item.Precision = 1 / Math.Sqrt(variance);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Weigh(Observations data)
    {
        for (var i = 0; i < data.Count; i++)
        {
            Weigh(ref data[i]);
        }
    }

    /// <summary>One scoring step: regresses the inliers' distances on the log rate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private IntervalScatter Improved(Observations data, out double exponentVariance)
    {
        Weigh(data);
        double count = 1e-9, x = 0, y = 0, xx = 0, xy = 0;
        for (var i = 0; i < data.Count; i++)
        {
            var distance = Math.Abs(data[i].Standardized) / MeanDistance;
            if (distance < InlierZ / MeanDistance)
            {
                var slowness = LogRate - Math.Log(data[i].ScatterSps);
                count++;
                x += slowness;
                y += distance;
                xx += slowness * slowness;
                xy += slowness * distance;
            }
        }

        var (meanSlowness, meanDistance) = (x / count, Math.Max(y / count, 0.05));
        var spread = xx - x * meanSlowness + 2;
        exponentVariance = 0.6 / spread;
        return new IntervalScatter(
            Math.Clamp(Sd * meanDistance * Math.Exp(Exponent * meanSlowness), MinSd, 2 * MaxSd),
            LogRate - meanSlowness,
            Math.Clamp(Exponent + (xy - y * meanSlowness) / (spread * meanDistance), -1, 1.5));
    }
}
