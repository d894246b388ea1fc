using Rig.Drivers.Devices;
using Rig.Drivers.Voltage;
using Rig.Models.Aligning;

namespace Rig.Drivers.Audio;

/// <summary>
/// Puts a sound card's samples on the rig clock. The samples between two sync pulses are timed once the second pulse
/// has come, since only then is it known that none was dropped. Without pulses they are timed by their arrival.
/// </summary>
internal sealed class CardClock(int sampleHz, bool hasSyncLine)
{
    /// <summary>Samples wait this long for a pulse, which allows for three or four that were missed.</summary>
    public const int PatienceS = 4;

    /// <summary>A USB card drops at least a millisecond. This and the drift below must add up to less.</summary>
    private const double JitterUs = 400;
    private const double UnlearntDrift = 250e-6;

    /// <summary>The estimate of drift starts as if this much time had passed with no drift.</summary>
    private const double DriftPriorUs = 2e6;

    /// <summary>A pulse is still recognised after a slip this large, since pulses are much further apart.</summary>
    private const double SmallSlipUs = 60_000;

    /// <summary>The card's latency is assumed to be the middle, give or take the range.</summary>
    private const double MiddleLatencyS = 0.5, LatencyRangeS = 0.7;

    private const int EdgesToLock = 3;
    private const int PulsesKept = 40;

    private readonly ArrivalClock _arrivals = new(sampleHz);
    private readonly Queue<SampleTime> _arrived = new();
    private readonly List<double> _edges = [];
    private readonly List<long> _pulsesUs = [];
    private readonly double _nominalUs = (double)Microseconds.PerSecond / sampleHz;
    private (double CardUs, double RigUs) _matched = (DriftPriorUs, DriftPriorUs);
    private SampleTime? _lastArrived;
    private SampleTime? _lastPulse;
    private SampleTime? _timed;
    private long _samples;
    private double _latencyUs;
    private bool _hasSlipped;
    private bool _hasNews;

    /// <summary>There is no sync line, or its pulses have not been found for a while.</summary>
    public bool IsTimedByArrival => !hasSyncLine || _samples - (_lastPulse?.Sample ?? 0) > PatienceS * sampleHz;

    /// <summary>How many pulses the encoder has sent, how many edges the card has heard, and how many agreed.</summary>
    public (long Sent, long Heard, long Matched) Pulses { get; private set; }

    /// <summary>From a pulse to its arrival through the card; null until one has been matched.</summary>
    public double? LatencyS => _lastPulse is null ? null : _latencyUs / Microseconds.PerSecond;

    /// <summary>Positive when the card's clock runs fast; null in the first seconds.</summary>
    public double? DriftPpm => _matched.CardUs < 5 * DriftPriorUs ? null
        : (_matched.CardUs - _matched.RigUs) / (_matched.RigUs - DriftPriorUs) * 1e6;

    public void Arrive(int samples, long arrivalUs)
    {
        _samples += samples;
        if (_arrivals.Arrive(_samples, arrivalUs) is { } time)
        {
            _arrived.Enqueue(time);
            _lastArrived = time;
        }
    }

    /// <summary>Appends the stretches whose times have become known.</summary>
    /// <param name="edges">Those newly heard on the sync channel, in samples.</param>
    /// <param name="pulsesUs">Those newly sent.</param>
    public void Advance(IReadOnlyList<double> edges, IReadOnlyList<long> pulsesUs, List<TimedStretch> timed)
    {
        Pulses = (Pulses.Sent + pulsesUs.Count, Pulses.Heard + edges.Count, Pulses.Matched);
        _edges.AddRange(edges);
        _pulsesUs.AddRange(pulsesUs);
        _hasNews |= edges.Count + pulsesUs.Count > 0;
        if (_hasNews && _lastArrived is not null)
        {
            _hasNews = false;
            _edges.RemoveAll(edge => edge < _samples - PatienceS * sampleHz);
            _pulsesUs.RemoveRange(0, Math.Max(0, _pulsesUs.Count - PulsesKept));
            while ((NextPulse() ?? AfterSmallSlip() ?? Lock()) is { } pulse)
            {
                Follow(pulse, timed);
            }
        }

        while (_arrived.TryPeek(out var time) && (IsTimedByArrival || time.Sample <= _timed?.Sample))
        {
            _arrived.Dequeue();
            if (!(time.Sample <= _timed?.Sample))
            {
                TimeUpTo(time with { TimeUs = time.TimeUs - _latencyUs }, timed);
            }
        }
    }

