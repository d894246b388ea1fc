using Rig.Models.Estimation;
using Rig.Models.Estimation.Assumptions;
using Rig.Models.Recordings;
using Rig.Models.Responses;

namespace Rig.Models.Diagnosing;

/// <summary>Why a unit's spikes and a trace do not fit one fibre.</summary>
/// <param name="Likeliest">The repair that helps most, and then any that help about as much.</param>
/// <param name="Named">The first, if it has no rival and the data then fit; null if the cause is unknown.</param>
internal sealed record Mismatch(IReadOnlyList<Repair> Likeliest, Repair? Named);

/// <summary>
/// Asks whether one unit and a trace fit one fibre. If not, it tries every repair, and names one only if the data then
/// fit and its rivals are clearly worse. <see cref="ClockRepairs"/> and <see cref="TraceRepairs"/> list the repairs,
/// <see cref="RepairSearch"/> finds the best of each kind, and <see cref="RepairJudge"/> weighs them.
/// </summary>
internal sealed class MismatchFinder
{
    private readonly UnitRecording _recording;
    private readonly Lazy<List<FoundSine>> _sines;
    private readonly RateBins _bins;
    private readonly ClockRepairs _clocks;
    private readonly RepairJudge _judge;
    private readonly double _responseLogOdds;

    /// <param name="sines">The steady sines in the track, which are slow to find and shared between units.</param>
    public MismatchFinder(SpikeTrain spikes, MotionTrack track, Lazy<List<FoundSine>> sines)
    {
        (_recording, _sines) = (new UnitRecording(spikes, track, []), sines);
        _bins = new RateBins(spikes, track);
        _clocks = new ClockRepairs(_bins, track, ClockRepairs.EqualSpansShiftS(spikes, track));
        _judge = new RepairJudge(_bins, new Repair(Cause.None, track));
        _responseLogOdds = _judge.ResponseLogOdds(_judge.Given);
    }

    /// <summary>The motion goes back and forth often enough to hold a steady sine.</summary>
    public bool Swings => _bins.MotionHz * _bins.HeldS > NarrowPeak.FewestCycles;

    /// <summary>With no repair, the unit follows the motion too closely for chance.</summary>
    public bool Agrees => _responseLogOdds > Criteria.SureResponse;

    /// <summary>With no repair, the unit responds, and no part of the recording strays from its fit.</summary>
    private bool LeavesOnlyNoise => _responseLogOdds > Thresholds.RespondsLogOdds
        && _judge.Given.Fit is { Posterior.SlowLogOdds: 0, Scatter: < Criteria.MostScatter };

    /// <summary>Whether a repair that suits other units is clearly worse for this one.</summary>
    public bool Rejects(Repair repair) => _judge.Try(repair with { Cost = 0 }).LogOdds < -Criteria.Alarm;

    /// <summary>
    /// Null if the data fit one fibre, if nothing fits them better than a rate that wanders, or if the unit was lost,
    /// which the estimator says itself.
    /// </summary>
    public Mismatch? Find()
    {
        var traces = new TraceRepairs(_recording.Motion);
        if (FitsAsGiven(traces))
        {
            return null;
        }

        var jumpS = _clocks.JumpS();
        var tried = TryAll(traces, jumpS);
        var ofNoChange = Math.Max(0, tried.Find(each => each.Repair.Cause == Cause.None)?.LogOdds ?? 0);
        var isAlarm = tried.Exists(each => each.LogOdds > ofNoChange + NeededLogOdds(each) && !MayBeFibresOwn(each))
            && !MayBeFibresOwn(tried[0]);

        // If the firing changes just as the trace jumps, the trace is more likely at fault than the fibre.
        var loss = isAlarm || jumpS is not null ? Loss() : null;
        var isAtJump = jumpS - loss?.Repair.AtS is > -Criteria.AtJumpS and < Criteria.AtJumpS;
        if (!isAlarm && !isAtJump)
        {
            return null;
        }

        tried.AddRange(loss is null ? [] : [loss]);
        var best = tried.MaxBy(each => each.LogOdds)!;
        List<Repair> likeliest = [best.Repair, .. tried
            .Where(each => each.Repair.Cause != best.Repair.Cause)
            .Where(each => each.Repair.IsSeenInTrace || _judge.LogOddsOver(best, each) < Criteria.OverRivals)
            .Select(each => each.Repair)];
        var isLoss = loss is not null && !isAtJump && likeliest.TrueForAll(repair => repair.Splits);
        return isLoss || likeliest.Exists(repair => repair.Cause == Cause.None)
            ? null
            : new Mismatch(likeliest, likeliest.Count == 1 && IsCure(best) ? best.Repair : null);
    }

