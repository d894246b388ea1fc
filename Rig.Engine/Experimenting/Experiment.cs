using Rig.Data.Common;
using Rig.Data.Experiments;
using Rig.Data.Files;
using Rig.Data.RunFolders;
using Rig.Engine.Benches;
using Rig.Engine.Live;
using Rig.Engine.Looping;
using Rig.Engine.Operating;
using Rig.Engine.Running;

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
    /// <summary>A script is read no further ahead than this.</summary>
    private const int MostWaiting = 10_000;

    private readonly OpenRig _rig;
    private readonly ExperimentFolder _folder;
    private readonly ResultsKeeper _results;
    private readonly ExperimentWriter _writer;
    private readonly OrderReader _reader;
    private readonly OrderQueue _queue;
    private readonly OrderRunner _runner;
    private volatile bool _isClosed;
    private volatile string? _inputFailure;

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
        _reader = new OrderReader(request.Rig);
        _queue = new OrderQueue(_writer, loop.Control);
        _runner = new OrderRunner(request, rig, _queue, _writer, clock);
        day.Queue = _queue.Lines;
        day.FibreAtHand = _queue.FibreAtHand;
        day.IsEnding = () => _queue.IsEnding;
        day.Condition = () => _writer.Condition;
        loop.Control.Paused = false;
        loop.Control.Experiment = (line, source) => Submit(line, source, writtenAt: null, Feed.Run);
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

    /// <summary>
    /// Takes a script's lines until its input ends. A stop from elsewhere voids the lines that were written before it
    /// and not yet read, just as it does those that wait.
    /// </summary>
    public void Read(Stream script)
    {
        var (writtenAt, toldAt) = (_queue.Clearings, _queue.Clearings);
        RunView? writtenIn = null;
        try
        {
            foreach (var (text, wasAwaited) in ScriptReader.Lines(script).TakeWhile(_ => !_isClosed))
            {
                (writtenAt, writtenIn) = wasAwaited ? (_queue.Clearings, Feed.Run) : (writtenAt, writtenIn);
                if (Math.Max(writtenAt, toldAt) < _queue.Clearings)
                {
                    toldAt = _queue.Clearings;
                    Feed.Warn("The lines of input that had not yet been read are dropped too, except for their notes.");
                }

                Submit(text, "input", writtenAt, writtenIn);
                SpinWait.SpinUntil(() => _queue.Lines().Count < MostWaiting);
            }
        }
        catch (Exception error)
        {
            // An exception that escaped this thread would end the process, with the table moving.
            Feed.Warn(_inputFailure = $"The input cannot be read, which ends the experiment: {error.Message}");
        }

        _queue.Add(new Order.End(IsAsked: false));
    }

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
        var reason = fault?.Message ?? signal?.Reason ?? _inputFailure;
        var status = fault is not null ? RunStatus.Faulted : reason is null ? RunStatus.Completed : RunStatus.Aborted;
        return new ExperimentEnding(status, reason, alarm) { IsBadInput = reason == (_inputFailure ?? "") };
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
        var (pitch, roll, _) = request.Rig.Limits;
        dialogue.Tell(
            $"The table is at {loop.Supervisor.Measured.Describe(loop.Rig.Limits.Axes)}. "
            + "Until the experiment ends, one key can move it, with no further question, "
            + $"from {pitch.Min:G6} to {pitch.Max:G6}° in pitch and from {roll.Min:G6} to {roll.Max:G6}° in roll, "
            + $"at up to {Math.Max(pitch.MaxSpeed, roll.MaxSpeed):G6} deg/s.");
        var agreed = dialogue.Confirm("Open the experiment?");
        loop.Supervisor.ThrowIfFaulted();
        return agreed;
    }

    /// <summary>A run that was cut off has no duration, so its positions say how long it was.</summary>
    private static DateTimeOffset? RecordedUntil(List<StoredFibre> fibres) =>
        fibres.FindLast(fibre => fibre.Runs.Count > 0)?.Load().Parts is [.., var last]
            ? last.Manifest.StartTime.AddSeconds(last.DurationS + 1)
            : null;

    /// <summary>Returns why the line was refused, which is also announced, or null. A bad line ends nothing.</summary>
    /// <param name="writtenIn">The run during which the line was written, if there was one.</param>
    private string? Submit(string? line, string source, int? writtenAt, RunView? writtenIn)
    {
        try
        {
            var orders = _isClosed ? throw new BadInputException("The experiment has ended.") : _reader.Read(line);
            foreach (var order in orders)
            {
                if (order is Order.AtOnce)
                {
                    Obey(order.Line, source, writtenAt);
                    continue;
                }

                var given = order switch
                {
                    Order.Write write => write with { MadeIn = writtenIn },
                    Order.End end => end with { IsByHand = source != "input" },
                    Order.Window window => window with { IsByHand = source != "input" },
                    _ => order,
                };
                var written = _queue.Add(given, writtenAt);

                // The keyboard must stay free for a stop, so it alone does not wait for a note to reach the disk.
                if (source != "keyboard" && written.Result is { } failure)
                {
                    return failure;
                }
            }

            return null;
        }
        catch (BadInputException error)
        {
            Feed.Warn(error.Message);
            return error.Message;
        }
    }

    private void Changed(StoredFibre? fibre)
    {
        Feed.Day!.Fibre = _writer.Fibre;
        _results.Refresh();
        if (fibre is not null)
        {
            _results.Update(fibre);
        }
    }

    private void Obey(string verb, string source, int? writtenAt)
    {
        // The lines that follow a script's own stop were written with that stop in mind.
        var voidsScript = writtenAt is null;
        var wasEnding = _queue.IsEnding;
        switch (verb)
        {
            case "stop":
                var outcome = Feed.HasExternalTable ? "recording stopped, but Rig cannot stop this table" : "stopped";
                Feed.Tell($"{outcome}; {_queue.Stop(StopRequest.From(source), voidsScript)} waiting order(s) dropped");
                break;
            case "clear":
                Feed.Tell($"{_queue.Clear(voidsScript)} waiting order(s) dropped");
                break;
            case "queue":
                Feed.Tell($"queue: {string.Join("; ", _queue.Lines().First.DefaultIfEmpty("empty"))}");
                break;
            case "pause":
                _runner.TellOfPause(_queue.Pause(voidsScript));
                break;
            case "resume" when !(writtenAt < _queue.Clearings):
                Loop.Control.Paused = false;
                break;
        }

        if (wasEnding && !_queue.IsEnding)
        {
            Feed.Tell("the end is taken back, and the day stays open");
        }
    }
}
