using Rig.Drivers.Calibration;
using Rig.Models.Geometry;
using Rig.Models.Motion;
using Rig.Simulation.Devices;

namespace Rig.Controller.Rigs;

/// <summary>The slack allowed to what is measured. The sled's two tolerances are in metres.</summary>
internal sealed record SafetySettings(Pose FollowingError, Pose TravelMargin, double SpeedMargin, double SpeedWindowS, double StaleS, double? MaxInvertedS);

/// <summary>A rig file, read. A device that is null is virtual.</summary>
internal sealed record RigFile(SourceFile Source, string Description, SafetySettings Safety, VirtualRigSettings Virtual)
{
    public RigLimits Limits => Virtual.Limits;

    public HeadMount Mount => Virtual.Mount;

    public GrblSection? Table { get; init; }

    public EncoderSection? Encoder { get; init; }

    public DiscriminatorSection? Discriminator { get; init; }

    public int? StopButtonPin { get; init; }

    public bool IsAllVirtual => Table is null && Encoder is null && Discriminator is null && StopButtonPin is null;
}

internal sealed record SerialSection(string Port, int Baud);

/// <param name="PoseFile">Where the unwrapped pose is saved; null for the default place.</param>
internal sealed record GrblSection(SerialSection Serial, string? PoseFile);

/// <param name="Channels">The ADC channel of each axis, in the order of <see cref="Axis"/>.</param>
internal abstract record EncoderSection(IReadOnlyList<int> Channels, EncoderCalibration Calibration);

internal sealed record HarpEncoderSection(SerialSection Serial, string? Board, int? Bits, IReadOnlyList<int> Channels, EncoderCalibration Calibration)
    : EncoderSection(Channels, Calibration);

internal sealed record Mcp3008Section(int SpiBus, int ChipSelect, IReadOnlyList<int> Channels, EncoderCalibration Calibration)
    : EncoderSection(Channels, Calibration);

internal abstract record DiscriminatorSection;

internal sealed record HarpDiscriminatorSection(SerialSection Serial, string? Board, int? Input) : DiscriminatorSection;

internal sealed record GpioDiscriminatorSection(string Chip, int Line, bool Falling) : DiscriminatorSection;
