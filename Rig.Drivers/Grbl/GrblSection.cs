using Rig.Drivers.Devices;
using Rig.Drivers.Sections;
using Rig.Models.Motion;

namespace Rig.Drivers.Grbl;

/// <summary><c>table: {driver: grbl}</c>.</summary>
internal sealed record GrblSection : TableSection
{
    public static readonly string[] Keys = ["port", "baud"];

    internal override (double FastestHz, string Why)? Pace =>
        (10, "GRBL is sent straight moves of about 25 ms, and a cycle needs four");

    public static GrblSection Read(ISettings keys) => new() { Serial = SerialSection.Read(keys, GrblTable.Baud) };

    public override ITable Open(DeviceContext context) =>
        GrblTable.Open(context.Port(Serial!), context.Clock, context.Limits);

    internal override string? Problem(IReadOnlyList<DeviceSection> others, RigLimits limits) =>
        others.Any(other => Serial!.IsSamePort(other.Serial))
            ? $"the table and a Harp board are both on {Serial!.Port}. "
                + "They are separate boards: give each its own port."
            : new Motors(limits.Axes).Shortage;
}
