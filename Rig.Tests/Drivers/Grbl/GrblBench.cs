using System.Buffers;
using System.Text;
using Rig.Drivers.Devices;
using Rig.Drivers.Grbl;
using Rig.Models.Geometry;
using Rig.Models.Motion;
using Rig.Simulation;
using Rig.Simulation.Grbl;
using Rig.Simulation.Wire;

namespace Rig.Tests.Drivers.Grbl;

/// <summary>The real driver and the emulator in virtual time, with a tap on the wire between them.</summary>
internal sealed class GrblBench : IWireDevice
{
    public static readonly RigLimits WithSled = RigLimits.Default with { Sled = new(-0.3, 0.3, 0.65, 3) };

    private readonly Queue<(long DueUs, byte[] Bytes)> _inFlight = new();
    private GrblTable? _table;

    public GrblBench(RigLimits? limits = null, Pose start = default, GrblEmulator? board = null)
    {
        Limits = limits ?? RigLimits.Default;
        Board = board ?? new GrblEmulator(Limits, start);
        Link = new VirtualLink("/dev/table", this, Clock);
        Wait(0.01);
    }

    public RigLimits Limits { get; }

    public VirtualClock Clock { get; } = new();

    public GrblEmulator Board { get; }

    public VirtualLink Link { get; }

    /// <summary>Opened and engaged on first use.</summary>
    public GrblTable Table => _table ?? Open();

    public StringBuilder Sent { get; } = new();

    public Func<string, string> Garble { get; set; } = text => text;

    /// <summary>How fast the board's clock runs against the host's.</summary>
    public double ClockRate { get; init; } = 1;

    public long LatencyUs { get; set; }

    public TableStatus Status { get; private set; }

    /// <summary>The most by which <see cref="TableStatus.Commanded"/> has differed from the motors, per axis.</summary>
    public Pose WorstError { get; private set; }

    public bool WasResetInMotion { get; private set; }

    public double NowS => Microseconds.ToSeconds(Clock.NowUs);

    public GrblTable Open()
    {
        _table = GrblTable.Open(Link, Clock, Limits);
        _table.Engage(Board.Pose);
        return _table;
    }

    public MoveTrajectory Move(Pose to, double speed = 25, Pose? from = null) =>
        new(from ?? Table.Poll().Commanded, to, new Pose(speed, speed, 0.63), Limits);

    /// <summary>Another program's turn on the port.</summary>
    public void Tell(string text, double thenWaitS)
    {
        Board.Receive(Encoding.Latin1.GetBytes(text));
        Wait(thenWaitS);
        while (_table is null && Link.TryRead(out _))
        {
        }
    }

    /// <summary>Time passes and nobody polls.</summary>
    public void Wait(double seconds) => Clock.SleepUntil(Clock.NowUs + Microseconds.FromSeconds(seconds));

    public void Run(double seconds)
    {
        var endS = NowS + seconds;
        RunUntil(() => NowS >= endS);
    }

    public double RunUntil(TableState state) => RunUntil(() => Status.State == state);

    /// <summary>Polls each 10 ms, and returns the seconds that it took.</summary>
    public double RunUntil(Func<bool> done)
    {
        var (table, startS) = (Table, NowS);
        do
        {
            Wait(0.01);
            Status = table.Poll();
            var error = (Status.Commanded - Board.Pose).Abs();
            WorstError = Pose.PerAxis(axis => Math.Max(WorstError[axis], error[axis]));
            Assert.True(NowS - startS < 300, $"Still {Status} with {table.Fault}.");
        }
        while (!done());
        return NowS - startS;
    }

    public double Play(Trajectory trajectory)
    {
        Table.Enqueue(trajectory);
        return RunUntil(TableState.Idle);
    }

    public void AssertHealthy(double toleranceDeg = 0.15, double toleranceM = 0.004)
    {
        Assert.Null(Table.Fault);
        Assert.False(WasResetInMotion);
        Assert.True(
            Math.Max(WorstError.PitchDeg, WorstError.RollDeg) < toleranceDeg && WorstError.SledM < toleranceM,
            $"Commanded was off by {WorstError}.");
    }

    public void AssertAt(Pose expected) =>
        Assert.True((Board.Pose - expected).ToMachine().Length < 0.015, $"At {Board.Pose}, not {expected}.");

    public void Receive(ReadOnlySpan<byte> fromHost)
    {
        var text = Encoding.Latin1.GetString(fromHost);
        Sent.Append(text);
        _inFlight.Enqueue((Clock.NowUs + LatencyUs, Encoding.Latin1.GetBytes(Garble(text))));
    }

    public void Advance(long nowUs, IBufferWriter<byte> toHost)
    {
        while (_inFlight.TryPeek(out var next) && next.DueUs <= nowUs)
        {
            WasResetInMotion |= Board.IsMoving && next.Bytes.Contains(GrblRealtime.Reset);
            Board.Receive(_inFlight.Dequeue().Bytes);
        }

        Board.Advance((long)(nowUs * ClockRate), toHost);
    }
}
