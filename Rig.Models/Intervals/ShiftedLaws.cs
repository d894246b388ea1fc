namespace Rig.Models.Intervals;

/// <summary>Laws moved along the time axis by a fitted constant, which may be negative.</summary>
internal static class ShiftedLaws
{
    /// <summary>
    /// Searches the distance from the shift to the shortest interval. It is bounded, because a likelihood can rise for
    /// ever at either end: toward a spike on the shortest interval, or toward a Gaussian.
    /// </summary>
    public static CandidateLaw Fit(IntervalSample sample, Func<IntervalSample, CandidateLaw> fit)
    {
        var moved = CandidateLaw.BestAlong(
            sample, logGap => At(sample.ShortestMs - Math.Exp(logGap)), Math.Log(sample.SdMs / (1000 * sample.Count)),
            Math.Log(1000 * sample.SdMs));
        return CandidateLaw.Best(sample, moved, At(0));

        CandidateLaw At(double shiftMs)
        {
            var law = fit(sample.Minus(shiftMs));
            return new([.. law.Parameters, ("shift_ms", shiftMs)], t => law.LogDensity(t - shiftMs));
        }
    }

    public static CandidateLaw Erlang(IntervalSample sample)
    {
        var gamma = Fit(sample, moved => SimpleLaws.Gamma(SimpleLaws.GammaShape(moved), moved.MeanMs));
        return CandidateLaw.BestWhole(
            sample, gamma.Parameters[0].Value, shape => Fit(sample, moved => SimpleLaws.Gamma(shape, moved.MeanMs)));
    }
}
