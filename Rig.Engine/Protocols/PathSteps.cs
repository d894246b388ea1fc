using Rig.Data.Common;
using Rig.Data.Importing;
using Rig.Data.Importing.Readers;
using Rig.Data.RunFolders;
using Rig.Engine.Yaml;
using Rig.Models.Geometry;
using Rig.Models.Motion;
using Rig.Models.Recordings;

namespace Rig.Engine.Protocols;

/// <summary>A step that follows a path from wherever the table is.</summary>
internal abstract record PathStep(StepKind Kind, SplinePath Path) : Step(Kind);

internal sealed record NoiseStep(NoiseShape Shape, SplinePath Path) : PathStep(StepKind.Noise, Path)
{
    private const double HighestHz = 100, LongestS = 600;

    /// <summary>Slower noise of the same acceleration would need a very long sled.</summary>
    private const double SledFromHz = 0.5;

    public static NoiseStep Read(YamlNode node)
    {
        var map = node.Map([.. AxisSet.Every.Names, "from_hz", "to_hz", "seconds", "times", "seed"]);
        var amplitude = Pose.Of(axis => map[axis.Name()]?.Positive(1e4) ?? 0);
        var (toHz, seconds) = (map.Required("to_hz").Positive(HighestHz), map.Required("seconds").Positive(LongestS));
        var fromHz = map["from_hz"]?.Positive(toHz) ?? (amplitude.SledM == 0 ? 0 : Math.Min(SledFromHz, toHz / 4));
        var times = map["times"]?.Whole(1, (int)Math.Min(Planner.MaxDurationS / seconds, 10_000)) ?? 1;
        var seed = map["seed"]?.Whole(0, int.MaxValue) ?? 1;
        var shape = new NoiseShape(amplitude, Math.Max(fromHz, 1 / seconds), toHz, seconds, times, seed, 0);
        if (amplitude == default)
        {
            throw node.Error("noise needs an amplitude: RMS deg/s for pitch, roll or yaw, or RMS g for the sled.");
        }

        if (shape.Cycles.Last - shape.Cycles.First < 4)
        {
            throw node.Error("noise needs at least five frequencies. Widen its band, or give it more seconds.");
        }

        var path = (shape with { EaseS = Math.Max(0.5, 1 / toHz) }).Path();
        return new NoiseStep(shape with { EaseS = path.EaseS }, path) { TopHz = toHz };
    }

    public override string Describe()
    {
        var moved = AxisSet.Where(axis => Shape.Amplitude[axis] != 0)
            .Select(axis => $"{axis.Name()} {Shape.Amplitude[axis]:G6} {(axis.Turns() ? "deg/s" : "g")}");
        return $"play noise of {string.Join(", ", moved)} to {Shape.ToHz:G6} Hz, {Shape.Times} × {Shape.Seconds:G6} s";
    }
}

/// <param name="File">The trace as it was read, to be kept with the run.</param>
internal sealed record PlayStep(PlayedFile File, double Scale, SplinePath Path) : PathStep(StepKind.Play, Path)
{
    private const double LongestS = 3600, LowestHz = 0.2;

    /// <param name="protocol">Its folder is where the file is looked for.</param>
    public static PlayStep Read(YamlNode node, SourceFile protocol)
    {
        var map = node.Map("file", "scale", "axes", "to_hz");
        var scale = map["scale"]?.Number(-1000, 1000) ?? 1;
        var chosen = map["axes"] is { } list ? AxisSet.Of(list.List().Select(ReadAxis)) : AxisSet.Every;
        var toHz = map["to_hz"]?.Number(LowestHz, 20);
        try
        {
            var (file, path) = PlayedFile.Read(protocol.Name, map.Required("file").Text());
            var (series, notes) = PositionImport.ReadSeries(path, ImportSettings.None);
            var trace = new PlayedTrace(Unbroken(series.Samples(), series.MaxGapS, path), toHz);
            var played = trace.DurationS < 1 ? null : trace.Path(Pose.Of(axis => chosen.Contains(axis) ? scale : 0));
            return played?.From(Pose.Level).Envelope.PeakSpeed is { Size: > 1e-6 } speeds
                ? new PlayStep(file, scale, played)
                {
                    TopHz = AxisSet.Where(axis => speeds[axis] > 1e-6).Max(trace.TopHz),
                    Warnings = notes.Warnings,
                }
                : throw new BadInputException(
                    $"{path}: there is nothing to play. It needs a second or more of an angle, of its speed, or of the "
                    + "sled's position. An acceleration alone gives no path.");
        }
        catch (BadInputException error) when (!error.Message.StartsWith(protocol.Name, StringComparison.Ordinal))
        {
            throw node.Error(error.Message);
        }
    }

    /// <summary>What the importer doubts about the trace.</summary>
    public IReadOnlyList<string> Warnings { get; private init; } = [];

    public override string Describe() => $"play {Spelling.Printable(File.Name)}{(Scale == 1 ? "" : $" × {Scale:G6}")}";

    private static Axis ReadAxis(YamlNode node) => Array.IndexOf(AxisSet.Every.Names, node.Text()) is >= 0 and var place
        ? AxisSet.Every[place]
        : throw node.Error($"'{Spelling.Excerpt(node.Text())}' is not an axis. Give any of {AxisSet.Every}.");

    private static IEnumerable<(double, Pose)> Unbroken(IEnumerable<TimedPose> samples, double maxGapS, string path)
    {
        var (firstS, lastS) = (double.NaN, double.NaN);
        foreach (var (timeS, pose, _) in samples)
        {
            firstS = double.IsNaN(firstS) ? timeS : firstS;
            if (timeS - lastS > maxGapS || timeS - firstS > LongestS)
            {
                throw new BadInputException(
                    $"{path}: only an hour with no hole can be played, so cut it at {lastS:0.###} s.");
            }

            lastS = timeS;
            yield return (timeS, pose);
        }
    }
}