    /// <summary>The best repair of each family and some ways to split the recording, best first.</summary>
    private List<Candidate> TryAll(TraceRepairs traces, double? jumpS)
    {
        var track = _recording.Motion;
        var families = _clocks.All(mayShift: SineShares().Max() < Criteria.OneSineShare).Concat(traces.All(jumpS));
        var splits = ((double[])[1 / 3.0, 0.5, 2 / 3.0]).Select(share =>
            new Repair(Cause.Parts, track, Costs.Number) { AtS = _bins.FirstS + share * _bins.HeldS });
        var repaired = new RepairSearch(_judge, new QuickScore(_bins, track)).BestOfEach(families);
        return [.. _judge.Reconsider(repaired).Concat(splits.Select(split => _judge.Try(split)))
            .Where(each => each.LogOdds > -Criteria.Alarm)
            .OrderByDescending(each => each.LogOdds)];
    }

    /// <summary>Noise can hide a slight shift, a swap or a clipped trace, so there must be no hint of those.</summary>
    private bool FitsAsGiven(TraceRepairs traces)
    {
        var given = _judge.Given;
        return LeavesOnlyNoise && given.Fit is { } fit
            && given.Count > Criteria.LeastCovered * given.Used.Length
            && _clocks.Hints()
                .All(shift => fit.Refit(shift, given.Used)!.LogEvidence < fit.LogEvidence + Criteria.Hint)
            && !traces.ShowsClipping
            && (_responseLogOdds > Criteria.TellingResponse
                || traces.Hints().All(hint => _judge.Try(hint with { Cost = Costs.Choice }).LogOdds < 0));
    }

    private double NeededLogOdds(Candidate tried) => IsCure(tried)
        ? (LeavesOnlyNoise && tried.Repair.MovesSpikes ? 2 : 1) * Criteria.Alarm
        : Math.Max(Criteria.MisfitAlarm, tried.Repair.Splits ? Criteria.PartsShare * _responseLogOdds : 0);

    /// <summary>Whether a repair has a cause that can be named, and the data fit one fibre after it.</summary>
    private bool IsCure(Candidate tried)
    {
        if (tried is not { Repair.Cause: not Cause.Distortion, Fit: { } fit })
        {
            return false;
        }

        var leavesNoise = fit.Posterior.SlowLogOdds < Math.Max(Thresholds.StrayLogOdds, tried.LogOdds / 3);
        var leavesSteadyDrift = double.IsInfinity(fit.Posterior.Best.Noise.Slow.MemoryS);
        var slightMisfit = Math.Min(Math.Pow(2 * Thresholds.UsualWander, 2), _judge.Given.Fit?.SlowMisfit / 4 ?? 1);
        return leavesNoise || leavesSteadyDrift || fit.SlowMisfit < slightMisfit;
    }

    /// <summary>A split at the time when the estimator finds the fibre lost; null if no spikes follow that.</summary>
    private Candidate? Loss()
    {
        const int EnoughIntervals = 20_000;
        return VectorEstimator.Estimate(_recording, EnoughIntervals).LostAtS is { } atS && atS < _bins.LastS - 1
            ? _judge.Try(new Repair(Cause.LostUnit, _recording.Motion) { AtS = atS })
            : null;
    }

    /// <summary>Whether all that a repair explains is within what a <see cref="SoundFibre"/> does by itself.</summary>
    private bool MayBeFibresOwn(Candidate tried)
    {
        if (tried.Fit is not { } fit)
        {
            return false;
        }

        var (repair, given, swingSps) = (tried.Repair, _judge.Given, fit.SwingSps);
        var movedS = ((double[])[_bins.FirstS, _bins.LastS]).Max(timeS => Math.Abs(repair.ToTrace(timeS) - timeS));
        return swingSps < SoundFibre.WanderShare * fit.MeanSps
            || (repair.MovesSpikes && (movedS < SoundFibre.LatencyS || IsDynamics() || IsPhase()));

        bool IsDynamics() => movedS < SoundFibre.DynamicsS
            && given.Fit?.Refit(given.Repair, tried.Used) is { } own
            && own.Model.Direction.Dot(fit.Model.Direction) > 0
            && fit.DistanceSps(bin => own.Rates[bin].PredictedSps) < swingSps / 3;

        bool IsPhase()
        {
            var unmoved = BinnedFit.Read(_bins, given.Repair, tried.Used, fit.Model.Sense);
            unmoved.Evaluate(fit.Model);
            var ofPhaseSps = 2 * double.SinPi(SoundFibre.PhaseCycles) * swingSps;
            return fit.DistanceSps(bin => unmoved[bin].PredictedSps) < ofPhaseSps
                && (fit.Model.Band.Hz > SoundFibre.NoiseHz || SineShares().Sum() > 0.5);
        }
    }

    /// <summary>How much of the spikes' time lies in each sine, and in the cycle at either end of it.</summary>
    private IEnumerable<double> SineShares() => _sines.Value.Select(sine => sine.Stretch).Select(sine =>
        Math.Min(sine.EndS + 1 / sine.Hz, _bins.LastS) - Math.Max(sine.StartS - 1 / sine.Hz, _bins.FirstS))
        .Select(seconds => Math.Max(0, seconds) / _bins.HeldS)
        .DefaultIfEmpty();
}
