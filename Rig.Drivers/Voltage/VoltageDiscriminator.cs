using System.Runtime.InteropServices;
using Rig.Drivers.Devices;
using Rig.Models.Discriminating;

namespace Rig.Drivers.Voltage;

/// <summary>
/// Runs the software discriminator on a source of voltage. It looks at each sample at once, for the displays, and
/// delivers a sample or a spike only when its time on the rig clock is known. Only the polling thread may use it.
/// </summary>
internal sealed class VoltageDiscriminator(IVoltageSource source) : IDiscriminator
{
    /// <summary>Some converters stop a little short of their last count.</summary>
    public const int ClippedCounts = 32_700;

    /// <summary>A warning stands this long after its cause, so that it does not flicker.</summary>
    private const int ClippingStandsS = 10;

    private const int FlatS = 1;

    private readonly SpikeDiscriminator _spikes = new(source.SampleHz);
    private readonly Discriminated _found = new();
    private readonly List<short> _untimed = [];
    private readonly List<TimedStretch> _fresh = [];

    /// <summary>The stretches that a spike or a slice may yet fall in, each with its first sample's number.</summary>
    private readonly List<(long First, TimedStretch Stretch)> _timed = [];
    private DeviceFault? _defect;
    private float[] _trace = [];
    private List<long> _heardUs = [];
    private long _timedSamples;
    private long _clippedUntil;
    private long _variedAt;
    private short _lastSample;
    private long _lastSpikeUs = long.MinValue;
    private long _lastPulseUs = long.MinValue;
    private double _sliceFromS;

    public IVoltageSource Source => source;

    public DeviceInfo Info => source.Info;

    public DeviceFault? Fault => _defect ?? source.Fault;

    public IDeviceLink? Link => source.Link;

    public DeviceLog? Log => source.Log;

    public SourceHealth Health => source.Health;

    /// <inheritdoc cref="SpikeDiscriminator.Window"/>
    public SpikeWindow? Window { get => _spikes.Window; set => _spikes.Window = value; }

    /// <summary>Every spike and sample before this time is delivered. Null until the source has a clock.</summary>
    public long? SettledUs { get; private set; }

    /// <summary>Roughly how far <see cref="TakeHeard"/> has come. Null until the source has a clock.</summary>
    public long? HeardUntilUs { get; private set; }

    /// <summary>Each cause of trouble with the trace, and its message while it stands.</summary>
    public (string Cause, string? Message)[] Warnings =>
    [
        ("clipping", ReadSamples >= _clippedUntil ? null
            : "The voltage is clipping, which bends the spikes' shapes. Turn down the amplifier or the input's level."),
        ("flat_trace", ReadSamples - _variedAt <= FlatS * source.SampleHz ? null
            : "The voltage is exactly flat, with no noise at all. Check that the input is not muted."),
        ("sync_on_electrode", source.Miswiring),
        ("phase_uncertain", source.TimingDoubt),
    ];

    private long ReadSamples => _timedSamples + _untimed.Count;

    /// <summary>The spikes that the last poll found, at rough times. They are only for the ear and the eye.</summary>
    public List<long> TakeHeard()
    {
        (var heardUs, _heardUs) = (_heardUs, []);
        return heardUs;
    }

    public DiscriminatorView View() => _spikes.View();

    /// <inheritdoc cref="SpikeDiscriminator.Forget"/>
    public void Forget() => _spikes.Forget();

    public void Poll(SampleBuffer into)
    {
        var (oldSamples, oldSpikes) = (_untimed.Count, _found.SpikesS.Count);
        _fresh.Clear();

        // A caller that does not clear its buffer offers the same pulses again.
        source.Read(into.SyncUs.FindAll(pulseUs => pulseUs > _lastPulseUs), _untimed, _fresh);
        _lastPulseUs = into.SyncUs.LastOrDefault(_lastPulseUs);
        Discriminate(CollectionsMarshal.AsSpan(_untimed)[oldSamples..]);
        foreach (var stretch in _fresh)
        {
            Deliver(stretch, into);
        }

        if (_timed.Count > 0)
        {
            _heardUs = [.. _found.SpikesS.Skip(oldSpikes).Select(RigUs)];
            HeardUntilUs = RigUs(_spikes.SettledS);
            DeliverFound(into);
        }
    }

