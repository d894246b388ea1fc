using Rig.Data.Common;
using Rig.Data.Experiments;
using Rig.Data.RunFolders;
using Rig.Engine.Operating;
using Rig.Engine.Rigs;
using Rig.Engine.Running;
using Rig.Models.Geometry;

namespace Rig.Engine.Experimenting;

/// <summary>How an experiment was left.</summary>
/// <param name="Status">Aborted if a signal closed it, and faulted if a fault still stood.</param>
/// <param name="Alarm">Says that the table is not level, if it is not.</param>
internal sealed record ExperimentEnding(RunStatus Status, string? Reason, string? Alarm);

/// <summary>
/// A day's work, open: the devices, the folder, and the orders that wait. One thread calls <see cref="Run"/>, and any
/// other may give orders meanwhile.
/// </summary>
internal sealed class Experiment : IDisposable
{
    private const int LinesShown = 20;

    private readonly OpenRig _rig;
    private readonly ExperimentFolder _folder;
    private readonly RunControl _control;
    private readonly ResultsKeeper _results;
    private readonly ExperimentWriter _writer;
    private readonly OrderReader _reader;
    private readonly OrderQueue _queue;
    private readonly ExperimentLoop _loop;
    private volatile bool _isClosed;

    private Experiment(
        ExperimentRequest request, OpenRig rig, ExperimentFolder folder, List<StoredFibre> fibres, RunControl control)
    {
        _rig = rig;
        _folder = folder;
        _control = control;
        Mount = request.Rig.Mount;
        var last = fibres.LastOrDefault();
        var clock = new ExperimentClock(
            rig.Bench.Clock, folder.Manifest.Simulated ? rig.While(() => RecordedUntil(fibres)) : null);
        Feed = new ExperimentFeed(folder.Folder, folder.Manifest.Simulated)
        {
            Fibre = last,
            HasExternalTable = request.Rig.HasExternalTable,
        };
        _results = new ResultsKeeper(folder.Find, fibres, Feed, request.DrawsReports);
        _writer = new ExperimentWriter(folder, fibres, () => clock.Now, new(Feed.Tell, Feed.Warn, Changed))
        {
            Origin = (request.Subject ?? last?.Manifest.Subject, request.Side ?? last?.Manifest.Side),
        };
        _reader = new OrderReader(request.Rig);
        _queue = new OrderQueue(_writer, control);
        var listener = new Listener();
        var frames = new FramePublisher(request.Rig, rig, listener, Feed, clock, () => _queue.Control);
        _loop = new ExperimentLoop(request, rig, _queue, _writer, Feed, clock, listener, frames, control);
    }

    public ExperimentFeed Feed { get; }

    public HeadMount Mount { get; }

    /// <summary>How many orders wait.</summary>
    public int Waiting => _queue.Count;

    /// <summary>The first of the orders that wait.</summary>
    public List<string> Queue => _queue.Lines(LinesShown);

