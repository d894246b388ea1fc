using Rig.Benchmarks.Support;
using Rig.Data.Results;
using Rig.Data.RunFolders;
using Rig.Models.Numerics;

namespace Rig.Benchmarks.Days;

/// <summary>The same fibres of the virtual nerve under <c>characterise</c> and under <c>two-sweeps</c>.</summary>
internal sealed class NerveBenchmark : IBenchmark
{
    private const int Fibres = 200;

    /// <summary>The spikes stop at the loss, so a run that ends much sooner was ended wrongly.</summary>
    private const double SlackS = 0.5;

    public string Name => "nerve";

    public void Run(TextWriter output)
    {
        var table = new MarkdownTable(
            output, "Protocol", "Side", "Characterised", "Right kind", "In cone", "Median cone", "Median time",
            "Lost", "Wrongly called lost", "Canals named", "Otoliths named", "Right organ");
        (string, string)[] days = [("characterise", "left"), ("characterise", "right"), ("two-sweeps", "left")];
        foreach (var (protocol, side) in days)
        {
            using var workspace = new Workspace();
            var lines = Enumerable.Repeat<string[]>(["fibre", $"run {protocol}", "level"], Fibres)
                .SelectMany(fibre => fibre);
            using var experiment =
                VirtualDay.Open(workspace.NewPath(), lines.Append("fibre"), drawsReports: false, side);
            experiment.Run();

            // A fibre's time is that until the next begins, so it includes the return to level.
            var results = experiment.Feed.Day!.Results;
            var fibres = results.Zip(results.Skip(1), Score).ToList();
            var found = fibres.FindAll(fibre => fibre.ConeDeg is not null);
            table.Row(
                $"`{protocol}`",
                side,
                $"{found.Count} of {fibres.Count}",
                found.Count(fibre => fibre.IsRightKind),
                found.Count(fibre => fibre.IsRightKind && fibre.ErrorDeg <= fibre.ConeDeg),
                $"{Robust.Median([.. found.Select(fibre => fibre.ConeDeg!.Value)]):F1}°",
                $"{Robust.Median([.. fibres.Select(fibre => fibre.Seconds)]):F1} s",
                fibres.Count(fibre => fibre.IsLost),
                fibres.Count(fibre => fibre.IsWronglyLost),
                Named(found.FindAll(fibre => fibre.IsCanal)),
                Named(found.FindAll(fibre => !fibre.IsCanal)),
                found.Count(fibre => fibre.IsRightOrgan == true));
        }
    }

    private static string Named(List<Scored> fibres) =>
        $"{fibres.Count(fibre => fibre.IsRightOrgan is not null)} of {fibres.Count}";

    private static Scored Score(FibreResult fibre, FibreResult next)
    {
        var run = RunReader.ReadManifest(fibre.Fibre.Runs[0]);
        var truth = (RunSummary.TrueVector(run) ?? RunSummary.TrueAxis(run))!.Value;
        return new Scored(
            fibre.Unit.Cone95Deg ?? fibre.Unit.AxisCone95Deg,
            (fibre.Unit.Vector ?? fibre.Unit.Axis)?.AngleToDeg(truth),
            FibreText.Name(fibre.Unit.Kind) == (string?)run.Truth!["kind"],
            (next.Fibre.Manifest.StartTime - fibre.Fibre.Manifest.StartTime).TotalSeconds,
            fibre.Lost,
            fibre.Lost && run.DurationS < (double)run.Truth["held_s"]! - SlackS,
            fibre.Unit.Axis is not null,
            fibre.Fitted.Organ is { } organ ? FibreText.FullName(organ) == (string?)run.Truth["organ"] : null);
    }

    private sealed record Scored(
        double? ConeDeg, double? ErrorDeg, bool IsRightKind, double Seconds, bool IsLost, bool IsWronglyLost,
        bool IsCanal, bool? IsRightOrgan);
}
