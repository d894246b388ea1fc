using Rig.Models.Estimation;
using Rig.Models.Estimation.Fitting;
using Rig.Models.Estimation.Forecasting;
using Rig.Models.Recordings;

namespace Rig.Models.Health;

/// <summary>
/// Watches a growing recording for signs that the electrode is losing the unit. Use it from one thread.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class UnitHealth
{
    /// <summary>Few enough to notice a loss within two seconds.</summary>
    private const int BriefSlices = 13;

    /// <summary>The share of its predicted rate by which a healthy unit may stray, chance aside.</summary>
    private const double DriftShare = 0.15;

    /// <summary>How many standard deviations a count must stray by, to be no chance.</summary>
    private const double SparseSds = 4.5, DriftSds = 4, EarlySds = 4;

    /// <summary>A problem ends only within this share of the margin at which it began, lest it flicker.</summary>
    private const double RecoveryShare = 0.4;

    private const string FellSilent = "The unit has fallen silent, and may be lost.";
    private const string TriggersRising =
        "False triggers are rising. Check the discriminator's threshold and the electrode.";

    private readonly SliceHistory _history = new();
    private readonly Dictionary<string, string> _problems = [];
    private double _doneS = double.NegativeInfinity;
    private double _gapS = double.NegativeInfinity;
    private int _spikesAtSilence;

    /// <summary>The messages of the problems that have begun and not ended.</summary>
    public IReadOnlyCollection<string> Warnings => _problems.Values;

    /// <summary>Spikes up to this time may have been dropped, so their absence says nothing of the unit.</summary>
    public void NoteGap(double timeS) => _gapS = Math.Max(_gapS, timeS);

    /// <summary>
    /// Looks at what is new since the last call. The cost does not depend on the length of the recording.
    /// </summary>
    /// <param name="estimate">The latest, which may be unidentified and some seconds old.</param>
    public IReadOnlyList<HealthChange> Check(UnitRecording recording, VectorEstimate? estimate)
    {
        var (changes, nowS) = (new List<HealthChange>(), recording.Motion.EndS);
        var last = recording.Spikes.IndexAtOrAfter(nowS) - 1;
        if (last + 1 < recording.Spikes.Count && last >= 0 && !recording.Spikes.EndsInterval(last + 1))
        {
            NoteGap(recording.Spikes.TimeS(last + 1));
        }

        var fit = estimate?.Forecaster;
        var forecaster = fit?.Noise is null ? null : new RateForecaster(fit, recording.Motion);
        _doneS = Math.Max(_doneS, Math.Max(recording.Motion.StartS, nowS - SliceHistory.Slices * SliceHistory.SliceS));
        for (; _doneS + SliceHistory.SliceS <= nowS + 1e-9; _doneS += SliceHistory.SliceS)
        {
            _history.Add(Count(recording.Spikes, recording.Motion, forecaster, _doneS));
        }

        var scatter = fit?.Noise?.Scatter.Sd ?? 1;
        var silent = IsSilent(recording, fit, last, scatter);
        if (Update(HealthChange.Silent, silent, FellSilent, "The unit is firing again."))
        {
            _spikesAtSilence = last;
            _history.Clear();
        }

        var recent = _history.Last(SliceHistory.Slices);
        if (!silent && recent.Seconds > 0)
        {
            var noisy = HasFalseTriggers(recent);
            Update(HealthChange.FalseTriggers, noisy, TriggersRising, "False triggers have subsided.");

            // False triggers hide whether the rate has drifted, so that verdict stands until they subside.
            var drifted = noisy ? Has(HealthChange.RateDrift) : HasDrifted(recent, scatter);
            var onset = drifted ? Drifted(recent) : "";
            Update(HealthChange.RateDrift, drifted, onset, "The rate agrees with the fit again.");
        }

        return changes;

        bool Update(string cause, bool present, string onset, string recovery)
        {
            var hasChanged = present ? _problems.TryAdd(cause, onset) : _problems.Remove(cause);
            if (hasChanged)
            {
                changes.Add(new HealthChange(nowS, cause, present, present ? onset : recovery));
            }

            return hasChanged;
        }
    }

    private static string Drifted(SpikeCounts recent) =>
        $"The rate has drifted {(recent.Seen > recent.Best ? "above" : "below")} the fit: "
        + $"{recent.Seen / recent.Seconds:F0} spikes/s, where it predicts {recent.Best / recent.Seconds:F0}.";

    private bool Has(string cause) => _problems.ContainsKey(cause);

    private SpikeCounts Count(SpikeTrain spikes, MotionTrack motion, RateForecaster? forecaster, double fromS)
    {
        const double SliceS = SliceHistory.SliceS;
        var (first, end) = (spikes.IndexAtOrAfter(fromS), spikes.IndexAtOrAfter(fromS + SliceS));
        for (var spike = Math.Max(first, 1); spike < end; spike++)
        {
            if (!spikes.EndsInterval(spike))
            {
                NoteGap(spikes.TimeS(spike));
            }
        }

        if (fromS < _gapS)
        {
            _history.Clear();
        }

        if (fromS < _gapS || forecaster?.At(fromS + SliceS / 2) is not { } forecast)
        {
            return default;
        }

        // Under quick motion the rate changes from one interval to the next, so an early spike says nothing.
        var early = motion.HasQuickMotion(fromS, fromS + SliceS)
            ? 0
            : CountEarly(spikes, first, end, forecast.BestSps, forecaster.ScatterAt(forecast.BestSps));
        return new SpikeCounts(
            SliceS, end - first, early, forecast.LowSps * SliceS, forecast.BestSps * SliceS, forecast.HighSps * SliceS);
    }

    /// <summary>
    /// Counts spikes that are early both for the fit and for the two intervals before, so that a true rise in rate does
    /// not count.
    /// </summary>
    private static int CountEarly(SpikeTrain spikes, int first, int end, double predictedSps, double scatter)
    {
        const double LargestShare = 0.6, Sds = 3;
        var earlyShare = Math.Min(LargestShare, Math.Exp(-Sds * scatter));
        var early = 0;
        for (var spike = Math.Max(first, 3); spike < end; spike++)
        {
            var beforeS = Math.Max(IntervalS(spike - 1), IntervalS(spike - 2));
            early += IntervalS(spike) < earlyShare * Math.Min(beforeS, 1 / predictedSps) ? 1 : 0;
        }

        return early;

        double IntervalS(int spike) => spikes.TimeS(spike) - spikes.TimeS(spike - 1);
    }

    private bool IsSilent(UnitRecording recording, FibreFit? fit, int lastSpike, double scatter)
    {
        var brief = _history.Last(BriefSlices);
        if (Has(HealthChange.Silent))
        {
            return !HasReturned(recording, lastSpike, brief);
        }

        // A few stray triggers must not hide a loss.
        const double LeastS = 1, FewestExpected = 14, SparseShare = 0.25;
        var sparse = Math.Min(SparseShare * brief.Low, brief.Low - SparseSds * scatter * Math.Sqrt(brief.Low));
        if (brief.Seconds > LeastS && brief.Low > FewestExpected && brief.Seen < sparse)
        {
            return true;
        }

        var isAfterGap = lastSpike >= 0 && recording.Spikes.TimeS(lastSpike) >= _gapS;
        return isAfterGap && UnexplainedSilence.Follows(recording, fit, lastSpike, recording.Motion.EndS);
    }

    private bool HasReturned(UnitRecording recording, int lastSpike, SpikeCounts brief)
    {
        const int Spikes = 8;
        const double WithinS = 3, ShareOfPredicted = 0.5;
        return lastSpike - _spikesAtSilence >= Spikes
            && recording.Motion.EndS - recording.Spikes.TimeS(lastSpike - Spikes + 1) < WithinS
            && brief.Seen > ShareOfPredicted * brief.Best;
    }

    private bool HasFalseTriggers(SpikeCounts recent)
    {
        const double BaselineS = 3, AllowedPerS = 2, AllowedShare = 0.04;
        var earlier = _history.Earlier;
        var usual = recent.Seconds * earlier.Early / Math.Max(earlier.Seconds, BaselineS);
        var allowed = AllowedPerS * recent.Seconds + AllowedShare * recent.Seen + EarlySds * Math.Sqrt(2 * usual + 2);
        return Has(HealthChange.FalseTriggers)
            ? recent.Early > RecoveryShare * allowed
            : earlier.Seconds >= BaselineS && recent.Early > usual + allowed;
    }

    private bool HasDrifted(SpikeCounts recent, double scatter)
    {
        const double FullShare = 0.9, ExtraScatter = 0.1, AllowedSps = 1, FadingShare = 0.3;
        var hadDrifted = Has(HealthChange.RateDrift);
        if (recent.Seconds < FullShare * SliceHistory.Slices * SliceHistory.SliceS)
        {
            return hadDrifted;
        }

        var chance = DriftSds * (scatter + ExtraScatter) * Math.Sqrt(recent.Best);
        var margin = DriftShare * recent.Best + chance + AllowedSps * recent.Seconds;
        var allowed = hadDrifted ? RecoveryShare * margin : margin;

        // False triggers add to the count, and a unit on its way to silence is reported as that.
        var latest = _history.Last(BriefSlices / 3);
        var isFading = !hadDrifted && !(latest.Seen > FadingShare * latest.Low);
        return recent.Seen - recent.Early > recent.High + allowed || (recent.Seen < recent.Low - allowed && !isFading);
    }
}
