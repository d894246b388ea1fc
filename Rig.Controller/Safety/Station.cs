using Rig.Controller.Rigs;
using Rig.Controller.Terminal;
using Rig.Drivers.Devices;
using Rig.Models.Geometry;

namespace Rig.Controller.Safety;

/// <summary>A bench made ready to move: its encoder is calibrated, its pose is known to the turn, and it is supervised.</summary>
internal sealed record Station(Supervisor Supervisor, Operator Operator, PoseMemory? Memory) : IDisposable
{
    /// <param name="stated">Where the operator says the table is, turns included.</param>
    public static Station Take(Bench bench, RigFile rig, Pose? stated, Operator person)
    {
        RequireCalibration(bench, rig);
        if (rig.Table is null)
        {
            return new Station(new Supervisor(bench, rig, Pose.Level), person, null);
        }

        var path = PoseMemory.PathFor(rig, rig.Table);
        var pose = StartPose.Find(bench, rig, PoseMemory.Load(path), stated, person);
        var start = pose.IsLevel() ? Pose.Level : pose;
        var memory = bench.While(() => new PoseMemory(path, start), () => bench.Tick())!;
        if (memory.Fault is { } fault)
        {
            memory.Dispose();
            throw new DeviceException(fault.Message);
        }

        return new Station(new Supervisor(bench, rig, start, memory), person, memory);
    }

    public void Dispose() => Memory?.Dispose();

    private static void RequireCalibration(Bench bench, RigFile rig)
    {
        if (rig.Table is not null && rig.Encoder is null)
        {
            throw new BadInputException($"{rig.Source.Name}: a real table needs a real encoder, or nothing would watch it move. Name one under encoder.");
        }

        foreach (var axis in rig.Limits.Fitted)
        {
            if (bench.Calibration[axis] is null)
            {
                throw new BadInputException($"{rig.Source.Name}: the {axis.Name()} encoder is not calibrated. With the animal off, run `rig calibrate --rig {rig.Source.Name}`.");
            }
        }
    }
}
