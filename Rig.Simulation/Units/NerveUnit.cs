using Rig.Models.Geometry;

namespace Rig.Simulation.Units;

/// <summary>Whichever fibre of a left vestibular nerve the seed gives, held for a random time.</summary>
internal sealed class NerveUnit : IVirtualUnit
{
    private const double MedianHeldS = 120;

    /// <summary>Of the log of the time held. It puts a tenth of the fibres under 30 s.</summary>
    private const double HeldSpread = 1.0817;

    private const double IrregularShare = 0.4;
    private const double UtricularShare = 0.6;
    private const double NoseUpDeg = 20;

    /// <summary>In radians, along each direction, about a canal's normal or out of a macula's plane.</summary>
    private const double Scatter = 0.14;

    private static readonly Vec3 Left = new(0, 1, 0);
    private static readonly Vec3 Forward = new(double.CosPi(NoseUpDeg / 180), 0, double.SinPi(NoseUpDeg / 180));
    private static readonly Vec3 Up = Forward.Cross(Left);

    /// <summary>The turns that excite the horizontal, anterior and posterior canals.</summary>
    private static readonly (string Organ, Vec3 Axis)[] Canals =
    [
        ("horizontal canal", Up),
        ("anterior canal", (Left - Forward).Normalized()),
        ("posterior canal", (-Left - Forward).Normalized()),
    ];

    private readonly MacaqueUnit _fibre;
    private readonly double _heldS;
    private double? _foundS;

    public NerveUnit(UnitSettings settings, int seed)
    {
        var random = RandomStreams.For(seed, "nerve");
        var isCanal = random.NextDouble() < 0.5;
        var isIrregular = random.NextDouble() < IrregularShare;
        var (organ, ideal) = isCanal ? Canals[random.Next(Canals.Length)] : InMacula(random);
        var direction = ideal + Scatter * new Vec3(random.NextGaussian(), random.NextGaussian(), random.NextGaussian());
        var drawn = new UnitSettings
        {
            Kind = isCanal ? "canal" : "otolith",
            Like = isIrregular ? Likeness.MacaqueIrregular : Likeness.MacaqueRegular,
            Cv = Math.Round(isIrregular ? random.NextBetween(0.25, 0.45) : random.NextBetween(0.03, 0.07), 3),
            Vector = direction,
            Axis = direction,
        };
        _fibre = new MacaqueUnit(drawn, seed);
        var truth = new Dictionary<string, object?>(_fibre.Truth) { ["organ"] = organ };

        // A stated time of loss replaces the drawn one, and is kept by the preparation.
        var isStated = double.IsFinite(settings.LostAtS);
        _heldS = isStated ? double.PositiveInfinity : MedianHeldS * Math.Exp(HeldSpread * random.NextGaussian());
        truth["held_s"] = isStated ? settings.LostAtS : _heldS;
        Truth = truth;
    }

    public IReadOnlyDictionary<string, object?> Truth { get; }

    public Vec3? Vector => _fibre.Vector;

    public void Step(in HeadMotion head, double startS, List<double> spikeTimesS)
    {
        _foundS ??= startS;
        if (startS - _foundS < _heldS)
        {
            _fibre.Step(head, startS, spikeTimesS);
        }
    }

    private static (string Organ, Vec3 Vector) InMacula(Random random)
    {
        var isUtricle = random.NextDouble() < UtricularShare;
        var (sin, cos) = double.SinCosPi(2 * random.NextDouble());
        return (isUtricle ? "utricle" : "saccule", cos * Forward + sin * (isUtricle ? Left : Up));
    }
}
