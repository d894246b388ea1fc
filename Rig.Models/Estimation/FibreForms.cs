using Rig.Models.Geometry;
using Rig.Models.Numerics;
using Rig.Models.Recordings;

namespace Rig.Models.Estimation;

/// <summary>
/// The forms that a fibre may take, as priors: each shape of dynamics with each bend of the rate law. The data weigh
/// them against each other, so a record too short to tell them apart is left with the doubt of them all.
/// </summary>
internal static class FibreForms
{
    /// <summary>
    /// In spikes/s per g, or per 100 deg/s. Published fibres of both kinds lie within one deviation of it.
    /// </summary>
    public const double TypicalGain = 55;

    private const double GainSd = 70;

    /// <summary>The doubt about a shape scales with the gain, but not below this.</summary>
    private const double LeastGain = 12;

    private const double TypicalBaseSps = 60;
    private const double BaseSdSps = 150;

    /// <summary>The correlation between the departures of neighbouring filters from a shape.</summary>
    private const double NeighbourCorrelation = 0.5;

    /// <summary>The frequencies at which a shape's gain is 1.</summary>
    private const double OtolithHz = 0.05, CanalHz = 0.2;

    private const int Gains = 1 + FilterBank.Filters;
    private const int FirstSlowFilter = 4;

    private static readonly Shape LooseOtolith =
        new(PowerLaw(0.15), Spread: 0.15, SlowSpread: 0.25, LeadSdS: 0.3, Share: 0.05);

    private static readonly Shape StaticOtolith =
        new(PowerLaw(0), Spread: 0.002, SlowSpread: 0.002, LeadSdS: 0.02, Share: 0.1);

    private static readonly Shape VariedOtolith =
        new(PowerLaw(0.1), Spread: 0.05, SlowSpread: 0.1, LeadSdS: 0.05, Share: 0.15);

    private static readonly Shape UsualCanal = new(Cupula(), Spread: 0.05, SlowSpread: 0.15, LeadSdS: 0.04, Share: 0.7);
    private static readonly Shape LooseCanal = new(Cupula(), Spread: 0.3, SlowSpread: 0.3, LeadSdS: 0.15, Share: 0.3);

    private static readonly Shape[] OtolithShapes =
    [
        LooseOtolith,
        StaticOtolith,
        VariedOtolith,

        // A plain lead or lag.
        new(PowerLaw(0), Spread: 0.004, SlowSpread: 0.004, LeadSdS: 0.3, Share: 0.1),

        // A slow overshoot.
        new(PowerLaw(0.02), Spread: 0.01, SlowSpread: 0.1, LeadSdS: 0.03, Share: 0.1),

        // About a regular macaque fibre, and an irregular one.
        new(PowerLaw(0.06), Spread: 0.015, SlowSpread: 0.03, LeadSdS: 0.02, Share: 0.3),
        new(PowerLaw(0.33), Spread: 0.1, SlowSpread: 0.1, LeadSdS: 0.08, Share: 0.2),
    ];

    private static readonly Shape[] CanalShapes = [LooseCanal, UsualCanal];

    private static readonly Bend Straight =
        new(N: 1, LogPowerSd: 0.03, SquareSd: 0.005, AsymmetrySd: 0.003, Share: 0.3);
    private static readonly Bend Power = new(N: 1.25, LogPowerSd: 0.5, SquareSd: 0.2, AsymmetrySd: 0.003, Share: 0.5);
    private static readonly Bend Any = new(N: 1.2, LogPowerSd: 0.5, SquareSd: 0.3, AsymmetrySd: 0.08, Share: 0.2);

    /// <summary>The 1973 law alone, for rates at held poses.</summary>
    public static FibrePrior Static { get; } = Prior(StaticOtolith, Power, TypicalGain);

    /// <summary>A rate that follows no motion.</summary>
    public static FibrePrior Untuned { get; } =
        Prior(new Shape(new double[Gains], 1e-6, 1e-6, 1e-6, 1), Straight, LeastGain) with { Share = 1 };

    /// <summary>Every form of the model's kind, the loosest first.</summary>
    public static FibrePrior[] All(FibreModel model)
    {
        var (shapes, gain) = (model.Sense == Sense.Force ? OtolithShapes : CanalShapes, GainOf(model));
        return [.. shapes.SelectMany(shape => new[] { Any, Power, Straight }.Select(bend => Prior(shape, bend, gain)))];
    }

    /// <summary>One form wide enough to hold all the others, in which to look for an optimum.</summary>
    public static FibrePrior Loose(FibreModel model) =>
        Prior(model.Sense == Sense.Force ? LooseOtolith : LooseCanal, Any, GainOf(model));

    /// <summary>One form to stand for all, in weighing moves: a real afferent's, with any bend.</summary>
    public static FibrePrior ForPlanning(FibreModel model) =>
        Prior(model.Sense == Sense.Force ? VariedOtolith : UsualCanal, Any, GainOf(model));

    /// <summary>A fibre with a regular afferent's dynamics.</summary>
    public static FibreModel Typical(
        Sense sense, Vec3 level, Vec3 direction, double baseSps = TypicalBaseSps, double gain = TypicalGain)
    {
        var values = new double[Parameter.Count];
        values[Parameter.Base] = baseSps;
        var gains = sense == Sense.Force ? PowerLaw(0.05) : Cupula();
        for (var i = 0; i < Gains; i++)
        {
            values[Parameter.Slope + i] = gain * gains[i];
        }

        return new FibreModel(sense, level, direction, values);
    }

