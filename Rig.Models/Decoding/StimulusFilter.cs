using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Rig.Models.Geometry;
using Rig.Models.Numerics;
using Rig.Models.Recordings;

namespace Rig.Models.Decoding;

/// <summary>
/// A Kalman filter on one stimulus, its rate of change, and the memory that fibres have of it. That memory is the
/// <see cref="FilterBank"/> run forward on the decoded path, so it is in doubt too, and is corrected with the rest.
/// A fibre may also have an offset in the state: the lasting error of its log rate.
/// </summary>
internal sealed class StimulusFilter
{
    public const double StepS = 0.01;

    /// <summary>The parts of the state, each a vector. A memory is the stimulus less one filter's output.</summary>
    public const int Value = 0, Rate = 1, FirstMemory = 2, Parts = FirstMemory + FilterBank.Filters;

    /// <summary>A wrong path is caught within a second or so, which is as far as this many filters remember.</summary>
    private const int QuickFilters = 4;

    /// <summary>Beyond this the stimulus is simply unknown, and its variance is kept from growing.</summary>
    private const double LargestVariance = 1;

    /// <summary>An error of tuning changes with the stimulus, so an offset lasts about this long.</summary>
    private const double OffsetLastsS = 30;

    private static readonly FilterStep OneStep = FilterStep.Over(StepS);
    private static readonly Vector256<float> TimeConstantsS = Vector256.Create(FilterBank.TimeConstantsS);

    private readonly Sense _sense;
    private readonly MotionPrior _prior;
    private readonly StateCovariance _covariance;

    /// <summary>What this step's observations have added to the state.</summary>
    private readonly double[] _correction;

    private readonly double[] _offsets;

    /// <summary>The variance that each offset would have if the spikes said nothing of it.</summary>
    private readonly double[] _offsetVariances;

    private FilterBank _bank;
    private Vec3 _ratePerS;

    public StimulusFilter(Sense sense, FilterBank start, MotionPrior prior, int offsets)
    {
        _sense = sense;
        _prior = prior;
        _bank = start;
        _covariance = new StateCovariance(Parts, offsets);
        _correction = new double[3 * Parts + offsets];
        (_offsets, _offsetVariances) = (new double[offsets], new double[offsets]);
        _covariance.AddNoise(Value, _prior.StartVariance, Unchanging);
        _covariance.AddNoise(Rate, _prior.StartRateVariance, Unchanging);
    }

    public FilterBank Bank => _bank;

    /// <summary>The variance that the rate of change gains each second.</summary>
    public double Agility => _prior.Agility;

    /// <summary>Gravity has no freedom along itself. Zero for angular velocity.</summary>
    private Vec3 Unchanging => _sense == Sense.Force ? _bank.Now.Normalized() : default;

    /// <summary>The covariance of the stimulus along two directions.</summary>
    public double Covariance(Vec3 first, Vec3 second) => _covariance.Between(Value, first, second);

    /// <summary>Says how large an offset a fibre's tuning now leaves open.</summary>
    public void ExpectOffset(int offset, double variance)
    {
        // A growth counts at once, and a fall only slowly, since the error that has been made does not go away.
        const double FallShare = 0.01;
        var change = variance - _offsetVariances[offset];
        _covariance.AddOffsetNoise(offset, Math.Max(0, change));
        _offsetVariances[offset] += change > 0 ? change : FallShare * change;
    }

    public void Predict()
    {
        var next = _bank.Now + StepS * _ratePerS;
        _bank = _bank.Ramped(_sense == Sense.Force ? next.Normalized() : next, OneStep);
        var (fixedAxis, rateKept) = (Unchanging, 1 - StepS / _prior.RateFadesS);
        var (pullBack, offsetKept) = (-StepS * _prior.RestoringPerS2, 1 - StepS / OffsetLastsS);
        _ratePerS = rateKept * (_ratePerS - _ratePerS.Dot(fixedAxis) * fixedAxis) + pullBack * _bank.Now;

        var valueKept = Math.Min(1, Math.Sqrt(LargestVariance / _covariance.Trace(Value)));
        _covariance.Transform(rows =>
        {
            for (var filter = 0; filter < FilterBank.Filters; filter++)
            {
                rows.Mix(FirstMemory + filter, OneStep.Kept[filter], Value, 1 - OneStep.Kept[filter]);
                rows.Mix(FirstMemory + filter, 1, Rate, (1 - OneStep.Passed[filter]) * StepS);
            }

            rows.Mix(Value, valueKept, Rate, StepS);
            rows.Mix(Rate, rateKept, Value, pullBack);
            rows.FadeOffsets(offsetKept);
            rows.Remove(Value, fixedAxis, 1);
            rows.Remove(Rate, fixedAxis, 1);
        });
        _covariance.AddNoise(Rate, _prior.Agility * StepS, fixedAxis);
        for (var offset = 0; offset < _offsets.Length; offset++)
        {
            _offsets[offset] *= offsetKept;
            _covariance.AddOffsetNoise(offset, (1 - offsetKept * offsetKept) * _offsetVariances[offset]);
        }
    }

