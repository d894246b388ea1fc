using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Rig.Models.Estimation.Fitting;
using Rig.Models.Estimation.Model;
using Rig.Models.Estimation.Noise;
using Rig.Models.Estimation.Observing;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Models.Decoding;

/// <summary>
/// Sets one fibre's spikes against its fitted model, and tells a <see cref="StimulusFilter"/> what they say.
/// </summary>
/// <param name="offset">Which of the filter's offsets is this fibre's; null if it has none.</param>
internal sealed class FibreObserver(FibreFit fit, SpikeTrain spikes, double startS, int? offset)
{
    /// <summary>Near silence the logarithm of the rate is too steep to be followed by its slope.</summary>
    public const double SlowestSps = 2;

    /// <summary>
    /// About how long the filter averages over, and so for how long an error of tuning counts as one error.
    /// </summary>
    private const double AveragingS = 0.3;

    /// <summary>Filters that forget much sooner than this add only a lead, however large their gains are.</summary>
    private const double QuickS = 0.1;

    private const double RecentS = 0.5;
    private const double DriftS = 5;

    /// <summary>A drift counts once its square is this many times what noise would give.</summary>
    private const double DriftOverNoise = 2;

    private const double MostDeviations = 4;
    private const float Nudge = 0.005f;

    private readonly RateModel _model = fit.Model;
    private readonly IntervalNoise _noise = fit.Noise!;
    private int _next = spikes.IndexAtOrAfter(startS);
    private double _countedToS = startS;
    private double _heardS = startS;
    private double _perNow;
    private Vector256<float> _perFilter;
    private double _rateSps;
    private double _drift;
    private double _outlierShare;

    public Vec3 Direction => _model.Direction;

    /// <summary>The slope of the log rate for a quick change of the stimulus.</summary>
    public double QuickGain { get; private set; }

    /// <summary>The slope of the log rate for a change that lasts some seconds.</summary>
    public double SlowGain { get; private set; }

    /// <summary>
    /// The variance of the lasting error in the log rate: what the fit left uncertain, and any drift that has been
    /// seen.
    /// </summary>
    public double BiasVariance { get; private set; }

    /// <summary>The precision that the filter grants its log rate, each second. Zero while it says nothing.</summary>
    public double WeightPerS { get; private set; }

    /// <summary>How far its log rate has lately been above the prediction.</summary>
    public double Excess { get; set; }

    public double ExcessVariance => NoiseVariance(RecentS) + BiasVariance;

    /// <summary>Call this when the decoded path is given up, since errors against that path say nothing.</summary>
    public void Forget() => Excess = _drift = _outlierShare = 0;

    public double LogRate(in FilterBank stimulus) => Math.Log(Math.Max(_model.RateSps(stimulus), SlowestSps));

    /// <summary>Updates the model's slopes and uncertainty, which change far more slowly than spikes come.</summary>
    public void Refresh(StimulusFilter tracked, double nowS)
    {
        var stimulus = tracked.Bank;
        Span<double> gradient = stackalloc double[Parameter.Count];
        var rateSps = _model.RateSps(stimulus, gradient);
        _perNow = (_model.RateSps(stimulus with { Now = stimulus.Now + Nudge * Direction }) - rateSps) / Nudge;
        var (quickPerFilter, slowPerFilter) = (0.0, 0.0);
        for (var filter = 0; filter < FilterBank.Filters; filter++)
        {
            var nudge = Vector256<float>.Zero.WithElement(filter, Nudge);
            var nudged = new FilterBank(
                stimulus.Now,
                stimulus.X + (float)Direction.X * nudge,
                stimulus.Y + (float)Direction.Y * nudge,
                stimulus.Z + (float)Direction.Z * nudge);
            _perFilter = _perFilter.WithElement(filter, (float)((_model.RateSps(nudged) - rateSps) / Nudge));
            var memoryS = FilterBank.TimeConstantsS[filter];
            quickPerFilter += _perFilter[filter] * memoryS / (memoryS + QuickS);
            slowPerFilter += _perFilter[filter] * memoryS / (memoryS + DriftS);
        }

        _rateSps = Math.Max(rateSps, SlowestSps);
        QuickGain = (_perNow + quickPerFilter) / _rateSps;
        SlowGain = (_perNow + slowPerFilter) / _rateSps;
        var tuningVariance = Math.Max(0, fit.Belief.Covariance.Form(gradient, gradient)) / (_rateSps * _rateSps);
        BiasVariance = Math.Max(tuningVariance, _drift * _drift - DriftOverNoise * NoiseVariance(DriftS));
        if (offset is { } own)
        {
            tracked.ExpectOffset(own, BiasVariance);
        }

        var isHeard = rateSps >= SlowestSps && nowS - _heardS < 1 / SlowestSps;
        WeightPerS = isHeard ? (1 - _outlierShare) * _rateSps / WithBias(IntervalVariance(_rateSps), _rateSps) : 0;
    }

