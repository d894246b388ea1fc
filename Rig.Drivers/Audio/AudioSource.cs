using System.Collections.Concurrent;
using Rig.Drivers.Devices;
using Rig.Drivers.Voltage;
using Rig.Models.Aligning;

namespace Rig.Drivers.Audio;

/// <summary>
/// An electrode's trace from a sound card. The card's thread only stamps each block and queues it, and the polling
/// thread does the rest, so neither waits for the other.
/// </summary>
internal sealed class AudioSource : IVoltageSource, IDeviceLink
{
    public const float FullScaleCounts = 32_768;

    /// <summary>A sound server can take a couple of seconds to wake a sleeping input.</summary>
    private const long StartsWithinUs = 5_000_000;

    /// <summary>If nobody polls, later blocks are dropped. The clock then finds that they are missing.</summary>
    private const int MostQueuedBlocks = 6000;

    /// <summary>A backlog is worked off over several ticks, so that none is long.</summary>
    private const int MostSamplesAtOnce = SoundCard.SampleHz / 5;

    private readonly ISoundInput _input;
    private readonly AudioSection _section;
    private readonly IRigClock _rigClock;
    private readonly ConcurrentQueue<(short[] Electrode, float[] Sync, long ArrivalUs)> _blocks = new();
    private readonly PulseEdges _edgeFinder = new(SoundCard.SampleHz);
    private readonly List<double> _edges = [];

    /// <summary>Null once the pulses have been found where they belong.</summary>
    private StraySyncWatch? _straySync = new(SoundCard.SampleHz);
    private long _heardUs = -1;
    private long? _readUs;

    private AudioSource(ISoundInput input, AudioSection section, IRigClock clock)
    {
        (_input, _section, _rigClock) = (input, section, clock);
        Info = new DeviceInfo("audio", input.Name, $"sound input at {SampleHz / 1000} kHz", Simulated: false);
        Clock = new CardClock(SampleHz, section.SyncChannel is not null);
    }

    public DeviceInfo Info { get; }

    public DeviceFault? Fault { get; private set; }

    public IDeviceLink Link => this;

    public CardClock Clock { get; }

    public int SampleHz => SoundCard.SampleHz;

    public SourceHealth Health => new(BadBytes: 0, Clock.DriftPpm);

    public long? SilentSinceUs => Volatile.Read(ref _heardUs);

    public long WorstDelayUs { get; private set; }

    public string? Miswiring => !Clock.IsTimedByArrival || _straySync is not { HasFoundPulses: true } ? null
        : $"The electrode's channel, {_section.Channel}, carries the sync pulses, so they are counted as spikes and "
            + "no result can be used. Swap the two plugs, or correct `channel` and `sync_channel`. "
            + "Left is 0, and right is 1.";

    public string? TimingDoubt => !Clock.IsTimedByArrival || Miswiring is not null ? null
        : "Phase is uncertain: without sync pulses, the sound card's delay is unknown, and may be tenths of a second. "
            + "Do not use the lead or the phase. The direction may be wrong too. "
            + (_section.SyncChannel is not { } channel ? "Wire the sync line to the card, and give `sync_channel`."
                : Clock.Pulses.Sent == 0 ? "The encoder sends none. Check its firmware, or its sync output."
                : $"The encoder's pulses are not found on channel {channel}. Check the sync line's wire and level.");

    /// <summary>Starts the input, and waits for its first samples.</summary>
    /// <exception cref="DeviceException">None come. The input is then closed.</exception>
    public static AudioSource Open(ISoundInput input, AudioSection section, IRigClock clock)
    {
        var source = new AudioSource(input, section, clock);
        try
        {
            input.Start(source.Take);
            for (var endUs = clock.NowUs + StartsWithinUs; clock.NowUs <= endUs; clock.SleepUntil(clock.NowUs + 5000))
            {
                if (!source._blocks.IsEmpty)
                {
                    return source;
                }
            }

            throw new DeviceException(source.Silent().Message);
        }
        catch
        {
            input.Dispose();
            throw;
        }
    }

    public void Supervise()
    {
    }

    public void Read(IReadOnlyList<long> syncUs, List<short> samples, List<TimedStretch> timed)
    {
        _edges.Clear();
        for (var most = samples.Count + MostSamplesAtOnce; samples.Count < most && _blocks.TryDequeue(out var block);)
        {
            samples.AddRange(block.Electrode);
            _edgeFinder.Add(block.Sync, _edges);
            Clock.Arrive(block.Electrode.Length, block.ArrivalUs);
            _straySync?.Arrive(block.Electrode, block.ArrivalUs);
            WorstDelayUs = Math.Max(WorstDelayUs, block.ArrivalUs - _readUs ?? 0);
            _readUs = block.ArrivalUs;
        }

        Clock.Advance(_edges, syncUs, timed);
        _straySync = Clock.Pulses.Matched == 0 ? _straySync : null;
        _straySync?.Advance(syncUs);

        // An input that was unplugged only falls silent. The fault makes Rig open it afresh before the next run.
        if (_rigClock.NowUs - SilentSinceUs > StartsWithinUs)
        {
            Fault ??= Silent();
        }
    }

    public void Dispose() => _input.Dispose();

    private DeviceFault Silent() => new(
        "link_lost",
        $"The sound input '{Info.Port}' gives no samples. Check that it is plugged in, and that Rig may record.");

    private void Take(ReadOnlySpan<float> interleaved)
    {
        var (nowUs, channels) = (_rigClock.NowUs, _section.Channels);
        var electrode = new short[interleaved.Length / channels];
        var sync = new float[_section.SyncChannel is null ? 0 : electrode.Length];
        for (var i = 0; i < electrode.Length; i++)
        {
            var frame = interleaved.Slice(i * channels, channels);
            electrode[i] = short.CreateSaturating(MathF.Round(frame[_section.Channel] * FullScaleCounts));
            if (_section.SyncChannel is { } channel)
            {
                sync[i] = frame[channel];
            }
        }

        Volatile.Write(ref _heardUs, nowUs);
        if (_blocks.Count < MostQueuedBlocks)
        {
            _blocks.Enqueue((electrode, sync, nowUs));
        }
    }
}
