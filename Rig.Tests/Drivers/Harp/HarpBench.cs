using Rig.Drivers.Devices;
using Rig.Drivers.Harp;
using Rig.Drivers.Serial;
using Rig.Simulation;
using Rig.Simulation.Harp;
using Rig.Simulation.Wire;

namespace Rig.Tests.Drivers.Harp;

/// <summary>
/// An emulated board on a virtual cable, fed with a steady neuron and with counts that spell out the true time.
/// </summary>
internal sealed class HarpBench
{
    public const string Port = "/dev/ttyBENCH";
    public const int RollCount = 300;
    public const int SledCount = 700;

    private long _nextSpikeUs = 1234;

    public HarpBench(HarpEmulator board)
    {
        Board = board;
        Clock.Stepped += Feed;
        Link = new VirtualLink(Port, board, Clock);
    }

    public VirtualClock Clock { get; } = new();

    public HarpEmulator Board { get; }

    public VirtualLink Link { get; }

    public HarpDevice Device { get; private set; } = null!;

    public SampleBuffer Got { get; } = new();

    /// <summary>The true times of the spikes since the board was opened.</summary>
    public List<long> Fired { get; } = [];

    /// <summary>Null for a silent neuron.</summary>
    public long? IntervalUs { get; set; } = 7321;

    /// <summary>Replaces the counts that spell out the time.</summary>
    public Func<long, int>? PitchCount { get; init; }

    public static HarpBench Opened(HarpProfile profile = HarpProfile.Uno) =>
        new HarpBench(new HarpEmulator(profile)).Open();

    /// <summary>The bridge of a genuine Uno flushes about every 4 ms.</summary>
    public HarpBench OpenOverUsb(int seed, long flushUs = 4096) => Open(null, new UsbLink(Link, Clock, flushUs, seed));

    public HarpBench Open(HarpOptions? options = null, ISerialLink? through = null)
    {
        Device = HarpDevice.Open(through ?? Link, Clock, options ?? new HarpOptions());
        Fired.Clear();
        return this;
    }

    public void Run(double seconds)
    {
        for (var endUs = Clock.NowUs + Microseconds.FromSeconds(seconds); Clock.NowUs < endUs;)
        {
            Clock.SleepUntil(Clock.NowUs + 10_000);
            Device.Poll(Got);
        }
    }

    public void Wait(double seconds) => Clock.SleepUntil(Clock.NowUs + Microseconds.FromSeconds(seconds));

    /// <summary>How far a sample's time is from the true time that its pitch count spells.</summary>
    public long ErrorUs(EncoderSample sample) =>
        (long)Math.IEEERemainder(
            sample.TimeUs - (sample.PitchCount * Board.SamplePeriodUs), 1024 * Board.SamplePeriodUs);

    /// <summary>How far a time is from the nearest true spike.</summary>
    public long SpikeErrorUs(long timeUs)
    {
        var index = Fired.BinarySearch(timeUs);
        return index >= 0 ? 0 : Fired.Skip(~index - 1).Take(2).Select(firedUs => timeUs - firedUs).MinBy(Math.Abs);
    }

    private void Feed(long nowUs)
    {
        if (nowUs % Board.SamplePeriodUs == 0)
        {
            var pitchCount = PitchCount?.Invoke(nowUs) ?? (int)(nowUs / Board.SamplePeriodUs % 1024);
            Board.AddSample(new EncoderSample(nowUs, pitchCount, RollCount, SledCount));
        }

        for (; _nextSpikeUs <= nowUs; _nextSpikeUs += IntervalUs ?? 1000)
        {
            if (IntervalUs is not null)
            {
                Board.AddSpike(_nextSpikeUs);
                Fired.Add(_nextSpikeUs);
            }
        }
    }
}
