using Rig.Drivers.Calibration;
using Rig.Drivers.Devices;
using Rig.Drivers.Harp;
using Rig.Drivers.Voltage;
using Rig.Engine.Rigs;
using Rig.Simulation.Devices;

namespace Rig.Engine.Benches;

/// <summary>A rig's devices, open and on one clock. Virtual and real ones are alike from here on.</summary>
internal sealed record Bench(
    IRigClock Clock,
    ITable Table,
    IEncoder Encoder,
    IDiscriminator Discriminator,
    EncoderCalibration Calibration) : IDisposable
{
    public const long TickUs = 10_000;

    private long _nextTickUs;

    /// <summary>How long a silence may last before it is a fault.</summary>
    public long GiveUpUs { get; init; } = Microseconds.FromSeconds(SafetySettings.DefaultGiveUpS);

    /// <summary>Once it is true, nobody waits for the encoder to be read.</summary>
    public Func<bool>? IsSignalled { get; init; }

    public IStopButton? StopButton { get; init; }

    /// <summary>The virtual animal, if the spikes are its.</summary>
    public VirtualPreparation? Preparation { get; init; }

    /// <summary>Time waits for the run, so the run may wait for its fits and its disk.</summary>
    public bool IsVirtualTime { get; init; }

    /// <summary>The driver behind <see cref="Table"/>, with no axis reversed. Null if the table is virtual.</summary>
    public ITable? RealTable { get; init; }

    /// <summary>An animal may be on it, so its motion is confirmed and its pose is saved.</summary>
    public bool HasRealTable => RealTable is not null;

    /// <summary>What the devices share, which is closed after them.</summary>
    public IReadOnlyList<IDisposable> Shared { get; init; } = [];

    /// <summary>Each once, though it may have several roles. The table is first.</summary>
    public IEnumerable<IDevice> Devices =>
        new IDevice?[] { RealTable ?? Table, Encoder, Discriminator, StopButton }.OfType<IDevice>().Distinct();

    /// <summary>Null on an all-virtual rig, whose clock steps its devices.</summary>
    public VirtualDevices? VirtualDevices { get; init; }

    /// <summary>What the last tick brought.</summary>
    public SampleBuffer Samples { get; } = new();

    /// <summary>Null if the spikes come as pulses, with no trace.</summary>
    public VoltageDiscriminator? Voltage => Discriminator as VoltageDiscriminator;

    /// <summary>
    /// Every spike before this time has been found. It is now, unless the spikes come from a voltage trace.
    /// </summary>
    public long SpikesSettledUs => Voltage is { } voltage ? voltage.SettledUs ?? 0 : Clock.NowUs;

    /// <summary>Later spikes may still be on their way. Null for a discriminator that does not say.</summary>
    public long? SpikesWholeUntilUs =>
        Voltage is not null ? SpikesSettledUs : (Discriminator as HarpDevice)?.SpikesWholeUntilUs;

    public bool Simulated => Table.Info.Simulated || Encoder.Info.Simulated || Discriminator.Info.Simulated;

    /// <summary>
    /// The first fault of a device that safe motion needs. A stop button that cannot be read counts as pressed, and
    /// then its own fault is the cause.
    /// </summary>
    public DeviceFault? FaultOfMotion => StopButton is { WasPressed: true }
        ? StopButton.Fault ?? new DeviceFault("stop_button", "The stop button was pressed, or its wire is broken.")
        : Table.Fault ?? Encoder.Fault ?? (CanMoveWithoutSpikes ? null : Discriminator.Fault) ?? StopButton?.Fault;

    public DeviceFault? Fault => FaultOfMotion ?? Discriminator.Fault;

    /// <summary>The discriminator neither watches the table nor holds it.</summary>
    public bool CanMoveWithoutSpikes => !ReferenceEquals(Discriminator, Encoder) && Discriminator.HoldWire is null;

    /// <summary>The rig's own discriminator would not open, and a silent one stands in.</summary>
    public bool LacksDiscriminator { get; init; }

    /// <summary>Waits for the next tick and polls every device.</summary>
    public TableStatus Tick()
    {
        if (_nextTickUs == 0)
        {
            // From the first poll on, silence is for the hold machine to judge.
            Devices.ToList().ForEach(device => device.Link?.Supervise());
        }

        var nowUs = Clock.NowUs;
        _nextTickUs = (nowUs - _nextTickUs >= TickUs ? nowUs : _nextTickUs) + TickUs;
        Clock.SleepUntil(_nextTickUs);
        Samples.Clear();
        VirtualDevices?.StepTo(Clock.NowUs);
        Encoder.Poll(Samples);
        VirtualDevices?.Follow(Samples.Positions);
        if (!ReferenceEquals(Discriminator, Encoder))
        {
            Discriminator.Poll(Samples);
        }

        return Table.Poll();
    }

    /// <summary>Fresh samples from the encoder, at least this many.</summary>
    public List<EncoderSample> ReadEncoder(int count)
    {
        var samples = new List<EncoderSample>();
        Tick();
        var heardUs = Clock.NowUs;
        while (samples.Count < count)
        {
            if (IsSignalled?.Invoke() == true)
            {
                throw OpeningClock.Interruption();
            }

            if (FaultOfMotion is not null || Clock.NowUs - heardUs > GiveUpUs)
            {
                throw new DeviceException(FaultOfMotion?.Message
                    ?? $"The encoder on {Encoder.Info.Port} sends no samples. Check its cable, power and firmware.");
            }

            Tick();
            samples.AddRange(Samples.Positions);
            heardUs = Samples.Positions.Count > 0 ? Clock.NowUs : heardUs;
        }

        return samples;
    }

    /// <summary>
    /// Does slow work on another thread and goes on ticking, since a host that falls quiet trips the hardware's
    /// watchdog.
    /// </summary>
    /// <returns>The work's result, or the default if it was given up.</returns>
    public T? While<T>(Func<T> work, Action tick, Func<bool>? giveUp = null)
    {
        if (IsVirtualTime)
        {
            return work();
        }

        var task =
            Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        while (!task.IsCompleted && giveUp?.Invoke() != true)
        {
            tick();
        }

        return task.IsCompleted ? task.GetAwaiter().GetResult() : default;
    }

    /// <summary>The table goes first, while the acquisition board's watchdog is still fed.</summary>
    public void Dispose() => Close([.. Devices, .. Shared]);

    /// <summary>A driver that throws must not leave the others open.</summary>
    private static void Close(ReadOnlySpan<IDisposable> inOrder)
    {
        if (inOrder is not [var first, .. var rest])
        {
            return;
        }

        try
        {
            first.Dispose();
        }
        finally
        {
            Close(rest);
        }
    }
}
