namespace Rig.Models.Intervals;

/// <summary>An interval law with its parameters set.</summary>
internal sealed record CandidateLaw((string Name, double Value)[] Parameters, Func<double, double> LogDensity)
{
    public static CandidateLaw Best(IntervalSample sample, params IEnumerable<CandidateLaw> laws) =>
        laws.MaxBy(law => law.LogLikelihood(sample))!;

    /// <summary>The best of the laws along one coordinate.</summary>
    public static CandidateLaw BestAlong(
        IntervalSample sample, Func<double, CandidateLaw> law, double low, double high) =>
        law(Maximizer.Line(at => law(at).LogLikelihood(sample), low, high));

    /// <summary>The better of the laws with the whole shapes on either side of a real one.</summary>
    public static CandidateLaw BestWhole(IntervalSample sample, double shape, Func<double, CandidateLaw> law) =>
        Best(sample, law(Math.Floor(shape)), law(Math.Floor(shape) + 1));

    public double LogLikelihood(IntervalSample sample) =>
        sample.Sum(LogDensity) is var sum && double.IsFinite(sum) ? sum : double.NegativeInfinity;
}
