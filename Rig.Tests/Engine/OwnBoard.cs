using Rig.Drivers.Devices;
using Rig.Drivers.Sections;
using Rig.Models.Geometry;
using Rig.Models.Motion;
using Rig.Simulation.Devices;

namespace Rig.Tests.Engine;

/// <summary>A lab's table, which is its own encoder too. It uses only what is public.</summary>
internal sealed class OwnBoard(DeviceContext context) : ITable, IEncoder
{
    public const string Calibration = "{zero: 32768, scale: 0.02, wraps: false}";

    private const long SamplePeriodUs = 2000;

    private readonly VirtualTable _motors = new(context.Limits);
    private long _nowUs = context.Clock.NowUs;
    private Pose _pose;

    /// <summary>The pitch past which it cannot turn.</summary>
    public double JamDeg { get; init; } = double.PositiveInfinity;

    /// <summary>It reports where it is as where it was told to be, as a closed-loop controller may.</summary>
    public bool HidesJam { get; init; }

    public int Stops { get; private set; }

    public int Closings { get; private set; }

    public Pose Motors => _motors.Motors;

    public DeviceInfo Info { get; } = new("own", null, "a lab's board", Simulated: false);

    public DeviceFault? Fault => null;

    public SourceHealth Health => default;

    public int Bits => 16;

    public void Engage(Pose measured) => _motors.Engage(measured);

    public void Enqueue(Trajectory trajectory) => _motors.Enqueue(trajectory);

    public void Pause() => _motors.Pause();

    public void Resume() => _motors.Resume();

    public void Stop()
    {
        Stops++;
        _motors.Stop();
    }

    public TableStatus Poll() => HidesJam ? _motors.Poll() with { Commanded = _pose } : _motors.Poll();

    public void Poll(SampleBuffer into)
    {
        for (; _nowUs + SamplePeriodUs <= context.Clock.NowUs; _nowUs += SamplePeriodUs)
        {
            _motors.Step();
            _motors.Step();
            _pose = Motors with { PitchDeg = Math.Min(Motors.PitchDeg, JamDeg) };
            into.Positions.Add(new EncoderSample(_nowUs + SamplePeriodUs, Count(_pose.PitchDeg), Count(_pose.RollDeg)));
        }
    }

    public void Dispose() => Closings++;

    private static int Count(double degrees) => 32768 + (int)Math.Round(degrees / 0.02);
}
