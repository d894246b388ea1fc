using Rig.Data.Common;
using Rig.Data.RunFolders;
using Rig.Drivers.Devices;
using Rig.Engine.Benches;
using Rig.Engine.Live;
using Rig.Engine.Looping;
using Rig.Engine.Operating;
using Rig.Engine.Protocols;
using Rig.Engine.Recording;
using Rig.Engine.Safety;
using Rig.Models.Geometry;
using Rig.Models.Populations;
using Rig.Simulation.Devices;
using Rig.Simulation.Units;

namespace Rig.Engine.Running;

/// <summary>A run that is over and closed.</summary>
/// <param name="Pose">Where it left the table.</param>
internal sealed record FinishedRun(string Folder, RunEnding Ending, Pose Pose, RunView View)
{
    public bool WasMoved => Folder != View.Heading.Folder;
}

/// <summary>One run, from open devices to a closed folder.</summary>
internal sealed class RunSession(RunRequest request)
{
    /// <summary>Called before anything moves, to show the feed until the result is disposed.</summary>
    public Func<IDisposable?>? Show { get; init; }

    /// <summary>Null for a run that stands alone.</summary>
    public IRunSeries? Series { get; init; }

    /// <summary>Replaces the disk, in tests.</summary>
    public Func<string, Stream>? CreateFile { get; init; }

    private RunSettings Settings => request.Settings;

    /// <summary>Opens the devices for this run alone. The feed is left with the alarm that stands at its end.</summary>
    public FinishedRun? Run(IOperator person, RunControl control, LiveFeed feed)
    {
        var withNerve = request.Rig.WithNerve(VirtualNerve.Of(request.Seed, Settings.Side, Settings.Species));
        Bench Open() => BenchOpener.Open(withNerve, request.Seed, Settings.Computer, control.IsSignalled);
        using var rig = new OpenRig(request.Rig, Open, Settings.StatedPose, person, control, feed);
        var finished = Run(rig.Loop, person);
        rig.Loop.End();
        return finished;
    }

    /// <summary>Null if it was declined or stopped first, in which case nothing has moved or been created.</summary>
    public FinishedRun? Run(RigLoop loop, IOperator person)
    {
        var (bench, feed, from) = (loop.Bench, loop.Feed, loop.Supervisor.Planned);
        var restS = Series?.History.Prelude.RestS ?? 0;
        var (plan, warnings) = bench.While(() => Prepare(from, restS, bench), loop.Tick, loop.Control.IsSignalled);
        if (plan is null || !Confirm(plan, warnings, loop, loop.Talk(person)))
        {
            return null;
        }

        var start = Series?.History.StartTime ?? DateTimeOffset.Now;
        var folder = Settings.Folder ?? RunFolder.Choose(request.Protocol.Name, start);
        using var recorder = loop.While(() => CreateRecorder(folder, bench, start));
        var shortage = bench.Voltage is { } voltage
            ? loop.While(() => VoltageRecorder.Shortage(recorder.Folder, voltage.Source.SampleHz, plan.DurationS))
            : null;
        var view = feed.Run = new RunView(Heading(plan, bench, folder), feed);
        IDisposable? shown = null;
        feed.Failures.Try("display_failed", "The display", () => shown = Show?.Invoke());
        using var display = shown;
        var flatOut = bench.IsVirtualTime && Settings.Pace is null;
        using var analysis = new LiveAnalysis(view, request.Rig.Mount, bench.IsVirtualTime, flatOut, Series?.History);
        StirSyncLine(bench, folder);
        var capture = new RunCapture(loop, recorder, analysis, view, Series);
        var protocol = new ProtocolActivity(plan, loop, capture) { ReasonToEnd = () => Series?.ReasonToEnd() };
        loop.Begin(RigState.Running, Settings.Pace);
        warnings.ForEach(warning => loop.Warn("fidelity", warning));
        if (shortage is not null)
        {
            loop.Warn("disk_low", shortage);
        }

        loop.Perform(protocol);
        var played = capture.End(protocol.Stop);

        // This waits for a fit and for the disk, so it too is done while the devices are polled.
        var ending = loop.While(() =>
        {
            analysis.Dispose();
            return recorder.Close(played);
        });
        return new FinishedRun(recorder.Folder, ending, loop.Supervisor.PoseToWarnOf, view);
    }