    /// <summary>
    /// Opens the devices and the folder, and has real motion confirmed. Null if that was declined. Nothing moves.
    /// </summary>
    /// <param name="control">Its stop closes the experiment where it stands, as a signal must.</param>
    public static Experiment? Open(ExperimentRequest request, IOperator person, RunControl control)
    {
        // An old experiment is locked before the ports are touched, and a new one is made only once they have opened.
        ExperimentFolder.CheckUsable(request.Folder);
        var folder = ExperimentFiles.IsExperiment(request.Folder)
            ? ExperimentFolder.OpenExisting(request.Folder)
            : null;
        OpenRig? rig = null;
        Experiment? experiment = null;
        try
        {
            var seed = request.Seed ?? folder?.Manifest.Seed ?? RunRequest.RandomSeed();
            var fibres = folder is null ? [] : StoredFibre.OfExperiment(request.Folder);
            rig = new OpenRig(request, seed, person, control);
            var manifest = new ExperimentManifest(DateTimeOffset.Now, rig.Bench.Simulated)
            {
                Subject = request.Subject,
                Side = request.Side,
                Seed = seed,
            };
            request.CheckCarriesOn(folder?.Manifest ?? manifest, manifest.Simulated);
            if (!Confirm(request, rig) || control.Stop is not null)
            {
                return null;
            }

            folder ??= rig.While(() => ExperimentFolder.Open(request.Folder, manifest));
            return experiment = new Experiment(request with { Seed = seed }, rig, folder, fibres, control);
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
    /// Takes a line. Returns why it was refused, which is also announced, or null. A bad line ends nothing.
    /// </summary>
    /// <param name="source">For the record of a stop: keyboard, dashboard or input.</param>
    /// <param name="wait">Return only once a note is on the disk.</param>
    public string? Submit(string line, string source, bool wait = true)
    {
        try
        {
            if (_isClosed)
            {
                throw new BadInputException("The experiment has ended.");
            }

            foreach (var order in _reader.Read(line))
            {
                var written = order is Order.AtOnce ? Obey(order.Line, source) : _queue.Add(order);
                written.Wait(wait ? Timeout.Infinite : 0);
            }

            return null;
        }
        catch (BadInputException error)
        {
            Feed.Warn(error.Message);
            return error.Message;
        }
    }

    /// <summary>
    /// Listens and obeys until the end, and closes the devices. The results are written when it returns.
    /// </summary>
    public ExperimentEnding Run()
    {
        var ending = _loop.Run();
        Dispose();
        return ending;
    }

    public void Dispose()
    {
        if (_isClosed)
        {
            return;
        }

        _isClosed = true;
        try
        {
            _rig.Dispose();
        }
        finally
        {
            _queue.Abandon();
            _writer.Dispose();
            _results.Dispose();
            _folder.Dispose();
        }
    }

    private static bool Confirm(ExperimentRequest request, OpenRig rig)
    {
        if (!request.Rig.MovesRealTable || request.Confirmed)
        {
            return true;
        }

        var dialogue = rig.Supervised.Dialogue;
        var (pitch, roll, _) = request.Rig.Limits;
        dialogue.Tell(
            $"The table is at {rig.Supervisor.Measured.Describe()}. "
            + "Until the experiment ends, one key can move it, with no further question, "
            + $"from {pitch.Min:G6} to {pitch.Max:G6}° in pitch and from {roll.Min:G6} to {roll.Max:G6}° in roll, "
            + $"at up to {Math.Max(pitch.MaxSpeed, roll.MaxSpeed):G6} deg/s.",
            rig.Supervisor);
        var agreed = dialogue.Confirm("Open the experiment?", rig.Supervisor);
        rig.Supervisor.ThrowIfFaulted();
        return agreed;
    }

    /// <summary>A run that was cut off has no duration, so its positions say how long it was.</summary>
    private static DateTimeOffset? RecordedUntil(List<StoredFibre> fibres) =>
        fibres.FindLast(fibre => fibre.Runs.Count > 0)?.Load().Parts is [.., var last]
            ? last.Manifest.StartTime.AddSeconds(last.DurationS + 1)
            : null;

    private void Changed(StoredFibre? fibre)
    {
        Feed.Fibre = fibre;
        _results.Refresh();
        if (fibre is not null)
        {
            _results.Update(fibre);
        }
    }

    private Task Obey(string verb, string source)
    {
        switch (verb)
        {
            case "stop":
                var cause = source == "dashboard" ? source : "operator";
                var dropped = _queue.Stop(new StopRequest(cause, $"Stopped from the {source}."));
                var outcome = Feed.HasExternalTable ? "recording stopped, but Rig cannot stop this table" : "stopped";
                Feed.Tell($"{outcome}; {dropped} waiting order(s) dropped");
                break;
            case "clear":
                Feed.Tell($"{_queue.Clear()} waiting order(s) dropped");
                break;
            case "queue":
                Feed.Tell($"queue: {(Queue is [_, ..] lines ? string.Join("; ", lines) : "empty")}");
                break;
            default:
                _control.Paused = verb == "pause";
                break;
        }

        return Task.CompletedTask;
    }
}
