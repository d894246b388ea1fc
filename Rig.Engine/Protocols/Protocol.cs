using Rig.Data.Common;
using Rig.Engine.Rigs;
using Rig.Engine.Yaml;
using Rig.Models.Geometry;
using Rig.Models.Recordings;
using Rig.Models.Seeking;

namespace Rig.Engine.Protocols;

/// <summary>A protocol file, with its repeats written out.</summary>
internal sealed record Protocol(SourceFile Source, string Name, string Description, IReadOnlyList<Step> Steps)
{
    public BadInputException Refusal(Step step, string cause) => BadInputException.At(Source.Name, step.Line, cause);
}

internal abstract record Step(StepKind Kind)
{
    public int Line { get; init; }

    public string? Label { get; init; }

    public bool Fit { get; init; } = true;

    /// <summary>The highest frequency of its motion; 0 if it has no such thing.</summary>
    public double TopHz { get; init; }

    public abstract string Describe();

    protected static string Listed(Func<Axis, double?> value)
    {
        var named = AxisSet.Every
            .Where(axis => value(axis) is not null)
            .Select(axis => $"{axis.Name()} {value(axis):G6}{axis.Symbol()}");
        return string.Join(", ", named);
    }
}

/// <param name="Named">The axes that have a target. The others stay where they are.</param>
internal sealed record MoveStep(AxisSet Named, Pose Target, double? SpeedDegPerS = null, double? SledSpeedMPerS = null)
    : Step(StepKind.Move)
{
    public double? this[Axis axis] => Named.Contains(axis) ? Target[axis] : null;

    /// <summary>The axes that turn go as fast as the rig allows, whatever rig it is.</summary>
    public bool IsAtMaxSpeed { get; init; }

    public double? SpeedOf(Axis axis) => axis.Turns() ? SpeedDegPerS : SledSpeedMPerS;

    public bool Levels(AxisSet axes) => axes.All(axis => this[axis] == 0);

    public override string Describe() => $"move to {Listed(axis => this[axis])}"
        + (SpeedDegPerS is { } speed ? $" at {speed:G6} deg/s" : IsAtMaxSpeed ? " at full speed" : "");
}

/// <param name="Seconds">The length of the hold, or its timeout if it waits for spikes.</param>
internal sealed record HoldStep(double Seconds, int? Spikes) : Step(StepKind.Hold)
{
    public override string Describe() =>
        Spikes is null ? $"hold for {Seconds:G6} s" : $"hold for {Spikes} spikes, at most {Seconds:G6} s";
}

internal sealed record SineStep(SineShape Shape) : Step(StepKind.Sine)
{
    public override string Describe() =>
        $"sine of {Listed(axis => Shape.Amplitude[axis] == 0 ? null : Shape.Amplitude[axis])} "
        + $"at {Shape.Hz:G6} Hz for {Shape.Cycles} cycles";
}

/// <param name="ConeDeg">Null for a cone that suits the fibre.</param>
internal sealed record SeekStep(double? ConeDeg, double TimeoutS) : Step(StepKind.Seek)
{
    public SeekTarget Target => new(ConeDeg);

    public override string Describe() => ConeDeg is null
        ? $"seek a cone that suits the fibre, at most {TimeoutS:G6} s"
        : $"seek a {ConeDeg:G6}° cone, at most {TimeoutS:G6} s";
}

/// <summary>A step that was added to the <see cref="Registry"/>.</summary>
internal sealed record CustomStep(string Name, StepMotion Motion) : Step(StepKind.Custom)
{
    public override string Describe() => Name;
}
