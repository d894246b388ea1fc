using Rig.Benchmarks.Support;
using Rig.Data.Experiments;
using Rig.Data.RunFolders;
using Rig.Models.Numerics;

namespace Rig.Benchmarks.Days;

/// <summary>
/// Through <c>rig emulate</c>: from an order to its first motion, and the spikes across three queued runs.
/// </summary>
internal sealed class KeyBenchmark : IBenchmark
{
    private const int Fibres = 10;

    public string Name => "key";

    public void Run(TextWriter output)
    {
        using var workspace = new Workspace();
        var served = workspace.NewPath();
        var folder = workspace.NewPath();
        var protocol = workspace.Write("name: nod\nsteps: [{move: {pitch: 5}}, {move: {pitch: 0}}]");
        using var emulator = new DrivenRig(
            "emulate", "--out", served, "--rig", workspace.Write("unit: {kind: nerve, lost_at: 600}"));
        using var rig = new DrivenRig("experiment", folder, "--rig", emulator.ReadResult()!, "--yes");
        rig.Await("experiment open");
        var delaysS = Enumerable.Range(1, Fibres).Select(number => DelayS(rig, folder, protocol, number)).ToArray();

        var last = ExperimentFiles.FibreName(Fibres + 1);
        rig.Send("fibre", "listen 1", $"run {protocol}", $"run {protocol}", $"run {protocol}", "listen 1", "end");
        rig.Await("report: ");
        var spikes = StoredFibre.Read(Path.Combine(folder, last)).Load().Recording.Spikes;
        var pooled = workspace.NewPath();
        File.WriteAllLines(
            pooled, ["time_s", .. Enumerable.Range(0, spikes.Count).Select(i => $"{spikes.TimeS(i):F6}")]);
        var (recorded, fired, _) = SpikeTrains.Compare(pooled, Path.Combine(served, "true-spikes.csv"));
        var table = new MarkdownTable(
            output, "First fibre", "Median", "Longest after the first", "Spikes fired", "Recorded");
        var medianS = Robust.Median([.. delaysS]);
        table.Row($"{delaysS[0]:F3} s", $"{medianS:F3} s", $"{delaysS[1..].Max():F3} s", fired, recorded);
    }

    private static double DelayS(DrivenRig rig, string folder, string protocol, int number)
    {
        Thread.Sleep(TimeSpan.FromSeconds(2));
        var name = ExperimentFiles.FibreName(number);
        var completed = $"{name}: 01-nod completed";
        var sent = DateTimeOffset.Now;
        rig.Send("fibre", $"run {protocol}");
        rig.Await(completed, "faulted", "Could not");
        if (!rig.HasSaid(completed))
        {
            throw new InvalidOperationException($"The run failed. Rig said:\n{string.Join('\n', rig.Said)}");
        }

        // The first step hands its motion to the table on the tick on which it starts.
        var run = RunReader.Load(Path.Combine(folder, name, "01-nod"));
        return (run.Manifest.StartTime - sent).TotalSeconds + run.Recording.Steps[0].StartS;
    }
}
