using System.Text.Json.Nodes;
using Rig.Benchmarks.Support;
using Rig.Models.Estimation;
using Rig.Models.Geometry;

namespace Rig.Benchmarks.Speed;

/// <summary>Virtual runs of one and twelve hours, as whole processes with their recording and report.</summary>
internal sealed class SoakBenchmark : IBenchmark
{
    public string Name => "soak";

    public void Run(TextWriter output)
    {
        using var workspace = new Workspace();
        output.WriteLine("| Run | Wall time | Times real time | Peak memory | Spikes | Lost | Error |\n|---|---|---|---|---|---|---|");
        foreach (var (hours, rig) in new[] { (1, "unit: {}"), (12, "unit: {}"), (12, "unit: {f0: 100, k: 100}") })
        {
            var timed = workspace.Run(workspace.Sweeps(3600 * hours), workspace.Write(rig));
            var run = JsonNode.Parse(timed.Out)!;
            var (spikes, durationS) = ((int)run["estimate"]!["spikes"]!, (double)run["duration_s"]!);
            output.WriteLine(
                $"| {hours} h at {spikes / durationS:F0} spikes/s | {timed.Seconds:F1} s | {durationS / timed.Seconds:F0} | {timed.PeakMegabytes:F0} MB | {spikes} | {Lost(run)} | {(double)run["error_deg"]!:F3}° |");
            Directory.Delete((string)run["run"]!, recursive: true);
        }
    }

    /// <summary>
    /// The unit is regular, so a lost spike shows in the file as an interval twice as long as its true rate gives.
    /// </summary>
    private static long Lost(JsonNode run)
    {
        var truth = run["truth"]!;
        var law =
            new RateLaw(Workspace.Vector(truth), (double)truth["f0"]!, (double)truth["k"]!, (double)truth["n"]!, 0);
        var (lost, lastS) = (0L, 0.0);
        foreach (var cells in File.ReadLines(Path.Combine((string)run["run"]!, "spikes.csv"))
            .Skip(1)
            .Select(line => line.Split(','))
            .Where(cells => cells[2] != ""))
        {
            var timeS = double.Parse(cells[0]);
            var rateSps = law.RateSps(
                Kinematics.Gravity(new Pose(double.Parse(cells[2]), double.Parse(cells[3])), HeadMount.Aligned),
                default);
            (lost, lastS) = (lost + Math.Max((long)Math.Round((timeS - lastS) * rateSps) - 1, 0), timeS);
        }

        return lost + (long)(((double)run["duration_s"]! - lastS - 0.1) * law.F0Sps is > 1 and var missingAtEnd ? missingAtEnd : 0);
    }
}
