using Rig.Data;
using Rig.Data.Common;

namespace Rig.Tests.Data;

public sealed class StoredRunImportTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    private string Folder => _scratch.PathOf("imported");

    [Fact]
    public void Each_unit_becomes_a_run_with_the_times_that_the_flags_say()
    {
        var rows = Enumerable.Range(1, 200).Select(i => $"{(i % 2 == 0 ? "a" : "b")},{i * 10 + i % 3}");
        var spikes = _scratch.Write("spikes.csv", $"unit,time\n{string.Join('\n', rows)}\n");

        var runs = StoredRun.Import(spikes, null, Folder, new ImportFlags { TimeUnit = "ms", TimeShiftS = 1.5 });

        Assert.Equal(["a", "b"], runs.Select(run => run.Unit).Order());
        var unit = runs.Single(run => run.Unit == "a").Recording.Spikes;
        Assert.Equal(100, unit.Count);
        Assert.Equal(1.522, unit.TimeS(0), 1e-6);
    }

    [Fact]
    public void The_imports_warnings_reach_the_run()
    {
        var times = Enumerable.Range(1, 200).Select(i => $"{i * 0.02 + i % 3 * 0.001:F3}").Append("0.021");
        var spikes = _scratch.Write("spikes.csv", $"time_s\n{string.Join('\n', times)}\n");

        Assert.Contains(
            StoredRun.Import(spikes, null, Folder).Single().Warnings, warning => warning.Contains("spikes.csv"));
    }

    [Fact]
    public void Bad_flags_are_refused_and_nothing_is_made()
    {
        ImportFlags[] bad =
        [
            new() { TimeUnit = "nonsense" },
            new() { TimeScale = double.NaN },
            new() { Encoding = "morse" },
            new() { LevelAt = 1 },
        ];
        var spikes = Repository.Fixture("example-spikes.csv");

        Assert.All(bad, flags => Assert.Throws<BadInputException>(() => StoredRun.Import(spikes, null, Folder, flags)));
        Assert.False(Directory.Exists(Folder));
    }

    public void Dispose() => _scratch.Dispose();
}