    private static double GainOf(FibreModel model) => Math.Max(LeastGain, model.Sense == Sense.Force
        ? model.Response(OtolithHz).Magnitude
        : model.Response(CanalHz).Magnitude * FilterBank.TurnDegPerS);

    /// <summary>A gain that rises as a power of frequency, which is what adapting on every time scale gives.</summary>
    private static double[] PowerLaw(double exponent)
    {
        // Adaptation slower than this is part of the adapted gain.
        const double SlowestS = 180;
        var gains = new double[Gains];
        var timesS = FilterBank.TimeConstantsS;
        var last = timesS.Length - 1;
        var density = double.SinPi(exponent) / Math.PI;
        gains[0] = exponent == 0 ? 1 : density / exponent * Math.Pow(2 * Math.PI * OtolithHz * SlowestS, -exponent);
        for (var filter = 0; filter < FilterBank.Filters; filter++)
        {
            var (faster, slower) = (Math.Max(filter - 1, 0), Math.Min(filter + 1, last));
            var spacing = Math.Log(timesS[slower] / timesS[faster]) / (slower - faster);
            gains[1 + filter] = density * spacing * Math.Pow(2 * Math.PI * OtolithHz * timesS[filter], -exponent);
        }

        return gains;
    }

    /// <summary>A high-pass of 5.7 s, as near as the filters come to it, with a lead of 15 ms.</summary>
    private static double[] Cupula() => [0, 0.5, 0.1, 0, -0.1, 0.51, 0.8, -0.35, 0.14];

    private static FibrePrior Prior(Shape shape, Bend bend, double gain)
    {
        var mean = new double[Parameter.Count];
        var precision = new SquareMatrix(Parameter.Count);
        Set(Parameter.FirstTurn, 0, sd: 1);
        Set(Parameter.SecondTurn, 0, sd: 1);
        Set(Parameter.Base, TypicalBaseSps, BaseSdSps);
        Set(Parameter.LogPower, Math.Log(bend.N), bend.LogPowerSd);
        Set(Parameter.LawFirst, 0.5, sd: 0.6);
        Set(Parameter.Square, 0, bend.SquareSd / (gain * shape.DynamicShare));
        Set(Parameter.Asymmetry, 0, bend.AsymmetrySd);

        var gainPrecision = shape.Covariance(gain).Inverse();
        for (var row = 0; row < Gains; row++)
        {
            mean[Parameter.Slope + row] = TypicalGain * shape.Gains[row];
            for (var column = 0; column <= row; column++)
            {
                precision[Parameter.Slope + row, Parameter.Slope + column] = gainPrecision[row, column];
            }
        }

        return new FibrePrior(mean, precision, shape.Share * bend.Share);

        void Set(int parameter, double value, double sd)
        {
            mean[parameter] = value;
            precision[parameter, parameter] = 1 / (sd * sd);
        }
    }

    /// <param name="Gains">The adapted gain and then each filter's, for an overall gain of 1.</param>
    /// <param name="Spread">How far each of them may depart from that.</param>
    /// <param name="SlowSpread">The same for the adapted gain and the filters of 3 s and more.</param>
    /// <param name="LeadSdS">A lead or lag on top, which the fastest filters stand for.</param>
    private sealed record Shape(double[] Gains, double Spread, double SlowSpread, double LeadSdS, double Share)
    {
        /// <summary>About how much of the response to a table's motion the filters carry.</summary>
        public double DynamicShare => Math.Min(1, 0.1 + 2 * Spread + Math.Abs(1 - Gains[0]));

        /// <summary>The slower of the fast filters give a lead with less of the encoder's noise.</summary>
        private static ReadOnlySpan<double> LeadShares => [0.45, 0.45, 0.1];

        public SquareMatrix Covariance(double gain)
        {
            var covariance = new SquareMatrix(Gains.Length);
            covariance.AddOuter(GainSd * GainSd, Gains);
            covariance[0, 0] += Math.Pow(gain * SlowSpread, 2);
            for (var filter = 0; filter < LeadShares.Length; filter++)
            {
                covariance[1 + filter, 1 + filter] +=
                    LeadShares[filter] * Math.Pow(gain * LeadSdS / FilterBank.TimeConstantsS[filter], 2);
            }

            for (var row = 0; row < FilterBank.Filters; row++)
            {
                for (var column = 0; column <= row; column++)
                {
                    covariance[1 + row, 1 + column] +=
                        Sd(row) * Sd(column) * Math.Pow(NeighbourCorrelation, row - column);
                }
            }

            return covariance;

            // A filter that the shape leans on may depart by more.
            double Sd(int filter) =>
                gain * (filter < FirstSlowFilter ? Spread : SlowSpread) * (1 + 2 * Math.Abs(Gains[1 + filter]));
        }
    }

    /// <param name="SquareSd">As a share of the dynamic response, at its usual size.</param>
    private sealed record Bend(double N, double LogPowerSd, double SquareSd, double AsymmetrySd, double Share);
}
