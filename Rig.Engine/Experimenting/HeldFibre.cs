using Rig.Data.Experiments;
using Rig.Data.RunFolders;
using Rig.Engine.Live;
using Rig.Engine.Operating;
using Rig.Engine.Running;
using Rig.Models.Estimation;
using Rig.Simulation.Units;

namespace Rig.Engine.Experimenting;

/// <summary>
/// The fibre on the electrode: it makes each run carry on from the last, and ends one whose fibre is lost.
/// </summary>
/// <param name="seed">That of its virtual unit.</param>
internal sealed class HeldFibre(
    OpenRig rig, Listener listener, ExperimentWriter writer, ExperimentFeed feed, ExperimentClock clock, int seed)
    : IRunSeries
{
    public const string LostCause = "unit_lost";

    /// <summary>How long a silence that the fit cannot explain must go on, once it has been noticed.</summary>
    private const long SilentUs = 1_500_000;

    /// <summary>A run that has had no spike for this long from its start has no fibre.</summary>
    private const long NeverFiredUs = 8_000_000;

    private Task<LoadedRun>? _earlier = Read(writer.Fibre);
    private VectorEstimate? _estimate;
    private long _recordedUntilUs = rig.NowUs;
    private long _originUs;
    private long _firingUs;
    private int _noticesSeen;
    private (LiveFeed Feed, RunControl Control)? _live;

    public DateTimeOffset StartTime => clock.At(_originUs);

    public UnitHistory? History { get; private set; }

    public Func<string> FindFibreFolder => writer.FindFibreFolder;

    public IVirtualUnit? Unit => rig.Unit;

    /// <summary>It was lost, and has not been heard since.</summary>
    public bool IsGone => writer.Fibre is { Notebook.Lost: true } && rig.NowUs - listener.LastSpikeUs > SilentUs;

    /// <summary>Null if a stop came before anything was recorded.</summary>
    public RunEnding? Run(RunRequest request, RunControl control)
    {
        _originUs = listener.BeginRun();
        var before = listener.MotionBetween(_recordedUntilUs, _originUs);
        var folder = rig.While(() => writer.NextRunFolder(request.Protocol.Name));
        var fibre = writer.Fibre!;
        History = HistoryWith(new Prelude(before, [], 0));
        request = request with
        {
            Folder = folder,
            Seed = seed,
            Subject = fibre.Manifest.Subject,
            Unit = fibre.Name,
            Side = fibre.Manifest.Side,
        };
        var session = new RunSession(request, feed, control)
        {
            Series = this,
            Show = live => Show(live, control, request.Folder),
        };
        FinishedRun? finished;
        try
        {
            finished = session.Run(rig.Supervised);
        }
        finally
        {
            _live = null;
            History = null;
        }

        if (finished is not null)
        {
            Conclude(finished);
        }

        return finished?.Ending;
    }

    /// <summary>Called on every tick.</summary>
    public void Watch()
    {
        if (_live is not var (live, control))
        {
            return;
        }

        PassOnWarnings(live);

        // While a link is stalled, spikes are late rather than missing. During a pause, the electrode may be moved.
        var isFiring = !live.IsUnitSilent && listener.LastSpikeUs >= _originUs;
        if (isFiring || rig.Supervisor.IsWaiting)
        {
            _firingUs = rig.NowUs;
        }

        if (rig.NowUs - _firingUs > (live.IsUnitSilent ? SilentUs : NeverFiredUs))
        {
            control.RequestStop(LostCause, "The fibre was lost.");
        }
    }

    Backlog IRunSeries.TakeBacklog() => listener.TakeBacklog();

    RunEnding IRunSeries.Close(Func<RunEnding> close)
    {
        listener.KeepForNextRun();
        _recordedUntilUs = rig.NowUs;
        return rig.While(close);
    }

    private static Task<LoadedRun>? Read(StoredFibre? fibre) =>
        fibre is { Runs.Count: > 0 } ? Task.Run(fibre.Load) : null;

    private UnitHistory HistoryWith(Prelude prelude)
    {
        rig.Await(_earlier ?? Task.CompletedTask);
        return new UnitHistory(StartTime, _earlier?.Result, prelude, _estimate);
    }

    private IDisposable? Show(LiveFeed live, RunControl control, string folder)
    {
        feed.Run = live;
        feed.Tell($"{writer.Fibre!.Name}: {Path.GetFileName(folder)} started");
        _live = (live, control);
        _firingUs = rig.NowUs;
        _noticesSeen = 0;
        return null;
    }

    private void Conclude(FinishedRun finished)
    {
        var (live, ending) = (finished.Feed, finished.Ending);
        PassOnWarnings(live);
        live.Frame = live.Frame with { State = ending.Status.Name(), Alarm = null };
        _estimate = live.Estimate is { LostAtS: null } estimate ? estimate : null;
        var outcome = $"{ending.Status.Name()} after {ending.TimeS:0.0} s. {ending.Reason}".TrimEnd();
        var written = writer.AddRun(finished.Folder, outcome);
        rig.Await(ending.Cause == LostCause ? writer.Write(NoteEntry.Lost) : written);
        _earlier = Read(writer.Fibre);
    }

    private void PassOnWarnings(LiveFeed live)
    {
        for (var notices = live.Notices; _noticesSeen < notices.Count; _noticesSeen++)
        {
            if (notices[_noticesSeen].Kind == NoticeKind.Warning)
            {
                feed.Warn(notices[_noticesSeen].Text);
            }
        }
    }
}
