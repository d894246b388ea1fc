using Rig.Drivers.Devices;
using Rig.Models.Geometry;
using Rig.Models.Motion;

namespace Rig.Drivers.Grbl;

public sealed partial class GrblTable : ISetupCheck
{
    IEnumerable<SetupFact> ISetupCheck.Facts(RigLimits limits) => limits.Axes.Select(Resolution);

    IEnumerable<SetupProblem> ISetupCheck.SetupProblems() =>
        Problems.Select(problem => new SetupProblem(problem.Fatal, problem.ToString()));

    string? ISetupCheck.WhyUnplayable(Trajectory motion) => Settings.FloorViolation(motion);

    private SetupFact Resolution(Axis axis)
    {
        var motor = Settings.Motors.Of(axis);
        var steps = Settings.StepsPerUnit.OnMotor(motor);
        var floor = Settings.SpeedFloor[axis];
        var unit = axis.Turns() ? "degree" : "millimetre";
        return new SetupFact(
            axis.Name(),
            $"{axis.Name()}: {steps:G6} steps a {unit}, speed floor {floor:G2} {axis.Unit()}/s, "
                + $"motor {Motors.Letters[motor]}",
            new Dictionary<string, double> { ["steps_per_unit"] = steps, ["speed_floor"] = floor });
    }
}
