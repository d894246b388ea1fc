using Rig.Data.RunFolders;
using Rig.Drivers.Devices;
using Rig.Engine.Acquiring;
using Rig.Engine.Benches;
using Rig.Engine.Rigs;
using Rig.Models.Geometry;
using Rig.Models.Motion;

namespace Rig.Engine.Safety;

/// <summary>
/// The only way to move the table. It passes all motion through the limit check, watches each tick with the
/// safety monitor, and at the first fault stops the table and accepts no more.
/// </summary>
internal sealed class Supervisor
{
    private const long SettleUs = 100_000;

    private readonly RigLimits _limits;
    private readonly PoseDecoder _decoder;
    private readonly SafetyMonitor _monitor;
    private readonly PoseMemory? _memory;
    private readonly Pose _start;

    /// <param name="start">Where the table is, turns included.</param>
    public Supervisor(Bench bench, RigFile rig, Pose start, PoseMemory? memory = null)
    {
        (Bench, _start, _memory, Planned) = (bench, start, memory, start);

        // A table found outside its travel must be able to come back.
        _limits = new RigLimits(Including(rig.Limits.Pitch, start.PitchDeg), Including(rig.Limits.Roll, start.RollDeg), rig.Limits.Sled is { } sled ? Including(sled, start.SledM) : null);
        _decoder = new PoseDecoder(bench.Calibration, bench.Encoder.Bits, start);
        _monitor = new SafetyMonitor(_limits, rig.Safety, Pose.PerAxis(axis => bench.Calibration[axis]?.UnitsPerCount ?? 0), bench.Clock.NowUs);
        bench.Table.Engage(start);
        bench.VirtualDevices?.Engage(start, bench.Encoder.Bits);
        Table = new TableStatus(TableState.Idle, start, 0);
    }

    public Bench Bench { get; }

    /// <summary>What the last tick measured, on the rig clock.</summary>
    public List<PositionRow> Positions { get; } = [];

    public TableStatus Table { get; private set; }

    /// <summary>An axis that is being calibrated is taken to be where it was told.</summary>
    public Pose Measured => Pose.PerAxis(axis => Bench.Calibration[axis] is null ? Table.Commanded[axis] : (_monitor.Measured ?? _start)[axis]);

    /// <summary>The pose to warn of. After a fault it may be the encoder that is wrong, so both witnesses must say level.</summary>
    public Pose PoseToWarnOf => Fault is not null && Measured.IsLevel() ? Table.Commanded : Measured;

    /// <summary>Where the queued motion ends.</summary>
    public Pose Planned { get; private set; }

    public DeviceFault? Fault { get; private set; }

    /// <summary>When the stop for <see cref="Fault"/> was commanded.</summary>
    public long FaultUs { get; private set; }

    public void Tick()
    {
        Table = Bench.Tick();
        Positions.Clear();
        foreach (var sample in Bench.Samples.Positions)
        {
            Positions.Add(_decoder.Decode(sample));
        }

        var monitored = _monitor.Check(Bench.Clock.NowUs, Table.Commanded, Positions);
        if ((Bench.Fault ?? monitored ?? _memory?.Fault) is { } fault)
        {
            Trip(fault);
        }

        // A controller that has failed no longer knows where the table is.
        _memory?.Remember(Bench.Table.Fault is null ? Table.Commanded : Measured, moving: Table.State is TableState.Moving or TableState.Braking);
    }

    /// <summary>Queues motion that starts where the queue ends. Motion that breaks a limit is a fault.</summary>
    public void Move(Trajectory trajectory)
    {
        var jump = (trajectory.Start - Planned).Abs();
        var violation = jump.PitchDeg + jump.RollDeg + jump.SledM < 1e-3 ? LimitCheck.Violation(trajectory.Envelope, _limits) : "it does not start where the table is";
        if (violation is not null)
        {
            Trip(new DeviceFault("limit_check", $"A move was refused: {violation}."));
        }

        if (Fault is null)
        {
            Bench.Table.Enqueue(trajectory);
            Planned = trajectory.End;
            Table = Table with { State = Table.State == TableState.Idle ? TableState.Moving : Table.State, RemainingS = Table.RemainingS + trajectory.DurationS };
        }
    }

    /// <summary>Takes the measured pose of an idle table for the commanded one.</summary>
    public void Reengage()
    {
        Bench.Table.Engage(Planned = Measured);
        Table = Table with { Commanded = Planned };
    }

    public void TripIfOverdue(double plannedS, double elapsedS)
    {
        if (elapsedS > 1.5 * plannedS + 5)
        {
            Trip(new DeviceFault("move_timeout", $"A move has not ended long after its planned {plannedS:F1} s. Run `rig doctor` to check the controller."));
        }
    }

    /// <summary>Takes the pose of an idle table as the end of its queue, after a queue that ran out at speed has ended on a ramp.</summary>
    public void AcceptStop() => Planned = Table.Commanded;

    /// <summary>Does slow work while the watch goes on.</summary>
    public T While<T>(Func<T> work) => Bench.While(work, Tick)!;

    public void ThrowIfFaulted()
    {
        if (Fault is { } fault)
        {
            throw new DeviceException(fault.Message);
        }
    }

    public void Pause() => Bench.Table.Pause();

    public void Resume()
    {
        if (Fault is null)
        {
            Bench.Table.Resume();
        }
    }

    /// <summary>Stops the table for a reason found elsewhere, such as a full disk. Only the first fault is kept.</summary>
    public void Trip(DeviceFault fault)
    {
        if (Fault is null)
        {
            Bench.Table.Stop();
            (Fault, FaultUs) = (fault, Bench.Clock.NowUs);
        }
    }

    /// <summary>Stops on a ramp and goes on ticking until the table has settled, or for as long as that could take.</summary>
    public void StopAndSettle(Action? afterTick = null)
    {
        if (Fault is null && Table.State != TableState.Idle)
        {
            Bench.Table.Stop();
        }

        var brakingS = _limits.Fitted.ToArray().Max(axis => _limits[axis].MaxSpeed / _limits[axis].MaxAcceleration);
        var deadlineUs = Bench.Clock.NowUs + Microseconds.FromSeconds(Math.Min(brakingS, 10) + 1.5);
        for (var busyUs = Bench.Clock.NowUs; Bench.Clock.NowUs < Math.Min(busyUs + SettleUs, deadlineUs);)
        {
            Tick();
            afterTick?.Invoke();
            busyUs = Table.State == TableState.Idle && Bench.Table.Fault is null ? busyUs : Bench.Clock.NowUs;
        }

        // Rounding to whole steps may have left it a hair past a limit.
        Planned = Pose.PerAxis(axis => Math.Clamp(Table.Commanded[axis], _limits[axis].Min, _limits[axis].Max));
        if (Table.State != TableState.Idle)
        {
            Trip(new DeviceFault("no_stop", "The table did not confirm that it has stopped. Use the emergency stop if it is still moving."));
        }
    }

    private static AxisLimits Including(AxisLimits limits, double value) =>
        limits with { Min = Math.Min(limits.Min, value), Max = Math.Max(limits.Max, value) };
}
