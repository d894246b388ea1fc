using System.Runtime.CompilerServices;
using Rig.Models.Estimation.Assumptions;
using Rig.Models.Estimation.Observing;

namespace Rig.Models.Estimation.Noise;

/// <summary>
/// A density for standardized residuals: a core of up to three Gaussians, and a broad Cauchy for missed and false
/// spikes.
/// </summary>
internal sealed class ResidualMixture
{
    /// <summary>Beyond this many standard deviations only the Cauchy counts.</summary>
    public const double Reach = 12;

    private const int Bins = 160;
    private const double BinWidth = 2 * Reach / Bins;

    /// <summary>1 / √(2π).</summary>
    private const double NormalPeak = 0.3989422804014327;

    private readonly double[] _shares;
    private readonly double[] _means;
    private readonly double[] _sds;
    private readonly double _outlierWidth;
    private double _outlierShare = 0.02;

    private ResidualMixture(int components, double outlierWidth)
    {
        _shares = new double[components];
        _means = new double[components];
        _sds = new double[components];
        _outlierWidth = outlierWidth;
        for (var c = 0; c < components; c++)
        {
            // Side by side, and wider toward long intervals, as a skewed density needs.
            _shares[c] = (1 - _outlierShare) / components;
            _means[c] = 0.9 * (c - (components - 1) / 2.0);
            _sds[c] = components == 1 ? 1 : 0.6 + 0.25 * c;
        }
    }

    private int Parameters => 3 * _shares.Length;

    /// <summary>
    /// Fits by expectation–maximization on a histogram, and takes the number of Gaussians with the least BIC.
    /// </summary>
    public static ResidualMixture Fit(Observations data, double outlierWidth)
    {
        var counts = new double[Bins];
        var beyond = 0;
        for (var i = 0; i < data.Count; i++)
        {
            var z = data[i].Standardized;
            if (Math.Abs(z) < Reach - 1e-9)
            {
                counts[(int)((z + Reach) / BinWidth)]++;
            }
            else
            {
                beyond++;
            }
        }

        ResidualMixture? best = null;
        var bestScore = double.NegativeInfinity;
        for (var components = 1; components <= NoisePrior.MostGaussians; components++)
        {
            var mixture = new ResidualMixture(components, outlierWidth);
            var score = mixture.Converge(counts, beyond, data.Count) - mixture.Parameters * Math.Log(data.Count) / 2;
            if (best is not null && !(score > bestScore))
            {
                break;
            }

            (best, bestScore) = (mixture, score);
        }

        return best!;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Outlier(double z) =>
        _outlierShare * _outlierWidth / (Math.PI * (_outlierWidth * _outlierWidth + z * z));

    /// <summary>
    /// The derivative of minus the log density, and the chance that the residual belongs to the core.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double Density, double Slope, double CoreShare) At(double z)
    {
        var outlier = Outlier(z);
        var (density, fall) = (outlier, outlier * 2 * z / (_outlierWidth * _outlierWidth + z * z));
        for (var c = 0; c < _shares.Length; c++)
        {
            var part = Component(c, z);
            density += part;
            fall += part * (z - _means[c]) / (_sds[c] * _sds[c]);
        }

        return (density, fall / density, 1 - outlier / density);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Component(int c, double z)
    {
        var distance = (z - _means[c]) / _sds[c];
        return Math.Abs(distance) > 9
            ? 0
            : _shares[c] * NormalPeak / _sds[c] * Math.Exp(-distance * distance / 2);
    }

    private double Converge(double[] counts, int beyond, int total)
    {
        const int MostSteps = 60;
        const double SettledRise = 0.02;
        var (previous, logLikelihood) = (double.NegativeInfinity, Improve(counts, beyond, total));
        for (var i = 0; i < MostSteps && logLikelihood - previous > SettledRise; i++)
        {
            (previous, logLikelihood) = (logLikelihood, Improve(counts, beyond, total));
        }

        return logLikelihood;
    }

    /// <summary>One step of expectation–maximization. Returns the log likelihood before it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Improve(double[] counts, int beyond, int total)
    {
        Span<double> parts = stackalloc double[NoisePrior.MostGaussians];
        Span<double> mass = stackalloc double[NoisePrior.MostGaussians];
        Span<double> first = stackalloc double[NoisePrior.MostGaussians];
        Span<double> second = stackalloc double[NoisePrior.MostGaussians];
        var (outliers, logLikelihood) = ((double)beyond, beyond * Math.Log(_outlierShare));
        for (var bin = 0; bin < Bins; bin++)
        {
            if (counts[bin] == 0)
            {
                continue;
            }

            var z = (bin + 0.5) * BinWidth - Reach;
            var density = Outlier(z);
            for (var c = 0; c < _shares.Length; c++)
            {
                density += parts[c] = Component(c, z);
            }

            logLikelihood += counts[bin] * Math.Log(density);
            outliers += counts[bin] * Outlier(z) / density;
            for (var c = 0; c < _shares.Length; c++)
            {
                var share = counts[bin] * parts[c] / density;
                mass[c] += share;
                first[c] += share * z;
                second[c] += share * z * z;
            }
        }

        _outlierShare = Math.Max(outliers / total, NoisePrior.LeastOutlierShare);
        for (var c = 0; c < _shares.Length; c++)
        {
            var weight = mass[c] + 1e-9;
            (_shares[c], _means[c]) = (weight / total, first[c] / weight);
            var variance = Math.Max(0, second[c] / weight - _means[c] * _means[c]);
            _sds[c] = Math.Max(Math.Sqrt(variance), NoisePrior.LeastGaussianSd);
        }

        return logLikelihood;
    }
}