    /// <summary>Some checks on a plan can be made only once the devices are open.</summary>
    private static Plan Playable(Plan plan, Bench bench)
    {
        foreach (var step in plan.Steps)
        {
            if (step is { Number: > 0, Motion: { } motion }
                && (bench.RealTable as ISetupCheck)?.WhyUnplayable(motion) is { } violation)
            {
                throw plan.Protocol.Refusal(step.Step, $"{violation}.");
            }
        }

        return plan;
    }

    private (Plan Plan, List<string> Warnings) Prepare(Pose from, double restS, Bench bench)
    {
        var plan = Playable(Planner.Plan(request.Protocol, request.Rig, from), bench).AfterRest(restS);
        return (plan, [.. Fidelity.Warnings(plan, request.Rig)]);
    }

    /// <summary>
    /// Two virtual runs with one seed get different sync pulses unless their motion is the same too, so that spikes
    /// cannot be joined to the wrong run.
    /// </summary>
    private void StirSyncLine(Bench bench, string folder)
    {
        var place = Series is null ? "" : $"{Settings.Unit} {Path.GetFileName(folder)}";
        (bench.Encoder as VirtualEncoder)?.Sync.Stir($"{request.Protocol.Source.Text}{request.Rig.Source.Text}{place}");
    }

    private RunHeading Heading(Plan plan, Bench bench, string folder)
    {
        var protocol = request.Protocol;
        var unit = Series?.Unit ?? bench.Preparation?.Unit;
        var axis = unit?.Truth.GetValueOrDefault("axis") as double[];
        var systematicDeg = bench.Calibration.SystematicDegOf(request.Rig.Limits.Axes);
        return new(protocol.Name, folder, protocol.Steps.Count, plan.DurationS, systematicDeg)
        {
            Labyrinth = Labyrinth.Of(Settings.Side, Settings.Species),
            TrueVector = unit?.Vector,
            TrueAxis = axis is [var x, var y, var z] ? new Vec3(x, y, z) : null,
        };
    }

    private bool Confirm(Plan plan, List<string> warnings, RigLoop loop, Dialogue dialogue)
    {
        if (loop.Bench.HasRealTable && Series is null)
        {
            dialogue.Tell(string.Join("\nwarning: ", warnings.Prepend(PlanText.Describe(plan, request.Rig))));
        }

        var agreed = !request.Rig.MovesRealTable || Settings.Confirmed || dialogue.Confirm("Move the table now?");
        loop.Supervisor.ThrowIfFaulted();
        return agreed && !loop.MustStop;
    }

    private RunRecorder CreateRecorder(string folder, Bench bench, DateTimeOffset start)
    {
        var manifest = RunManifests.Describe(request, bench, start);
        manifest = Series?.Unit is { } unit ? manifest with { Truth = Json.Value(unit.Truth)?.AsObject() } : manifest;
        var inputs = new RunInputs(
            manifest, request.Protocol.Source.Text, request.Rig.Source.Text, bench.Preparation?.Unit.SignalNames ?? [],
            Series?.History.Prelude, Series?.FindFibreFolder)
        {
            Played = [.. request.Protocol.Steps.OfType<PlayStep>().Select(step => step.File).Distinct()],
            VoltageHz = bench.Voltage?.Source.SampleHz,
        };
        var recorder = RunRecorder.Create(folder, inputs, CreateFile);
        recorder.Events.Log.Information(
            "Rig {Version:l} runs {Protocol} on {Rig}, seed {Seed}, simulated {Simulated}", manifest.Version,
            manifest.Protocol, request.Rig.Source.Name, manifest.Seed, manifest.Simulated);
        if (bench.Shared.OfType<AcquisitionPriority>().FirstOrDefault() is { } priority)
        {
            recorder.Events.Log.Information("Its priority is {Priority:l}", priority.Description);
        }

        if (bench.Shared.OfType<Wakefulness>().FirstOrDefault() is { } wakefulness)
        {
            recorder.Events.Log.Information("The computer {Sleep:l}", wakefulness.Description);
        }

        return recorder;
    }
}
