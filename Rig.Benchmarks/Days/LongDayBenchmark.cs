using Rig.Benchmarks.Support;

namespace Rig.Benchmarks.Days;

/// <summary>Eight hours in virtual time: a fibre about every quarter of an hour, and listening between.</summary>
internal sealed class LongDayBenchmark : IBenchmark
{
    private const int Hours = 8;
    private const int FibresAnHour = 4;

    public string Name => "long-day";

    public void Run(TextWriter output)
    {
        using var workspace = new Workspace();
        string[] fibre = ["next", "note one more", $"listen {3600 / FibresAnHour}"];
        var lines = Enumerable.Repeat(fibre, Hours * FibresAnHour).SelectMany(own => own);
        using var experiment = VirtualDay.Open(workspace.NewPath(), lines, drawsReports: true);
        var running = Task.Factory.StartNew(
            experiment.Run, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        var table = new MarkdownTable(output, "Hour", "Fibres", "Live heap", "Resident");
        for (var hour = 1; hour <= Hours; hour++)
        {
            while (experiment.Feed.Frame.TimeS < 3600 * hour && !running.IsCompleted)
            {
                Thread.Sleep(20);
            }

            var heapBytes = GC.GetTotalMemory(forceFullCollection: true);
            var residentBytes = Environment.WorkingSet;
            var fibres = experiment.Feed.Day!.Results.Count;
            table.Row(hour, fibres, $"{heapBytes / 1e6:F1} MB", $"{residentBytes / 1e6:F0} MB");
        }

        var status = running.GetAwaiter().GetResult().Status;
        output.WriteLine($"\n{status} after {experiment.Feed.Frame.TimeS / 3600:F2} h.");
    }
}