    /// <summary>
    /// Each interval that has ended is one observation of the rate at its middle, judged by the fit's own loss.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void HearIntervals(StimulusFilter filter, double nowS)
    {
        for (; _next < spikes.Count && spikes.TimeS(_next) <= nowS; _next++)
        {
            var intervalS = spikes.EndsInterval(_next) ? spikes.TimeS(_next) - spikes.TimeS(_next - 1) : 0;
            var lagS = Math.Max(0, nowS - spikes.TimeS(_next) + intervalS / 2 - RateModel.AheadS);
            if (intervalS is > 0 and < 1 / SlowestSps
                && _model.RateSps(filter.Earlier(lagS)) is >= SlowestSps and var rateSps)
            {
                Hear(filter, intervalS, lagS, rateSps);
                _heardS = nowS;
            }
        }
    }

    /// <summary>The spikes since the last call are one Poisson count, as most decoders would have them.</summary>
    public void HearCount(StimulusFilter filter, double nowS)
    {
        var (first, spanS) = (_next, nowS - _countedToS);
        var isWhole = true;
        for (; _next < spikes.Count && spikes.TimeS(_next) <= nowS; _next++)
        {
            isWhole &= spikes.EndsInterval(_next);
        }

        _countedToS = nowS;
        if (isWhole && _next < spikes.Count
            && _model.RateSps(filter.Earlier(spanS / 2)) is >= SlowestSps and var rateSps)
        {
            var (variance, shift) = Aim(filter, spanS / 2, rateSps);
            filter.Observe((_next - first) / (rateSps * spanS) - 1 - shift, variance + 1 / (rateSps * spanS), trust: 1);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Hear(StimulusFilter filter, double intervalS, double lagS, double rateSps)
    {
        var (predictionVariance, shift) = Aim(filter, lagS, rateSps);
        predictionVariance += QuickGain * QuickGain * filter.Agility * lagS * lagS * lagS / 3;
        var scatter = new Observation { PredictedSps = rateSps };
        _noise.Scatter.Weigh(ref scatter);
        var scatterVariance = 1 / (scatter.Precision * scatter.Precision);
        var residual = Math.Log(rateSps * intervalS) + shift - scatter.Centre;
        var sd = Math.Sqrt(scatterVariance + predictionVariance + BiasVariance);
        var term = _noise.Loss.At(residual / sd);

        // The fit's loss suits the intervals' scatter. It counts less when the prediction is the more uncertain.
        var information = _noise.Loss.Information;
        var trust = Math.Clamp(term.Weight / information, 0, 1);
        var sharpShare = scatterVariance / (sd * sd);
        var surprise = -double.Lerp(trust * residual, sd * term.Slope / information, sharpShare * sharpShare);
        filter.Observe(surprise, predictionVariance + WithBias(scatterVariance / information, rateSps), trust);

        var excess = Math.Clamp(-residual, -MostDeviations * sd, MostDeviations * sd);
        var spanS = 1 / Math.Max(rateSps, 1 / RecentS);
        Excess += spanS / RecentS * (excess - Excess);
        _drift += spanS / DriftS * (excess - _drift);
        _outlierShare += spanS / RecentS * (1 - trust - _outlierShare);
    }

    private (double Variance, double Shift) Aim(StimulusFilter filter, double lagS, double rateSps) =>
        filter.Aim(Direction, _perNow / rateSps, _perFilter / (float)rateSps, lagS, offset);

    private double IntervalVariance(double rateSps) =>
        Math.Pow(_noise.Scatter.SdAt(rateSps), 2) / _noise.Loss.Information;

    /// <summary>An interval's variance, with its share of an error that all its neighbours have too.</summary>
    private double WithBias(double variance, double rateSps) =>
        variance + BiasVariance * Math.Max(1, rateSps * AveragingS);

    /// <summary>The variance of a running mean of the residuals.</summary>
    private double NoiseVariance(double memoryS) =>
        Math.Pow(_noise.Scatter.SdAt(_rateSps), 2) / (2 * memoryS * _rateSps);
}
