using Rig.Models.Estimation;
using Rig.Models.Recordings;

namespace Rig.Models.Health;

/// <summary>
/// Watches a growing recording for signs that the electrode is losing the unit. Use it from one thread.
/// </summary>
public sealed class UnitHealth
{
    private const int BriefSlices = 13;
    private const double DriftShare = 0.15;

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
            _history.Add(Count(recording.Spikes, forecaster, _doneS));
        }

        var scatter = fit?.Noise?.Scatter.Sd ?? 1;
        var silent = IsSilent(recording, fit, last, scatter);
        if (Update(
            changes,
            nowS,
            HealthChange.Silent,
            silent,
            "The unit has fallen silent, and may be lost.",
            "The unit is firing again."))
        {
            _spikesAtSilence = last;
            _history.Clear();
        }

        var recent = _history.Last(SliceHistory.Slices);
        if (!silent && recent.Seconds > 0)
        {
            var noisy = HasFalseTriggers(recent);
            Update(
                changes,
                nowS,
                HealthChange.FalseTriggers,
                noisy,
                "False triggers are rising. Check the discriminator's threshold and the electrode.",
                "False triggers have subsided.");
            var drifted = !noisy && HasDrifted(recent, scatter);
            var how = recent.Seen > recent.Best ? "above" : "below";
            var drift = drifted ? $"The rate has drifted {how} the fit: {recent.Seen / recent.Seconds:F0} spikes/s, where it predicts {recent.Best / recent.Seconds:F0}." : "";
            Update(
                changes,
                nowS,
                HealthChange.RateDrift,
                drifted || (noisy && Has(HealthChange.RateDrift)),
                drift,
                "The rate agrees with the fit again.");
        }

        return changes;
    }

    private bool Has(string cause) => _problems.ContainsKey(cause);

    private bool Update(
        List<HealthChange> changes, double timeS, string cause, bool present, string onset, string recovery)
    {
        if (present ? !_problems.TryAdd(cause, onset) : !_problems.Remove(cause))
        {
            return false;
        }

        changes.Add(new HealthChange(timeS, cause, present, present ? onset : recovery));
        return true;
    }

    private SpikeCounts Count(SpikeTrain spikes, RateForecaster? forecaster, double fromS)
    {
        const double SliceS = SliceHistory.SliceS;
        var (first, end) = (spikes.IndexAtOrAfter(fromS), spikes.IndexAtOrAfter(fromS + SliceS));
        for (var spike = Math.Max(first, 1); spike < end; spike++)
        {
            NoteGap(spikes.EndsInterval(spike) ? _gapS : spikes.TimeS(spike));
        }

        if (fromS < _gapS)
        {
            _history.Clear();
        }

        if (fromS < _gapS || forecaster?.At(fromS + SliceS / 2) is not { } forecast)
        {
            return default;
        }

        var earlyShare = Math.Min(0.6, Math.Exp(-3 * forecaster.ScatterAt(forecast.BestSps)));
        var early = 0;
        for (var spike = Math.Max(first, 3); spike < end; spike++)
        {
            // Early against the fit and against the intervals before it, so that a clean rise in rate does not count.
            var beforeS = Math.Max(
                spikes.TimeS(spike - 1) - spikes.TimeS(spike - 2), spikes.TimeS(spike - 2) - spikes.TimeS(spike - 3));
            early += spikes.TimeS(spike)
                - spikes.TimeS(spike - 1) < earlyShare * Math.Min(beforeS, 1 / forecast.BestSps) ? 1 : 0;
        }

        return new SpikeCounts(
            SliceS, end - first, early, forecast.LowSps * SliceS, forecast.BestSps * SliceS, forecast.HighSps * SliceS);
    }

    private bool IsSilent(UnitRecording recording, FibreFit? fit, int lastSpike, double scatter)
    {
        const int SpikesToRecover = 8;
        var brief = _history.Last(BriefSlices);
        if (Has(HealthChange.Silent))
        {
            var firingSince = lastSpike - _spikesAtSilence >= SpikesToRecover
                && recording.Motion.EndS - recording.Spikes.TimeS(lastSpike - SpikesToRecover + 1) < 3;
            return !(firingSince && brief.Seen > 0.5 * brief.Best);
        }

        // A few stray triggers must not hide a loss.
        var isSparse = brief.Seconds > 1 && brief.Low > 14
            && brief.Seen < Math.Min(0.25 * brief.Low, brief.Low - 4.5 * scatter * Math.Sqrt(brief.Low));
        return isSparse || (lastSpike >= 0 && recording.Spikes.TimeS(lastSpike) >= _gapS && Silence.IsUnexplained(
            recording, fit, lastSpike, recording.Motion.EndS));
    }

    /// <summary>A problem ends only well inside the margin at which it began, so that it does not flicker.</summary>
    private double Margin(string cause) => Has(cause) ? 0.4 : 1;

    private bool HasFalseTriggers(SpikeCounts recent)
    {
        const double BaselineS = 3;
        var earlier = _history.Earlier;
        var usual = recent.Seconds * earlier.Early / Math.Max(earlier.Seconds, BaselineS);
        var allowed = 2 * recent.Seconds + 0.04 * recent.Seen + 4 * Math.Sqrt(2 * usual + 2);
        return Has(HealthChange.FalseTriggers)
            ? recent.Early > Margin(HealthChange.FalseTriggers) * allowed
            : earlier.Seconds >= BaselineS && recent.Early > usual + allowed;
    }

    private bool HasDrifted(SpikeCounts recent, double scatter)
    {
        if (recent.Seconds < 0.9 * SliceHistory.Slices * SliceHistory.SliceS)
        {
            return Has(HealthChange.RateDrift);
        }

        // False triggers add to the count, and a unit on its way to silence is reported as that.
        var allowed = Margin(HealthChange.RateDrift)
            * (DriftShare * recent.Best + 4 * (scatter + 0.1) * Math.Sqrt(recent.Best) + recent.Seconds);
        var brief = _history.Last(BriefSlices / 3);
        return recent.Seen - recent.Early > recent.High + allowed
            || (recent.Seen < recent.Low - allowed && (Has(HealthChange.RateDrift) || brief.Seen > 0.3 * brief.Low));
    }
}