    /// <summary>The first whole sample after an edge.</summary>
    private SampleTime At(double edge, double pulseUs) =>
        new((long)Math.Ceiling(edge), pulseUs + (Math.Ceiling(edge) - edge) * _nominalUs);

    private bool Agree(SampleTime earlier, SampleTime later, double slackUs = JitterUs)
    {
        var spanUs = (later.Sample - earlier.Sample) * _nominalUs * _matched.RigUs / _matched.CardUs;
        return Math.Abs(later.TimeUs - earlier.TimeUs - spanUs) <= slackUs + UnlearntDrift * spanUs;
    }

    /// <summary>The first edge that falls where the last pulse says that a later pulse should.</summary>
    private SampleTime? NextPulse() => IsTimedByArrival || _lastPulse is not { } last ? null : _edges
        .SelectMany(edge => _pulsesUs.Select(pulseUs => At(edge, pulseUs)))
        .Where(time => Agree(last, time))
        .Cast<SampleTime?>()
        .FirstOrDefault();

    /// <summary>The very next edge, if it falls near the very next pulse.</summary>
    private SampleTime? AfterSmallSlip() => !IsTimedByArrival && _lastPulse is { } last && _edges is [var edge, ..]
        && _pulsesUs.FindIndex(pulseUs => pulseUs > last.TimeUs) is >= 0 and var next
        && Agree(last, At(edge, _pulsesUs[next]), SmallSlipUs)
            ? At(edge, _pulsesUs[next])
            : null;

    /// <summary>Finds the pulses afresh, by the pattern of the last few edges, and gives the first of those.</summary>
    private SampleTime? Lock()
    {
        var offsetS = (_lastArrived!.Value.TimeUs - _lastArrived.Value.Sample * _nominalUs) / Microseconds.PerSecond;
        var match = _edges.Count < EdgesToLock ? null : PulseMatch.Find(
            _edges.TakeLast(EdgesToLock).Select(edge => edge / sampleHz),
            _pulsesUs.Select(Microseconds.ToSeconds),
            (offsetS - MiddleLatencyS, LatencyRangeS));
        var times = match?.Pairs.ConvertAll(pair => At(pair.OtherS * sampleHz, pair.RigS * Microseconds.PerSecond));
        return times?.Count == EdgesToLock && times.Zip(times.Skip(1)).All(two => Agree(two.First, two.Second))
            ? times[0]
            : null;
    }

    private void Follow(SampleTime pulse, List<TimedStretch> timed)
    {
        if (_lastPulse is { } last && Agree(last, pulse))
        {
            _matched.CardUs += (pulse.Sample - last.Sample) * _nominalUs;
            _matched.RigUs += pulse.TimeUs - last.TimeUs;
        }

        // The latency is kept for when the pulses stop. It is measured on the first arrival after this pulse.
        var arrived = _arrived.FirstOrDefault(time => time.Sample >= pulse.Sample, _lastArrived!.Value);
        _latencyUs = arrived.TimeUs - (arrived.Sample - pulse.Sample) * _nominalUs - pulse.TimeUs;
        _edges.RemoveAll(edge => edge <= pulse.Sample + 1);
        _lastPulse = pulse;
        Pulses = Pulses with { Matched = Pulses.Matched + 1 };
        if (!(pulse.Sample <= _timed?.Sample))
        {
            TimeUpTo(pulse with { FollowsSlip = _timed is { } before && !Agree(before, pulse) }, timed);
        }
    }

    /// <summary>Time never runs back, so a sample that is timed too early becomes part of a longer stretch.</summary>
    private void TimeUpTo(SampleTime time, List<TimedStretch> timed)
    {
        var from = _timed ?? new SampleTime(0, time.TimeUs - time.Sample * _nominalUs);
        _hasSlipped |= time.FollowsSlip || time.TimeUs <= from.TimeUs;
        if (time.TimeUs > from.TimeUs + _nominalUs)
        {
            timed.Add(new((int)(time.Sample - from.Sample), from.TimeUs, time.TimeUs, _hasSlipped));
            (_timed, _hasSlipped) = (time, false);
        }
    }
}
