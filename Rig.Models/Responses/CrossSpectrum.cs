using System.Numerics;
using MathNet.Numerics.Distributions;
using Rig.Models.Estimation.Model;

namespace Rig.Models.Responses;

/// <summary>A stimulus and a rate at one frequency, from several independent estimates of each.</summary>
internal sealed class CrossSpectrum
{
    /// <summary>Keeps the logarithm finite for a rate with no noise at all.</summary>
    private const double MostCoherence = 1 - 1e-9;

    private readonly Complex[] _stimulus;
    private readonly Complex[] _rate;
    private readonly double _stimulusPower;
    private readonly double _ratePower;
    private readonly Complex _cross;

    public CrossSpectrum(Complex[] stimulus, Complex[] rate)
    {
        (_stimulus, _rate) = (stimulus, rate);
        for (var i = 0; i < rate.Length; i++)
        {
            _stimulusPower += Multitaper.Power(stimulus[i]);
            _ratePower += Multitaper.Power(rate[i]);
            _cross += rate[i] * Complex.Conjugate(stimulus[i]);
        }
    }

    public double StimulusDensity => _stimulusPower / Estimates;

    public Complex Response => _cross / _stimulusPower;

    public double Coherence => CoherenceOf(_cross, _stimulusPower, _ratePower);

    /// <summary>−ln(1 − C), less the 1/(K − 1) by which K estimates overstate it.</summary>
    public double Nats => -Math.Log(1 - Coherence) - 1.0 / (Estimates - 1);

    private int Estimates => _rate.Length;

    /// <summary>An unrelated rate has more coherence than this at one frequency in twenty.</summary>
    public static double ChanceCoherence(int estimates) => 1 - Math.Pow(0.05, 1.0 / (estimates - 1));

    /// <summary>The multiple of a standard error that a 95% interval of gain or phase reaches.</summary>
    public static double Reach(int estimates) => StudentT.InvCDF(0, 1, 2 * estimates - 2, 0.975);

    /// <summary>The phase has no bounds, and the gain no lower one, where the coherence could be chance.</summary>
    public BroadbandPoint Describe(double hz, double reach)
    {
        var (gain, phaseDeg) = (Response.Magnitude, double.RadiansToDegrees(Response.Phase));
        var margin = reach * Math.Sqrt((1 - Coherence) * _ratePower / _stimulusPower / (2 * Estimates - 2));
        var isCoherent = Coherence > ChanceCoherence(Estimates);
        var marginDeg = isCoherent ? double.RadiansToDegrees(Math.Asin(margin / gain)) : 180;

        // The inverse hyperbolic tangent of the root of a coherence is near normal, with a known bias and variance.
        var centre = Math.Atanh(Math.Sqrt(Coherence));
        double Bound(double errors) =>
            Math.Pow(Math.Tanh(Math.Max(0, centre + errors / Math.Sqrt(2 * Estimates - 2))), 2);
        var bias = 1 / Math.Sqrt(2 * Estimates - 2);
        var (low, high) = (Bound(-Belief.Deviations95 - bias), Bound(Belief.Deviations95 - bias));
        return new BroadbandPoint(
            hz,
            new Bounded(gain, isCoherent ? gain - margin : 0, gain + margin),
            Bounded.Around(phaseDeg, marginDeg),
            new Bounded(Coherence, isCoherent ? low : 0, high),
            isCoherent);
    }

    /// <summary>−ln(1 − C) with one estimate left out, for the jackknife.</summary>
    public double NatsWithout(int estimate) => -Math.Log(1 - CoherenceOf(
        _cross - _rate[estimate] * Complex.Conjugate(_stimulus[estimate]),
        _stimulusPower - Multitaper.Power(_stimulus[estimate]),
        _ratePower - Multitaper.Power(_rate[estimate])));

    private static double CoherenceOf(Complex cross, double stimulusPower, double ratePower) =>
        stimulusPower * ratePower > 0
            ? Math.Min(Multitaper.Power(cross) / (stimulusPower * ratePower), MostCoherence)
            : 0;
}
