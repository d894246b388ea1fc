using Rig.Models.Numerics;
using Rig.Models.Recordings;

namespace Rig.Models.Estimation.Assumptions;

/// <summary>
/// What is believed of a fibre's linear dynamics before any spike: a shape, and how far the fibre may depart from it.
/// </summary>
/// <remarks>
/// The shapes' centres are from published fibres. Their widths and shares are ours, and trade the cone's size against
/// its coverage: after any change, measure both again with the accuracy benchmarks.
/// </remarks>
/// <param name="Gains">The adapted gain and then each filter's, for an overall gain of 1.</param>
/// <param name="FastSd">How far each filter quicker than 1 s may depart, as a share of the overall gain.</param>
/// <param name="SlowSd">The same for the slower filters and the adapted gain.</param>
/// <param name="LeadSdS">Of a lead or lag on top, which the fastest filters stand for.</param>
/// <param name="Share">Its prior probability. Those of one kind of fibre add up to 1.</param>
internal sealed record DynamicsPrior(double[] Gains, double FastSd, double SlowSd, double LeadSdS, double Share)
{
    private const int GainCount = 1 + FilterBank.Filters;

    /// <summary>The frequencies at which a shape's gain is 1.</summary>
    public const double OtolithHz = 0.05, CanalHz = 0.2;

    /// <summary>
    /// A response and its opposite differ by half a cycle. Afferents lead, by up to 100° at 16 Hz, so the excitatory
    /// direction is the one whose phase is nearer to this lead.
    /// </summary>
    public const double UsualLeadRad = 35 * Math.PI / 180;

    /// <summary>The correlation between the departures of neighbouring filters from a shape.</summary>
    private const double NeighbourCorrelation = 0.5;

    private const int FirstSlowFilter = 4;

    /// <summary>Wide enough to hold every other otolith. It also catches the fibre that is like none of them.</summary>
    public static DynamicsPrior LooseOtolith { get; } =
        new(PowerLaw(0.15), FastSd: 0.15, SlowSd: 0.25, LeadSdS: 0.3, Share: 0.05);

    /// <summary>The 1973 law, whose rate depends on the pose alone.</summary>
    public static DynamicsPrior StaticOtolith { get; } =
        new(PowerLaw(0), FastSd: 0.002, SlowSd: 0.002, LeadSdS: 0.02, Share: 0.1);

    /// <summary>An afferent that adapts moderately, as those between the regular and the irregular do.</summary>
    public static DynamicsPrior VariedOtolith { get; } =
        new(PowerLaw(0.1), FastSd: 0.05, SlowSd: 0.1, LeadSdS: 0.05, Share: 0.15);

    /// <summary>The loosest first.</summary>
    public static DynamicsPrior[] Otoliths { get; } =
    [
        LooseOtolith,
        StaticOtolith,
        VariedOtolith,

        // A plain lead or lag: no adaptation, and only the lead is free.
        new(PowerLaw(0), FastSd: 0.004, SlowSd: 0.004, LeadSdS: 0.3, Share: 0.1),

        // An overshoot that fades over tens of seconds: only the slow filters are free.
        new(PowerLaw(0.02), FastSd: 0.01, SlowSd: 0.1, LeadSdS: 0.03, Share: 0.1),

        // A regular macaque fibre and an irregular one, whose exponents are 0.064 and 0.31 (Schneider et al. 2015).
        // Real fibres are likeliest to be near one of these, so they share half the probability.
        new(PowerLaw(0.06), FastSd: 0.015, SlowSd: 0.03, LeadSdS: 0.02, Share: 0.3),
        new(PowerLaw(0.33), FastSd: 0.1, SlowSd: 0.1, LeadSdS: 0.08, Share: 0.2),
    ];

    /// <summary>Room for another time constant, and for an irregular fibre's adaptation and lead.</summary>
    public static DynamicsPrior LooseCanal { get; } =
        new(Cupula(), FastSd: 0.3, SlowSd: 0.3, LeadSdS: 0.15, Share: 0.3);

    /// <summary>Near a macaque's canal.</summary>
    public static DynamicsPrior UsualCanal { get; } =
        new(Cupula(), FastSd: 0.05, SlowSd: 0.15, LeadSdS: 0.04, Share: 0.7);

    /// <summary>The loosest first.</summary>
    public static DynamicsPrior[] Canals { get; } = [LooseCanal, UsualCanal];

    /// <summary>No response. The widths are not quite zero, so that the covariance has an inverse.</summary>
    public static DynamicsPrior None { get; } =
        new(new double[GainCount], FastSd: 1e-6, SlowSd: 1e-6, LeadSdS: 1e-6, Share: 1);

    /// <summary>About how much of the response to a table's motion the filters carry.</summary>
    public double DynamicShare => Math.Min(1, 0.1 + 2 * FastSd + Math.Abs(1 - Gains[0]));

    /// <summary>Of a lead's variance, by filter. The slower ones give it with less of the encoder's noise.</summary>
    private static ReadOnlySpan<double> LeadShares => [0.1, 0.2, 0.45, 0.25];

    /// <summary>
    /// Of the leads that cancel, from the fastest filter on. Macaque otolith fibres need about one deviation to lead by
    /// 60° to 100° at 16 Hz.
    /// </summary>
    private static ReadOnlySpan<double> BendSdsS => [0.12, 0.025];

    /// <summary>A gain that rises as a power of frequency, which is what adapting on every time scale gives.</summary>
    public static double[] PowerLaw(double exponent)
    {
        // Adaptation slower than this is part of the adapted gain.
        const double SlowestS = 180;
        var gains = new double[GainCount];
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

    /// <summary>A high-pass of 5.7 s, with a lead of 10 ms beyond the model's own.</summary>
    public static double[] Cupula() => [0, 0, 2, 0, 0, 0, 1, 0, 0];

    /// <summary>Of the gains, for a fibre whose overall gain is about so large.</summary>
    public SquareMatrix Covariance(double gain)
    {
        var covariance = new SquareMatrix(Gains.Length);
        covariance.AddOuter(RatePrior.GainSd * RatePrior.GainSd, Gains);
        covariance[0, 0] += Math.Pow(gain * SlowSd, 2);
        for (var filter = 0; filter < LeadShares.Length; filter++)
        {
            covariance[1 + filter, 1 + filter] +=
                LeadShares[filter] * Math.Pow(gain * LeadSdS / FilterBank.TimeConstantsS[filter], 2);
        }

        // Two neighbouring filters whose leads cancel bend the response in quick motion, and do nothing in slow.
        for (var filter = 0; filter < BendSdsS.Length && Gains.Any(each => each != 0); filter++)
        {
            var bend = new double[GainCount];
            bend[1 + filter] = 1 / FilterBank.TimeConstantsS[filter];
            bend[2 + filter] = -1 / FilterBank.TimeConstantsS[filter + 1];
            covariance.AddOuter(Math.Pow(gain * BendSdsS[filter], 2), bend);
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
            gain * (filter < FirstSlowFilter ? FastSd : SlowSd) * (1 + 2 * Math.Abs(Gains[1 + filter]));
    }
}