    public void Dispose() => source.Dispose();

    private void Discriminate(ReadOnlySpan<short> samples)
    {
        _trace = _trace.Length < samples.Length ? new float[samples.Length] : _trace;
        for (var i = 0; i < samples.Length; i++)
        {
            _trace[i] = samples[i];
        }

        try
        {
            _spikes.Add(_trace.AsSpan(0, _defect is null ? samples.Length : 0), _found);
        }
        catch (Exception error)
        {
            // The table is polled after this, and must be watched to rest. The trace is still recorded.
            _defect ??= new DeviceFault("internal_error", $"The software discriminator failed: {error.Message}");
        }

        if (samples.ContainsAnyExceptInRange<short>(-ClippedCounts, ClippedCounts))
        {
            _clippedUntil = ReadSamples + ClippingStandsS * source.SampleHz;
        }

        if (samples.ContainsAnyExcept(_lastSample))
        {
            (_variedAt, _lastSample) = (ReadSamples, samples[^1]);
        }
    }

    private void Deliver(TimedStretch stretch, SampleBuffer into)
    {
        var (count, startUs, endUs, hasSlipped) = stretch;
        var due = (long)Math.Round((endUs - startUs) * source.SampleHz / Microseconds.PerSecond);
        var lost = hasSlipped ? Math.Max(0, due - count) : 0;
        short[] samples = [.. CollectionsMarshal.AsSpan(_untimed)[..count]];
        into.Voltage.Add(new VoltageBlock(startUs, endUs, samples) { HasSlipped = hasSlipped, Lost = lost });
        if (hasSlipped)
        {
            var cause = lost > 0 ? "samples lost" : "clock slipped";
            into.Gaps.Add(new(SampleKind.Spikes, (long)startUs, (long)endUs, null, 0, cause) { LostSamples = lost });
        }

        _untimed.RemoveRange(0, count);
        _timed.Add((_timedSamples, stretch));
        _timedSamples += count;
    }

    private void DeliverFound(SampleBuffer into)
    {
        var timedS = (double)_timedSamples / source.SampleHz;
        var spikes = _found.SpikesS.TakeWhile(spikeS => spikeS < timedS).ToList();
        _found.SpikesS.RemoveRange(0, spikes.Count);

        // Nobody knows on which side of a slip a spike fell, so the gap stands for the spikes of that stretch.
        foreach (var spikeS in spikes.Where(spikeS => !_timed[IndexAt(spikeS)].Stretch.HasSlipped))
        {
            _lastSpikeUs = Math.Max(RigUs(spikeS), _lastSpikeUs + 1);
            into.SpikeTimesUs.Add(_lastSpikeUs);
        }

        for (; _found.Slices is [var slice, ..] && slice.EndS <= timedS; _found.Slices.RemoveAt(0))
        {
            _sliceFromS = slice.EndS;
            into.Slices.Add(slice with
            {
                StartS = Microseconds.ToSeconds(RigUs(slice.StartS)),
                EndS = Microseconds.ToSeconds(RigUs(slice.EndS)),
            });
        }

        var settledS = Math.Min(_spikes.SettledS, timedS);
        SettledUs = RigUs(settledS);
        _timed.RemoveRange(0, IndexAt(Math.Min(settledS, _sliceFromS)));
    }

    private int IndexAt(double traceS) =>
        Math.Max(0, _timed.FindLastIndex(timed => timed.First <= traceS * source.SampleHz));

    /// <summary>Beyond the stretches that are known, it goes on at the nominal rate.</summary>
    private long RigUs(double traceS)
    {
        var (first, (count, startUs, endUs, _)) = _timed[IndexAt(traceS)];
        var sample = traceS * source.SampleHz - first;
        var within = Math.Clamp(sample, 0, count);
        var beyondUs = (sample - within) * Microseconds.PerSecond / source.SampleHz;
        return (long)Math.Round(startUs + (endUs - startUs) * within / count + beyondUs);
    }
}
