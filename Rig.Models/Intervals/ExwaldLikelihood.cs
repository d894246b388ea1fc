using System.Runtime.CompilerServices;

namespace Rig.Models.Intervals;

/// <summary>
/// The log likelihood of a law with finite λ and positive τ, with its derivatives in μ, L = ln λ and τ. They follow
/// from the moments of each interval's hidden Wald part u (Louis 1982), which cost nothing beyond the density.
/// </summary>
internal sealed class ExwaldLikelihood
{
    public ExwaldLikelihood(Exwald law, IntervalSample sample)
    {
        var (mu, lambda, tau, count) = (law.MuMs, law.LambdaMs, law.TauMs, sample.Count);
        var sums = Accumulate(law, sample);
        var (perWald, perWait) = (lambda / (mu * mu * mu), 1 / (tau * tau));
        var waitingMs = count * (sample.MeanMs - mu) - sums.Excess;

        Law = law;
        Value = sums.LogValue - count * Math.Log(tau);
        Mu = perWald * sums.Excess;
        L = (count - lambda * sums.Q) / 2;
        Tau = perWait * waitingMs - count / tau;
        MuMu = perWald * (perWald * sums.VarianceU - count - 3 * sums.Excess / mu);
        MuL = Mu - perWald * lambda * sums.CovarianceUQ / 2;
        MuTau = -perWald * perWait * sums.VarianceU;
        LL = lambda * (lambda * sums.VarianceQ / 4 - sums.Q / 2);
        LTau = perWait * lambda * sums.CovarianceUQ / 2;
        TauTau = perWait * (count - 2 * waitingMs / tau + perWait * sums.VarianceU);
    }

    public Exwald Law { get; }

    public double Value { get; }

    public double Mu { get; }

    public double L { get; }

    public double Tau { get; }

    public double MuMu { get; }

    public double MuL { get; }

    public double MuTau { get; }

    public double LL { get; }

    public double LTau { get; }

    public double TauTau { get; }

    /// <summary>
    /// From the inverse of the observed information; NaN where the likelihood has no curvature to give one.
    /// </summary>
    public ExwaldErrors StandardErrors()
    {
        var (mu, l, tau) = (LL * TauTau - LTau * LTau, MuMu * TauTau - MuTau * MuTau, MuMu * LL - MuL * MuL);
        var determinant = MuMu * mu - MuL * (MuL * TauTau - LTau * MuTau) + MuTau * (MuL * LTau - LL * MuTau);
        return new ExwaldErrors(
            Math.Sqrt(-mu / determinant), Law.LambdaMs * Math.Sqrt(-l / determinant), Math.Sqrt(-tau / determinant));
    }

    // Compiled in full at once: a whole file's fits end before the runtime would promote it.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Sums Accumulate(Exwald law, IntervalSample sample)
    {
        var convolution = new ExwaldConvolution(law);
        var (mu, halfLambda, decay) = (law.MuMs, law.LambdaMs / 2, convolution.DecayPerMs);
        var (perHalfLambda, perDecay, perMuSquared) = (1 / halfLambda, 1 / decay, 1 / (mu * mu));
        var (valuesMs, weights) = (sample.ValuesMs, sample.Weights);
        var sums = default(Sums);
        for (var i = 0; i < valuesMs.Length; i++)
        {
            var (t, weight) = (valuesMs[i], weights[i]);
            var (logValue, u, end) = convolution.At(t);

            // Integration by parts ties each moment of u to its two neighbours.
            var inverse = (t * end + 0.5 + decay * u) * perHalfLambda;
            var varianceU = (u / 2 + halfLambda - t * t * end) * perDecay - u * u;
            var varianceInverse = (end + 1.5 * inverse + decay) * perHalfLambda - inverse * inverse;
            var covariance = 1 - u * inverse;

            sums.LogValue += weight * logValue;
            sums.Excess += weight * (u - mu);
            sums.Q += weight * ((u - 2 * mu) * perMuSquared + inverse);
            sums.VarianceU += weight * varianceU;
            sums.CovarianceUQ += weight * (varianceU * perMuSquared + covariance);
            sums.VarianceQ += weight * ((varianceU * perMuSquared + 2 * covariance) * perMuSquared + varianceInverse);
        }

        return sums;
    }

    /// <summary>Moments of the excess u − μ and of Q = (u − μ)²/(μ²u), summed over the intervals.</summary>
    private struct Sums
    {
        public double LogValue;
        public double Excess;
        public double Q;
        public double VarianceU;
        public double CovarianceUQ;
        public double VarianceQ;
    }
}
