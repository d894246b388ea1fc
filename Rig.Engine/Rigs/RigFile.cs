using Rig.Drivers.Calibration;
using Rig.Drivers.Devices;
using Rig.Drivers.Gpio;
using Rig.Drivers.Harp;
using Rig.Drivers.Serial;
using Rig.Engine.Yaml;
using Rig.Models.Geometry;
using Rig.Models.Motion;
using Rig.Simulation.Devices;

namespace Rig.Engine.Rigs;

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

    public GpioPin? StopButton { get; init; }

    public bool IsAllVirtual => Table is null && Encoder is null && Discriminator is null && StopButton is null;

    public IEnumerable<SerialSection> SerialSections =>
        new[] { Table?.Serial, (Encoder as HarpEncoderSection)?.Serial, (Discriminator as HarpDiscriminatorSection)?.Serial }.OfType<SerialSection>();

    /// <summary>One Harp board is both the encoder and the discriminator.</summary>
    public bool HasOneBoard => Encoder is HarpEncoderSection encoder && Discriminator is HarpDiscriminatorSection spikes && encoder.Serial.IsSamePort(spikes.Serial);
}

internal sealed record SerialSection(string Port, int Baud)
{
    public bool IsSamePort(SerialSection other) => SerialPorts.Resolve(Port) == SerialPorts.Resolve(other.Port);
}

/// <param name="PoseFile">Where the unwrapped pose is saved; null for the default place.</param>
/// <param name="Reversed">The axes whose motors turn against their dials.</param>
internal sealed record GrblSection(SerialSection Serial, string? PoseFile, IReadOnlyList<Axis> Reversed);

internal abstract record EncoderSection(AdcChannels Channels, EncoderCalibration Calibration);

internal sealed record HarpEncoderSection(SerialSection Serial, HarpProfile? Board, int? Bits, AdcChannels Channels, EncoderCalibration Calibration)
    : EncoderSection(Channels, Calibration);

internal sealed record Mcp3008Section(int SpiBus, int ChipSelect, AdcChannels Channels, EncoderCalibration Calibration)
    : EncoderSection(Channels, Calibration);

internal abstract record DiscriminatorSection;

internal sealed record HarpDiscriminatorSection(SerialSection Serial, HarpProfile? Board, int? Input) : DiscriminatorSection;

internal sealed record GpioDiscriminatorSection(GpioPin Pin) : DiscriminatorSection;
