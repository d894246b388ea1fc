using System.Text;
using Rig.Models.Geometry;

namespace Rig.Data.Importing;

/// <summary>The user's answers to what a file leaves open. Null leaves the matter to the file.</summary>
internal sealed record ImportSettings
{
    /// <summary>Given as the source of an axis, it makes that axis level whatever the file holds.</summary>
    public const string NoChannel = "none";

    public static ImportSettings None { get; } = new();

    /// <summary>Of the spike times, and of position times whose header names no unit.</summary>
    public Measure? TimeUnit { get; init; }

    public Measure? PositionTimeUnit { get; init; }

    public Measure? AngleUnit { get; init; }

    public double? SampleRateHz { get; init; }

    public char? DecimalMark { get; init; }

    public Encoding? Encoding { get; init; }

    /// <summary>The channels, variables, sheets, columns or units that hold the spikes.</summary>
    public IReadOnlyList<string> SpikeChannels { get; init; } = [];

    public string? PitchFrom { get; init; }

    public string? RollFrom { get; init; }

    public string? YawFrom { get; init; }

    /// <summary>The column or variable that holds the trace's times.</summary>
    public string? TimeFrom { get; init; }

    /// <summary>For a trace in volts or counts.</summary>
    public double? DegreesPerUnit { get; init; }

    /// <summary>What such a trace reads with the head level.</summary>
    public double? LevelAt { get; init; }

    /// <summary>A spike's time on the trace's clock is its own times <see cref="TimeScale"/>, plus this.</summary>
    public double? TimeShiftS { get; init; }

    public double? TimeScale { get; init; }

    public string? SourceOf(Axis axis) => axis switch
    {
        Axis.Pitch => PitchFrom,
        Axis.Roll => RollFrom,
        Axis.Yaw => YawFrom,
        _ => null,
    };
}
