using Rig.Data.Experiments;
using Rig.Data.Results;
using Rig.Data.RunFolders;
using Rig.Engine;
using Rig.Engine.Benches;
using Rig.Engine.Experimenting;
using Rig.Engine.Live;
using Rig.Engine.Operating;

namespace Rig.Tests.Engine.Experimenting;

/// <summary>An experiment in virtual time, which stands still whenever no order waits.</summary>
internal sealed class OpenDay : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private Task<ExperimentEnding>? _running;

    public OpenDay(string folder, string? rig = null, Computer? computer = null, bool timeRunsOn = false)
    {
        var settings = new RunSettings { Seed = 1, Confirmed = true, Computer = computer };
        var request = new ExperimentRequest(folder, ExperimentRequest.LoadRig(rig), settings)
        {
            DrawsReports = false,
            TimeRunsOn = timeRunsOn,
        };
        Experiment = Experiment.Open(request, Feed, Control, Feed)!;
    }

    public RunControl Control { get; } = new();

    public Experiment Experiment { get; }

    public LiveFeed Feed { get; } = new();

    public IReadOnlyList<FibreResult> Results => Feed.Day!.Results;

    public string Said => string.Join('\n', Feed.Notices.Select(notice => notice.Text));

    public List<StoredFibre> Fibres => StoredFibre.OfExperiment(Feed.Day!.Folder);

    /// <summary>The first lines are all queued before any is begun.</summary>
    public void Send(params string[] lines)
    {
        Array.ForEach(lines, line => Control.Submit(line, "input"));
        _running ??= Task.Factory.StartNew(
            Experiment.Run, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    public void Await(Func<bool> condition) => Assert.True(SpinWait.SpinUntil(condition, Patience), Said);

    public ExperimentEnding End(params string[] lines) => Play([.. lines, "end"]);

    /// <summary>Gives the lines, and waits for an end that the test has arranged.</summary>
    public ExperimentEnding Play(params string[] lines)
    {
        Send(lines);
        return _running!.WaitAsync(Patience).GetAwaiter().GetResult();
    }

    public List<RunManifest> Runs(int fibre) => [.. Fibres[fibre - 1].Runs.Select(RunReader.ReadManifest)];

    public void Dispose()
    {
        Control.Close(new("test", "The test is over."));
        _running?.Wait(Patience);
        Experiment.Dispose();
    }
}