    /// <summary>Lets the stimulus jump, to find it again.</summary>
    public void Loosen()
    {
        const double TimesTheStart = 10;
        _covariance.AddNoise(Value, TimesTheStart * _prior.StartVariance, Unchanging);
        _covariance.AddNoise(Rate, _prior.StartRateVariance, Unchanging);
    }

    /// <summary>The bank if the stimulus had lately been steady at another value.</summary>
    public FilterBank SettledAt(Vec3 now) =>
        Moved(now, filter => filter < QuickFilters ? now - _bank.Now + _bank.Output(filter) : default);

    /// <summary>Sets the stimulus to a value, which counts as certain until <see cref="Loosen"/>.</summary>
    public void Restart(Vec3 now)
    {
        _bank = SettledAt(now);
        _ratePerS = default;
        _covariance.Transform(rows =>
        {
            for (var part = 0; part < FirstMemory + QuickFilters; part++)
            {
                rows.Mix(part, 0, part, 0);
            }
        });
    }

    /// <summary>The bank as it was a moment ago, by its present rates of change.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public FilterBank Earlier(double lagS)
    {
        var (grown, lagsS) = Rewind(lagS);
        return new FilterBank(
            _bank.Now - lagS * _ratePerS,
            grown * _bank.X - (float)_ratePerS.X * lagsS,
            grown * _bank.Y - (float)_ratePerS.Y * lagsS,
            grown * _bank.Z - (float)_ratePerS.Z * lagsS);
    }

    /// <summary>
    /// Begins an observation of something that depends on the <see cref="Earlier"/> bank along one direction.
    /// </summary>
    /// <returns>The variance of its prediction, and how far the offset and this step's corrections move it.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double Variance, double Shift) Aim(
        Vec3 direction, double perNow, Vector256<float> perFilter, double lagS, int? offset)
    {
        var (grown, lagsS) = Rewind(lagS);
        var perOutput = grown * perFilter;
        Span<double> perPart = stackalloc double[Parts];
        perPart[Value] = perNow + Vector256.Sum(perOutput);
        perPart[Rate] = -lagS * perNow - Vector256.Dot(perFilter, lagsS);
        for (var filter = 0; filter < FilterBank.Filters; filter++)
        {
            perPart[FirstMemory + filter] = -perOutput[filter];
        }

        var shift = StateCovariance.Along(_correction, direction, perPart)
            + (offset is { } own ? _offsets[own] + _correction[3 * Parts + own] : 0);
        return (_covariance.Aim(direction, perPart, offset), shift);
    }

    /// <summary>Ends the observation that <see cref="Aim"/> began.</summary>
    /// <param name="variance">The prediction's variance plus the noise's.</param>
    /// <param name="trust">The chance that the observation is no outlier.</param>
    public void Observe(double surprise, double variance, double trust)
    {
        SquareMatrix.AddScaled(_correction, surprise / variance, _covariance.Aimed);
        _covariance.Shrink(trust / variance);
    }

    /// <summary>Takes in this step's observations.</summary>
    public void Correct()
    {
        var now = _bank.Now + Corrected(Value);
        _bank = Moved(_sense == Sense.Force ? now.Normalized() : now, filter => Corrected(FirstMemory + filter));
        _ratePerS += Corrected(Rate);
        SquareMatrix.AddScaled(_offsets, 1, _correction.AsSpan(3 * Parts));
        _prior.Learn(Corrected(Rate));
        Array.Clear(_correction);
    }

    /// <summary>The bank if the head's recent path had been its mirror image in a plane.</summary>
    public FilterBank Mirrored(Vec3 normal) => Moved(
        _bank.Now - 2 * _bank.Now.Dot(normal) * normal,
        filter => filter < QuickFilters ? -2 * (_bank.Now - _bank.Output(filter)).Dot(normal) * normal : default);

    public void Mirror(Vec3 normal)
    {
        _bank = Mirrored(normal);
        _ratePerS -= 2 * _ratePerS.Dot(normal) * normal;
        _covariance.Transform(rows =>
        {
            for (var part = 0; part < FirstMemory + QuickFilters; part++)
            {
                rows.Remove(part, normal, 2);
            }
        });
    }

    /// <summary>
    /// Each filter's output a moment ago is so many times the present one, less so many seconds of change.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector256<float> Grown, Vector256<float> LagsS) Rewind(double lagS)
    {
        // A quick filter cannot be run back further than its own time constant.
        var share = Vector256.Create((float)lagS) / (Vector256.Create((float)lagS) + TimeConstantsS);
        return (Vector256<float>.One + share, share * TimeConstantsS);
    }

    private Vec3 Corrected(int part) =>
        new(_correction[3 * part], _correction[3 * part + 1], _correction[3 * part + 2]);

    private FilterBank Moved(Vec3 now, Func<int, Vec3> memoryChange)
    {
        var (x, y, z) = (_bank.X, _bank.Y, _bank.Z);
        for (var filter = 0; filter < FilterBank.Filters; filter++)
        {
            var output = _bank.Output(filter) + (now - _bank.Now) - memoryChange(filter);
            x = x.WithElement(filter, (float)output.X);
            y = y.WithElement(filter, (float)output.Y);
            z = z.WithElement(filter, (float)output.Z);
        }

        return new FilterBank(now, x, y, z);
    }
}
