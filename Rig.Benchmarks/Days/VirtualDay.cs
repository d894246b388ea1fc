using Rig.Engine.Experimenting;
using Rig.Engine.Live;
using Rig.Engine.Operating;

namespace Rig.Benchmarks.Days;

/// <summary>An experiment on the virtual nerve, flat out and in this process.</summary>
internal static class VirtualDay
{
    public static Experiment Open(string folder, IEnumerable<string> lines, bool drawsReports, string? side = null)
    {
        var request = new ExperimentRequest(folder, ExperimentRequest.LoadRig(null), new() { Seed = 1, Side = side })
        {
            DrawsReports = drawsReports,
        };
        return Open(request, lines);
    }

    public static Experiment Open(ExperimentRequest request, IEnumerable<string> lines)
    {
        var (control, feed) = (new RunControl(), new LiveFeed());
        var experiment = Experiment.Open(request, feed, control, feed)!;
        foreach (var line in lines.Append("end"))
        {
            if (control.Submit(line, "input") is { } refusal)
            {
                throw new InvalidOperationException(refusal);
            }
        }

        return experiment;
    }
}
