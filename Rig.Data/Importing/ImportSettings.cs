using System.Text;

namespace Rig.Data.Importing;

/// <summary>The user's answers to what a file leaves open. Null leaves the matter to the file.</summary>
internal sealed record ImportSettings
{
    public static ImportSettings None { get; } = new();

    /// <summary>Of the spike times, and of position times whose header names no unit.</summary>
    public Measure? TimeUnit { get; init; }

    public Measure? PositionTimeUnit { get; init; }

    public Measure? AngleUnit { get; init; }

    public double? SampleRateHz { get; init; }

    public char? DecimalMark { get; init; }

    public Encoding? Encoding { get; init; }
}
