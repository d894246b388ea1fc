using System.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;
using Rig.Models.Geometry;

namespace Rig.Tests.Models.Synthetic;

/// <summary>
/// Fibres of one form. Each starts as a macaque fibre (Schneider et al. 2015) with a direction uniform on the sphere,
/// a resting rate of 70–90 spikes/s and a CV* within a quarter of 0.04 or 0.35, and is then varied.
/// </summary>
internal sealed record FibreFamily(
    string Form, SyntheticKind Kind, bool Regular, Func<SyntheticFibre, Random, SyntheticFibre> Vary)
{
    // Below 0.002 Hz the power law levels off.
    private const double FloorRadPerS = 2 * Math.PI * 0.002;

    public static IReadOnlyList<FibreFamily> Otoliths { get; } =
    [
        .. Both(SyntheticKind.Otolith, "macaque", (fibre, _) => fibre),
        .. Both(SyntheticKind.Otolith, "slow overshoot", WithOvershoot),
        .. Both(SyntheticKind.Otolith, "asymmetric before", (fibre, _) => fibre with { Before = Asymmetric }),
        .. Both(SyntheticKind.Otolith, "asymmetric after", (fibre, _) => fibre with { After = Asymmetric }),
        .. Both(SyntheticKind.Otolith, "pure power law", WithPurePowerLaw),
        .. Both(SyntheticKind.Otolith, "lagging", WithLag),
        .. Both(SyntheticKind.Otolith, "lead only", WithLeadOnly),
        .. Both(
            SyntheticKind.Otolith,
            "1973 law before",
            (fibre, random) => fibre with { Before = Law1973(fibre, random, 1) }),
        .. Both(SyntheticKind.Otolith, "1973 law after", WithLaw1973After),
        .. Both(SyntheticKind.Otolith, "clipping", (fibre, random) => fibre with { RestSps = Between(random, 20, 40) }),
        .. Both(SyntheticKind.Otolith, "constant CV", WithConstantCv),
        .. Both(SyntheticKind.Otolith, "integrate-and-fire", WithMembrane),
        .. Both(SyntheticKind.Otolith, "second axis, by 0.5 Hz", (fibre, random) => WithSecondAxis(fibre, random, 0.5)),
        .. Both(SyntheticKind.Otolith, "second axis, by 0.1 Hz", (fibre, random) => WithSecondAxis(fibre, random, 0.1)),
        .. Both(SyntheticKind.Otolith, "second axis, always", (fibre, random) => WithSecondAxis(fibre, random, null)),
    ];

    public static IReadOnlyList<FibreFamily> Canals { get; } =
    [
        .. Both(SyntheticKind.Canal, "macaque", (fibre, _) => fibre),
        .. Both(SyntheticKind.Canal, "other time constant", (fibre, random) => WithCupula(fibre, random)),
        .. Both(SyntheticKind.Canal, "adapting", WithCanalAdaptation),
        .. Both(SyntheticKind.Canal, "asymmetric after", (fibre, _) => fibre with { After = Asymmetric }),
        .. Both(SyntheticKind.Canal, "clipping", WithCanalClipping),
        .. Both(SyntheticKind.Canal, "integrate-and-fire", WithMembrane),
    ];

    public static IReadOnlyList<FibreFamily> All { get; } = [.. Otoliths, .. Canals];

    /// <summary>Such as "regular otolith, slow overshoot".</summary>
    public string Name => $"{(Regular ? "regular" : "irregular")} {Kind.ToString().ToLowerInvariant()}, {Form}";

    public bool IsCosineTuned => !Form.StartsWith("second axis", StringComparison.Ordinal);

    public static FibreFamily Named(string name) => All.Single(family => family.Name == name);

    /// <summary>On two sweeps. A seed gives the same direction in every family.</summary>
    public SyntheticFibre Draw(int seed)
    {
        var random = new MersenneTwister(~seed, threadSafe: false);
        var normal = new Normal(random);
        var direction = new Vec3(normal.Sample(), normal.Sample(), normal.Sample()).Normalized();
        var restSps = Between(random, 70, 90);
        var cvStar = (Regular ? 0.04 : 0.35) * Between(random, 0.75, 1.25);
        return Vary(new SyntheticFibre(seed, Kind, direction, restSps, cvStar, Macaque()), random);
    }

    private static FibreFamily[] Both(
        SyntheticKind kind, string form, Func<SyntheticFibre, Random, SyntheticFibre> vary) =>
        [new(form, kind, Regular: true, vary), new(form, kind, Regular: false, vary)];

    private static double Between(Random random, double low, double high) =>
        double.Lerp(low, high, random.NextDouble());

    private static bool IsRegular(SyntheticFibre fibre) => fibre.CvStar < 0.1;

    private static Func<Complex, Complex> MacaqueOtolith(double k, double k1, double k2, double a, double b) =>
        s => k * Complex.Exp(k1 * Complex.Log(s + FloorRadPerS) + k2 * Complex.Log(1 + a * s)) / (1 + b * s);

    private static Func<Complex, Complex> MacaqueCanal(double k, double t1, double t2) =>
        s => k * s * (s + 1 / t1) / ((s + 1 / 5.7) * (s + 1 / t2));

    /// <summary>Excitation exceeds inhibition by 15%, and their mean slope is 1.</summary>
    private static double Asymmetric(double change) => change * (change > 0 ? 1.15 : 1) / 1.075;

    /// <summary>((1 + shear) / 2)^n, less its value with the head level, with the same range as the shear.</summary>
    private static Func<double, double> Law1973(SyntheticFibre fibre, Random random, double perG)
    {
        var n = Between(random, 0.9, 2.1);
        var level = Law(fibre.LevelStimulus);
        return change => perG * (Law(fibre.LevelStimulus + change / perG) - level);

        double Law(double shear) => 2 * Math.Pow(Math.Max(0, 1 + shear) / 2, n);
    }

    private static SyntheticFibre WithLaw1973After(SyntheticFibre fibre, Random random) =>
        fibre with { After = Law1973(fibre, random, fibre.GainAt(0.1)) };

    private static SyntheticFibre WithOvershoot(SyntheticFibre fibre, Random random)
    {
        var share = Between(random, 0.15, 0.5);
        var fadeS = Between(random, 20, 60);
        return fibre with
        {
            Transfer = s => fibre.Transfer(s) * (1 + share * fadeS * s / (1 + fadeS * s)) / (1 + share),
        };
    }

    private static SyntheticFibre WithPurePowerLaw(SyntheticFibre fibre, Random random)
    {
        const double TinyRadPerS = 1e-4;
        var exponent = IsRegular(fibre) ? Between(random, 0.1, 0.2) : Between(random, 0.35, 0.5);
        var gain = fibre.GainAt(1 / (2 * Math.PI));
        return fibre with { Transfer = s => gain * Complex.Pow(s + TinyRadPerS, exponent) };
    }

    private static SyntheticFibre WithLag(SyntheticFibre fibre, Random random)
    {
        var delayS = Between(random, 0.005, 0.03);
        var lowPassS = Between(random, 0.02, 0.2);
        var gain = fibre.GainAt(0.03);
        return fibre with { Transfer = s => gain * Complex.Exp(-delayS * s) / (1 + lowPassS * s) };
    }

    private static SyntheticFibre WithLeadOnly(SyntheticFibre fibre, Random random)
    {
        var leadS = Between(random, 0.05, 0.4);
        var gain = fibre.GainAt(0.03);
        return fibre with { Transfer = s => gain * (1 + leadS * s) };
    }

    private static SyntheticFibre WithConstantCv(SyntheticFibre fibre, Random random) =>
        fibre with { Intervals = IntervalLaws.Exwald(CvStarIntervals.Cv(fibre.CvStar, fibre.RestSps)) };

    private static SyntheticFibre WithMembrane(SyntheticFibre fibre, Random random)
    {
        var membraneS = Between(random, 0.004, 0.02);
        var afterS = membraneS * Math.Exp(Between(random, 0.1, 2));
        var membrane = new LeakyIntegrator(membraneS, afterS, AfterSize: Math.Exp(Between(random, -3, 0.7)));
        return fibre with { RestSps = Between(random, 50, 100), Membrane = membrane };
    }

    private static SyntheticFibre WithSecondAxis(SyntheticFibre fibre, Random random, double? atHz)
    {
        var normal = new Normal(random);
        var across = fibre.Direction.Cross(new Vec3(normal.Sample(), normal.Sample(), normal.Sample())).Normalized();
        return fibre with { SecondAxis = new SecondAxis(across, Between(random, 0.04, 0.15), atHz) };
    }

    private static SyntheticFibre WithCupula(SyntheticFibre fibre, Random random)
    {
        var cupulaS = Between(random, 3, 8);
        return fibre with { Transfer = s => fibre.Transfer(s) * (s + 1 / 5.7) / (s + 1 / cupulaS) };
    }

    private static SyntheticFibre WithCanalAdaptation(SyntheticFibre fibre, Random random)
    {
        var plain = WithCupula(fibre, random).Transfer;
        var adaptationS = Between(random, 15, 80);
        var exponent = IsRegular(fibre) ? Between(random, 0, 0.05) : Between(random, 0.1, 0.25);
        return fibre with { Transfer = s => plain(s) * s / (s + 1 / adaptationS) * Complex.Pow(1 + s, exponent) };
    }

    private static SyntheticFibre WithCanalClipping(SyntheticFibre fibre, Random random) =>
        fibre with { RestSps = Between(random, 20, 30), Transfer = s => 3 * fibre.Transfer(s) };

    private Func<Complex, Complex> Macaque() => (Kind, Regular) switch
    {
        (SyntheticKind.Otolith, true) => MacaqueOtolith(59.01, 0.0643, 2.208, 0.0138, 0.0255),
        (SyntheticKind.Otolith, false) => MacaqueOtolith(112.74, 0.3084, 2.6834, 0.0136, 0.0318),
        (_, true) => MacaqueCanal(2.83, 0.0175, 0.0027),
        (_, false) => MacaqueCanal(27.09, 0.03, 0.0006),
    };
}
