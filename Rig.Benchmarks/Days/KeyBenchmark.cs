using Rig.Benchmarks.Support;
using Rig.Data.Experiments;
using Rig.Data.RunFolders;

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
        var (served, folder) = (workspace.NewPath(), workspace.NewPath());
        var protocol = workspace.Write("name: nod\nsteps: [{move: {pitch: 5}}, {move: {pitch: 0}}]");
        using var emulator = new DrivenRig(
            "emulate", "--out", served, "--rig", workspace.Write("unit: {kind: nerve, lost_at: 600}"));
        using var rig = new DrivenRig("experiment", folder, "--rig", emulator.ReadResult()!, "--yes");
        rig.Await("experiment open");
        List<double> delaysS = [];
        for (var number = 1; number <= Fibres; number++)
        {
            Thread.Sleep(TimeSpan.FromSeconds(2));
            var name = ExperimentFiles.FibreName(number);
            var sent = DateTimeOffset.Now;
            rig.Send("fibre", $"run {protocol}");
            rig.Await($"{name}: 01-nod completed", "faulted", "Could not");
            if (!rig.Said.Any(line => line.Contains($"{name}: 01-nod completed")))
            {
                throw new InvalidOperationException($"The machine may be too busy.\n{string.Join('\n', rig.Said)}");
            }

            // The first step hands its motion to the table on the tick on which it starts.
            var run = RunReader.Load(Path.Combine(folder, name, "01-nod"));
            delaysS.Add((run.Manifest.StartTime - sent).TotalSeconds + run.Recording.Steps[0].StartS);
        }

        var last = ExperimentFiles.FibreName(Fibres + 1);
        rig.Send("fibre", "listen 1", $"run {protocol}", $"run {protocol}", $"run {protocol}", "listen 1", "end");
        rig.Await("report: ");
        var spikes = StoredFibre.Read(Path.Combine(folder, last)).Load().Recording.Spikes;
        var pooled = workspace.NewPath();
        File.WriteAllLines(
            pooled, ["time_s", .. Enumerable.Range(0, spikes.Count).Select(i => $"{spikes.TimeS(i):F6}")]);
        var (recorded, fired, _) = SpikeTrains.Compare(pooled, Path.Combine(served, "true-spikes.csv"));
        output.WriteLine(
            "| First fibre | Median | Longest after the first | Spikes fired over three runs | Recorded "
            + "|\n|---|---|---|---|---|");
        output.WriteLine(
            $"| {delaysS[0]:F3} s | {delaysS.Order().ElementAt(Fibres / 2):F3} s | {delaysS.Skip(1).Max():F3} s | "
            + $"{fired} | {recorded} |");
    }
}
