using Rig.Data.Common;
using Rig.Data.RunFolders;
using Rig.Drivers.Devices;
using Rig.Engine.Benches;
using Rig.Engine.Live;
using Rig.Engine.Operating;
using Rig.Engine.Protocols;
using Rig.Engine.Recording;
using Rig.Engine.Safety;
using Rig.Models.Geometry;

namespace Rig.Engine.Running;

/// <summary>A run that is over and closed.</summary>
/// <param name="Pose">Where it left the table.</param>
internal sealed record FinishedRun(string Folder, RunEnding Ending, Pose Pose, LiveFeed Feed)
{
    public bool WasMoved => Folder != Feed.Heading.Folder;
}

/// <summary>One run, from open devices to a closed folder.</summary>
internal sealed class RunSession(RunRequest request, IOperator person, RunControl control)
{
    /// <summary>Given the feed before anything moves, to show it until the result is disposed.</summary>
    public Func<LiveFeed, IDisposable?>? Show { get; init; }

    /// <summary>Null for a run that stands alone.</summary>
    public IRunSeries? Series { get; init; }

    /// <summary>Replaces the disk, in tests.</summary>
    public Func<string, Stream>? CreateFile { get; init; }

    /// <summary>Opens the devices for this run alone.</summary>
    /// <param name="computer">Null for this computer's own ports and clock.</param>
    public FinishedRun? Run(Computer? computer)
    {
        using var bench = BenchOpener.Open(request.Rig, request.Seed, computer);
        return Run(bench);
    }

    /// <summary>Null if the operator declined, in which case nothing has moved and nothing was created.</summary>
    public FinishedRun? Run(Bench bench)
    {
        using var supervised =
            SupervisedBench.Take(bench, request.Rig, request.StatedPose, new Dialogue(person, control, bench));
        return Run(supervised);
    }

    /// <summary>The same on a bench that stays open and supervised, and may run many protocols in turn.</summary>
    public FinishedRun? Run(SupervisedBench supervised)
    {
        var supervisor = supervised.Supervisor;
        var bench = supervisor.Bench;
        var plan = supervisor.While(() =>
            Playability.Checked(Planner.Plan(request.Protocol, request.Rig, supervisor.Planned), bench));
        if (!Confirm(plan, supervised))
        {
            return null;
        }

        var start = Series?.StartTime ?? DateTimeOffset.Now;
        var folder = request.Folder ?? RunFolder.Choose(request.Protocol.Name, start);
        using var recorder = supervisor.While(() => CreateRecorder(folder, bench, start));
        var feed = new LiveFeed(Heading(plan, bench, folder));
        IDisposable? shown = null;
        feed.Failures.Try("display_failed", "The display", () => shown = Show?.Invoke(feed));
        using var view = shown;
        var flatOut = bench.IsVirtualTime && request.Pace is null;
        using var analysis = new LiveAnalysis(feed, request.Rig.Mount, bench.IsVirtualTime, flatOut, Series?.History);
        var played = new RunLoop(request.Rig, supervisor, recorder, analysis, feed, control, request.Pace, Series)
            .Run(plan);
        var ending = Series is null ? recorder.Close(played) : Series.Close(() =>
        {
            // This waits for a fit, so it too is done while the devices are polled.
            analysis.Dispose();
            return recorder.Close(played);
        });
        return new FinishedRun(recorder.Folder, ending, supervisor.PoseToWarnOf, feed);
    }

    private RunHeading Heading(Plan plan, Bench bench, string folder)
    {
        var protocol = request.Protocol;
        var unit = Series?.Unit ?? bench.Preparation?.Unit;
        var axis = unit?.Truth.GetValueOrDefault("axis") as double[];
        var systematicDeg = bench.Calibration.SystematicDeg;
        return new(protocol.Name, folder, bench.Simulated, protocol.Steps.Count, plan.DurationS, systematicDeg)
        {
            HasExternalTable = request.Rig.HasExternalTable,
            TrueVector = unit?.Vector,
            TrueAxis = axis is [var x, var y, var z] ? new Vec3(x, y, z) : null,
        };
    }

    private bool Confirm(Plan plan, SupervisedBench supervised)
    {
        if (supervised.Supervisor.Bench.HasRealTable && Series is null)
        {
            supervised.Dialogue.Tell(PlanText.Describe(plan, request.Rig), supervised.Supervisor);
        }

        var agreed = !request.Rig.MovesRealTable || request.Confirmed
            || supervised.Dialogue.Confirm("Move the table now?", supervised.Supervisor);
        supervised.Supervisor.ThrowIfFaulted();
        return agreed && control.Stop is null;
    }

    private RunRecorder CreateRecorder(string folder, Bench bench, DateTimeOffset start)
    {
        var manifest = RunManifests.Describe(request, bench, start);
        manifest = Series?.Unit is { } unit ? manifest with { Truth = Json.Value(unit.Truth)?.AsObject() } : manifest;
        var inputs = new RunInputs(
            manifest, request.Protocol.Source.Text, request.Rig.Source.Text, bench.Preparation?.Unit.SignalNames ?? [],
            Series?.History?.Prelude, Series?.FindFibreFolder);
        var recorder = RunRecorder.Create(folder, inputs, CreateFile);
        recorder.Events.Log.Information(
            "Rig {Version:l} runs {Protocol} on {Rig}, seed {Seed}, simulated {Simulated}", manifest.Version,
            manifest.Protocol, request.Rig.Source.Name, manifest.Seed, manifest.Simulated);
        if (bench.Shared.OfType<AcquisitionPriority>().FirstOrDefault() is { } priority)
        {
            recorder.Events.Log.Information("Its priority is {Priority:l}", priority.Description);
        }

        return recorder;
    }
}
