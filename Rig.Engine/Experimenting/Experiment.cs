using Rig.Data.Common;
using Rig.Data.Experiments;
using Rig.Data.RunFolders;
using Rig.Engine.Benches;
using Rig.Engine.Live;
using Rig.Engine.Looping;
using Rig.Engine.Operating;
using Rig.Engine.Running;
using Rig.Models.Geometry;
using Rig.Models.Motion;

namespace Rig.Engine.Experimenting;

/// <summary>How an experiment was left.</summary>
/// <param name="Status">Aborted by a signal or an unreadable script, and faulted if a fault still stood.</param>
/// <param name="Alarm">Says that the table is not level, or that its pose is unknown, if that is so.</param>
internal sealed record ExperimentEnding(RunStatus Status, string? Reason, string? Alarm)
{
    /// <summary>It was aborted because its script could not be read.</summary>
    public bool IsBadInput { get; init; }
}

/// <summary>
/// A day's work, open: the devices, the folder, and the orders that wait. One thread calls <see cref="Run"/>, and any
/// other may give orders meanwhile.
/// </summary>
internal sealed class Experiment : IDisposable
{
    private readonly OpenRig _rig;
    private readonly ExperimentFolder _folder;
    private readonly ResultsKeeper _results;
    private readonly ExperimentWriter _writer;
    private readonly OrderQueue _queue;
    private readonly OrderRunner _runner;
    private readonly OrderIntake _intake;
    private volatile bool _isClosed;

    private Experiment(ExperimentRequest request, OpenRig rig, ExperimentFolder folder, List<StoredFibre> fibres)
    {
        (_rig, _folder) = (rig, folder);
        var (loop, last, settings) = (rig.Loop, fibres.LastOrDefault(), request.Settings);
        var clock = new ExperimentClock(
            loop.Bench.Clock, folder.Manifest.Simulated ? loop.While(() => RecordedUntil(fibres)) : null);
        var day = Feed.Day = new DayView(() => folder.Folder) { Fibre = last };
        _results = new ResultsKeeper(folder.Find, fibres, Feed, request.DrawsReports);
        _writer = new ExperimentWriter(folder, fibres, () => clock.Now, new(Feed.Tell, Feed.Warn, Changed))
        {
            Origin = (settings.Subject ?? last?.Manifest.Subject, settings.Side ?? last?.Manifest.Side,
                settings.Species ?? last?.Manifest.Species),
        };
        _queue = new OrderQueue(_writer, loop.Control);
        _runner = new OrderRunner(request, rig, _queue, _writer, clock);
        _intake = new OrderIntake(loop, _queue, _runner, isClosed: () => _isClosed);
        day.Queue = _queue.Lines;
        day.FibreAtHand = _queue.FibreAtHand;
        day.IsEnding = () => _queue.IsEnding;
        day.Condition = () => _writer.Condition;
        loop.Control.Paused = false;
        loop.Control.Experiment = _intake.Submit;
    }

    public RigLoop Loop => _rig.Loop;

    public LiveFeed Feed => Loop.Feed;

    /// <summary>
    /// Opens the devices and the folder, and has real motion confirmed. Null if that was declined. Nothing moves.
    /// </summary>
    /// <param name="control">It takes the orders from then on.</param>
    public static Experiment? Open(ExperimentRequest request, IOperator person, RunControl control, LiveFeed feed)
    {
        // An old experiment is locked before the ports are touched, and a new one is made only once they have opened.
        ExperimentFolder.CheckUsable(request.Folder);
        var folder = ExperimentFiles.IsExperiment(request.Folder)
            ? ExperimentFolder.OpenExisting(request.Folder)
            : null;
        var settings = request.Settings;
        OpenRig? rig = null;
        Experiment? experiment = null;
        try
        {
            var seed = settings.Seed ?? folder?.Manifest.Seed ?? RunRequest.RandomSeed();
            var fibres = folder is null ? [] : StoredFibre.WholeOfExperiment(request.Folder);
            var computer = request.Rig.IsAllVirtual ? null : settings.Computer ?? Computer.This();
            Bench OpenDevices() => BenchOpener.Open(request.Rig, seed, computer, control.IsSignalled);
            rig = new OpenRig(request.Rig, OpenDevices, settings.StatedPose, person, control, feed)
            {
                OpenToLevel = () => BenchOpener.OpenToMove(request.Rig, seed, computer, control.IsSignalled, feed.Warn),
            };
            var manifest = new ExperimentManifest(DateTimeOffset.Now, feed.Simulated)
            {
                Subject = settings.Subject,
                Side = settings.Side,
                Species = settings.Species,
                Seed = seed,
            };
            request.CheckCarriesOn(folder?.Manifest ?? manifest, manifest.Simulated);
            if (!Confirm(request, rig.Loop, person) || control.Stop is not null)
            {
                return null;
            }

            folder ??= rig.Loop.While(() => ExperimentFolder.Open(request.Folder, manifest));
            request = request with { Settings = settings with { Seed = seed } };
            return experiment = new Experiment(request, rig, folder, fibres);
        }
        finally
        {
            if (experiment is null)
            {
                rig?.Dispose();
                folder?.Dispose();
            }
        }
    }

