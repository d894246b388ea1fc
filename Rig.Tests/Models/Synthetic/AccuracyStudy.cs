using Rig.Models.Estimation;
using Rig.Models.Numerics;

namespace Rig.Tests.Models.Synthetic;

/// <summary>
/// A kind of unit, and the median error allowed to it on two sweeps; null where only an honest cone is asked for.
/// </summary>
internal sealed record AccuracyCase(string Name, double? AllowedDeg, Func<SyntheticUnit, SyntheticUnit> Vary)
{
    public static IReadOnlyList<AccuracyCase> All { get; } =
    [
        new("CV 0.03", 0.15, unit => unit),
        new("CV 0.3", 1.2, unit => unit with { Intervals = IntervalLaws.Exwald(0.3) }),
        new("Gamma, CV 0.1 at 50 spikes/s, growing as √interval", 0.5,
            unit => unit with { Intervals = IntervalLaws.GrowingGamma(0.1, 0.5) }),
        new("Gamma, CV 0.1 at 50 spikes/s, growing as the interval", 0.5,
            unit => unit with { Intervals = IntervalLaws.GrowingGamma(0.1, 1) }),
        new("Lead of 0.3 s", 0.25, unit => unit with { LeadS = 0.3 }),
        new("2% missed and 2% false spikes", 0.3, unit => unit with { MissedShare = 0.02, FalseShare = 0.02 }),
        new("CV 0.1", null, unit => unit with { Intervals = IntervalLaws.Exwald(0.1) }),
        new("CV 0.9", null, unit => unit with { Intervals = IntervalLaws.Exwald(0.9) }),
        new("CV 0.3, 5% missed and 5% false", null,
            unit => unit with { Intervals = IntervalLaws.Exwald(0.3), MissedShare = 0.05, FalseShare = 0.05 }),
        new("f0 = 0", null, unit => unit with { F0Sps = 0 }),
        new("Silenced over part of the turn (f0 = −15)", null, unit => unit with { F0Sps = -15 }),
        new("1 ms stamps, position at 50 Hz", null, unit => unit with { StampS = 0.001, PositionHz = 50 }),
        new("1 ms stamps, f0 = 65, 16 static poses", null,
            unit => unit with { StampS = 0.001, F0Sps = 65, Path = TiltPath.StaticPoses }),
        new("25% missed spikes", null, unit => unit with { MissedShare = 0.25 }),
        new("CV 0.1, serial correlation 0.5", null,
            unit => unit with { Intervals = IntervalLaws.Correlated(0.1, 0.5) }),
        new("CV 0.1, serial correlation −0.4", null,
            unit => unit with { Intervals = IntervalLaws.Correlated(0.1, -0.4) }),
        new("Rate wandering by 2%", null, unit => unit with { Wander = 0.02 }),
        new("Rate falling by 10% over the run", null, unit => unit with { Gain = timeS => 1 - timeS / 810 }),
        new("Adapting: a 15% overshoot that fades over 6 s", null, unit => unit with { Adaptation = 0.15 }),
        new("Lead of 0.3 s, position at 50 Hz", null, unit => unit with { LeadS = 0.3, PositionHz = 50 }),
        new("16 static poses", null, unit => unit with { Path = TiltPath.StaticPoses }),
        new("Lost at 60 s, then noise at 50 spikes/s", null, unit => unit with { LostAtS = 60, NoiseSps = 50 }),
    ];

    public AccuracyResult Study(int units, int firstSeed = 0) =>
        new([.. Enumerable.Range(firstSeed, units).AsParallel().AsOrdered().Select(Trial)]);

    private (VectorEstimate Estimate, double ErrorDeg) Trial(int seed)
    {
        var unit = Vary(SyntheticUnit.Draw(seed));
        var estimate = VectorEstimator.Estimate(unit.Record());
        return (estimate, estimate.Law?.Vector.AngleToDeg(unit.Vector) ?? 180);
    }
}

/// <summary>
/// Estimates with their errors. A unit that was not identified counts as 180° off, and outside its cone.
/// </summary>
internal sealed record AccuracyResult(IReadOnlyList<(VectorEstimate Estimate, double ErrorDeg)> Units)
{
    public double MedianErrorDeg => Robust.Median(Units.Select(unit => unit.ErrorDeg).ToArray());

    public double MedianConeDeg =>
        Robust.Median(Units.Select(unit => unit.Estimate.DirectionCone95Deg ?? 180).ToArray());

    public double Coverage => Share(unit => unit.ErrorDeg <= unit.Estimate.DirectionCone95Deg);

    public double Warned => Share(unit => unit.Estimate.Warnings.Count > 0);

    private double Share(Func<(VectorEstimate Estimate, double ErrorDeg), bool> test) =>
        Units.Count(test) / (double)Units.Count;
}