    /// <inheritdoc cref="OrderIntake.Read"/>
    public void Read(Stream script) => _intake.Read(script);

    /// <summary>
    /// Listens and obeys until the end, and closes the devices. The results are written when it returns.
    /// </summary>
    public ExperimentEnding Run()
    {
        var (loop, day) = (Loop, Feed.Day!);
        Feed.Tell($"{(Feed.Simulated ? "SIMULATED " : "")}experiment open in {day.Folder}, with {day.Title}");
        if (Feed.HasExternalTable)
        {
            Feed.Tell("The table is external, so Rig cannot stop it. A stop or a pause acts only on the recording.");
        }

        _runner.Run();
        var alarm = loop.End();
        var (fault, signal) = (loop.Supervisor.Fault, loop.Control.Closing);
        Dispose();
        var reason = fault?.Message ?? signal?.Reason ?? _intake.ScriptFailure;
        var status = fault is not null ? RunStatus.Faulted : reason is null ? RunStatus.Completed : RunStatus.Aborted;
        var isBadInput = reason is not null && reason == _intake.ScriptFailure;
        return new ExperimentEnding(status, reason, alarm) { IsBadInput = isBadInput };
    }

    public void Dispose()
    {
        if (Interlocked.Exchange(ref _isClosed, true))
        {
            return;
        }

        // The results can be made again from the runs, but the notes cannot.
        var work = Loop.Control.BeginWork();
        try
        {
            _rig.Dispose();
        }
        finally
        {
            _queue.Abandon();
            _writer.Dispose();
            work.Dispose();
            _results.Dispose();
            _folder.Dispose();
        }
    }

    private static bool Confirm(ExperimentRequest request, RigLoop loop, IOperator person)
    {
        if (!request.Rig.MovesRealTable || request.Settings.Confirmed)
        {
            return true;
        }

        var dialogue = loop.Talk(person);
        dialogue.Tell(
            $"The table is at {loop.Supervisor.Measured.Describe(loop.Rig.Limits.Axes)}. "
            + $"Until the experiment ends, one key can move it, with no further question, {Reach(loop.Rig.Limits)}.");
        var agreed = dialogue.Confirm("Open the experiment?");
        loop.Supervisor.ThrowIfFaulted();
        return agreed;
    }

    private static string Reach(RigLimits limits)
    {
        var travels = limits.Axes.Select(axis => $"from {limits[axis].Min:G6} to {limits[axis].Max:G6}"
            + (axis.Turns() ? $"° in {axis.Name()}" : " m on the sled"));
        var speeds = limits.Axes.GroupBy(axis => axis.Unit())
            .Select(alike => $"{alike.Max(axis => limits[axis].MaxSpeed):G6} {alike.Key}/s");
        return $"{string.Join(" and ", travels)}, at up to {string.Join(" and ", speeds)}";
    }

    /// <summary>A run that was cut off has no duration, so its positions say how long it was.</summary>
    private static DateTimeOffset? RecordedUntil(List<StoredFibre> fibres) =>
        fibres.FindLast(fibre => fibre.Runs.Count > 0)?.Load().Parts is [.., var last]
            ? last.Manifest.StartTime.AddSeconds(last.DurationS + 1)
            : null;

    private void Changed(StoredFibre? fibre)
    {
        Feed.Day!.Fibre = _writer.Fibre;
        _results.Refresh();
        if (fibre is not null)
        {
            _results.Update(fibre);
        }
    }
}
