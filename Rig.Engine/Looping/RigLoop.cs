using Rig.Data.Common;
using Rig.Drivers.Devices;
using Rig.Engine.Benches;
using Rig.Engine.Live;
using Rig.Engine.Operating;
using Rig.Engine.Rigs;
using Rig.Engine.Safety;

namespace Rig.Engine.Looping;

/// <summary>
/// The one owner of the tick, for every command. The table moves only while the loop holds an activity, and a stop or
/// a fault makes the loop drop the activity, so nothing is left that could resume. One thread uses all its members.
/// </summary>
internal sealed class RigLoop
{
    /// <summary>After a signal, devices get this long beyond the table's braking.</summary>
    private const long SignalPatienceUs = 900_000;

    /// <summary>A longer tick means that Rig itself stalled, so only this much of it counts as waiting.</summary>
    private const long LongestCountedTickUs = 50_000;

    private readonly FramePublisher _frames;
    private readonly HashSet<(Type Kind, string Message)> _defects = [];
    private IActivity? _activity;
    private long _tickedUs;
    private long _sinceSignalUs;
    private (Pacer Pacer, long FromUs) _pacing;

    public RigLoop(Supervisor supervisor, RigFile rig, RunControl control, LiveFeed feed)
    {
        (Supervisor, Rig, Control, Feed) = (supervisor, rig, control, feed);
        (feed.Simulated, feed.HasExternalTable, feed.Mount) = (Bench.Simulated, rig.HasExternalTable, rig.Mount);
        control.HasWindow = Bench.Voltage is not null;
        _frames = new FramePublisher(this);
        Begin(RigState.Starting, pace: null);
    }

    /// <summary>Raised on every tick, once its samples are in. If one subscriber throws, the rest still run.</summary>
    public event Action? Sampled;

    /// <summary>Raised for each event that belongs in the log of a run under way.</summary>
    public event Action<RigEvent>? Logged;

    /// <summary>It is replaced to clear a fault, and as calibration learns about the encoder.</summary>
    public Supervisor Supervisor { get; set; }

    public RigFile Rig { get; }

    public RunControl Control { get; }

    public LiveFeed Feed { get; }

    public RigState State { get; private set; }

    /// <summary>Seconds on the rig's clock to each real second; null in real time, and flat out.</summary>
    public double? Pace { get; private set; }

    public Bench Bench => Supervisor.Bench;

    public long NowUs => Bench.Clock.NowUs;

    public bool MustStop => Supervisor.Fault is not null || Control.Stop is not null;

    /// <summary>An activity is under way, or the table has yet to come to rest after one.</summary>
    public bool IsBusy => _activity is not null || Supervisor.IsStopping;

    /// <summary>The alarm for a tilted table stands. It ends only when the table is very near level.</summary>
    public bool WarnsOfTilt => _frames.Alarms.IsTilted;

    /// <summary>A signal came a while ago, and no device is waited for any longer.</summary>
    private bool IsOutOfTime => _sinceSignalUs > Supervisor.BrakingUs + SignalPatienceUs;

    public double FrameTimeS(long timeUs) => _frames.FrameTimeS(timeUs);

    /// <summary>Says what the rig is now busy with, and sets the pace of virtual time.</summary>
    public void Begin(RigState state, double? pace)
    {
        (State, Pace, _pacing) = (state, pace, (new Pacer(pace, Control), NowUs));
        Publish();
    }

    /// <summary>Brings the feed up to date without a tick.</summary>
    public void Publish()
    {
        FollowWindow();
        Guard(() => _frames.Publish(always: true));
    }

    /// <summary>Ends any other activity first. While a stop or a fault stands, the new one never begins.</summary>
    public void Start(IActivity activity)
    {
        Halt();
        _activity = activity;
        FollowActivity();
    }

    /// <summary>Carries out an activity, and waits for the table to rest. False after a stop or a fault.</summary>
    public bool Perform(IActivity activity)
    {
        Start(activity);
        TickWhile(() => IsBusy);
        return !MustStop;
    }

    /// <summary>Ends the activity, if there is one, and waits for the table to rest.</summary>
    public void Halt()
    {
        Drop();
        TickWhile(() => IsBusy);
    }

    public void Tick()
    {
        FollowWindow();
        Guard(Supervisor.Tick);
        _sinceSignalUs += Control.IsSignalled() ? Math.Min(NowUs - _tickedUs, LongestCountedTickUs) : 0;
        _tickedUs = NowUs;
        foreach (var subscriber in Delegate.EnumerateInvocationList(Sampled))
        {
            Guard(subscriber);
        }

        Guard(_frames.Watch);
        _pacing.Pacer.WaitUntil(Microseconds.ToSeconds(NowUs - _pacing.FromUs));
        if (Supervisor.IsPaused && Bench.IsVirtualTime)
        {
            _pacing.Pacer.SlowDownIfFlatOut();
        }

        FollowActivity();
    }

    /// <summary>For work in many small pieces, between which the devices must still be polled.</summary>
    public void TickIfDue()
    {
        if (!Bench.IsVirtualTime && NowUs - _tickedUs > Bench.TickUs)
        {
            Tick();
        }
    }

    public void TickWhile(Func<bool> condition)
    {
        while (condition())
        {
            Tick();
        }
    }

    /// <summary>Ticks at least once, and until every link is in touch, so that the pose is known.</summary>
    public void AwaitLinks()
    {
        Tick();
        TickWhile(() => Supervisor.IsHolding && !MustStop);
    }

    /// <summary>A sound card takes a few sync pulses to find the rig clock, and no run should start before.</summary>
    public void AwaitSpikeClock()
    {
        if (Bench.Voltage is { SettledUs: null } voltage)
        {
            TickWhile(() => (voltage.SettledUs is null || Supervisor.IsHolding) && !MustStop);
        }
    }

    /// <summary>Ticks until every spike before a time has come, unless that takes too long or cannot be.</summary>
    public void AwaitSpikes(long untilUs, long patienceUs) => TickWhile(() =>
        Bench.SpikesWholeUntilUs < untilUs && NowUs < untilUs + patienceUs
        && Bench.Discriminator.Fault is null && !IsOutOfTime);

    /// <summary>Does slow work on another thread, while the ticks go on.</summary>
    public T While<T>(Func<T> work) => Bench.While(work, Tick)!;

    public void Await(Task task)
    {
        TickWhile(() => !task.IsCompleted && !Bench.IsVirtualTime);
        task.GetAwaiter().GetResult();
    }

    public Dialogue Talk(IOperator person) => new(person, Bench, Tick, () => MustStop);

    /// <param name="cause">A stable word for scripts.</param>
    public void Warn(string cause, string message) => Warn(new RigEvent(cause, message));

    public void Warn(RigEvent warning)
    {
        Feed.Warn(warning.Message);
        Logged?.Invoke(warning);
    }

    /// <summary>
    /// Whatever a stage throws becomes a fault, which stops the table, and is logged once. The stages after it still
    /// run, so that the table is watched to rest and the data is kept. False if the stage threw.
    /// </summary>
    public bool Guard(Action stage)
    {
        try
        {
            stage();
            return true;
        }
        catch (Exception error)
        {
            Fail(error);
            return false;
        }
    }

    public void Fail(Exception error)
    {
        if (Supervisor.Fault is null)
        {
            var fault = new DeviceFault(error is BadInputException ? "limit_check" : "internal_error", error.Message);
            Guard(() => Supervisor.Trip(fault));
        }

        if (_defects.Add((error.GetType(), error.Message)))
        {
            Logged?.Invoke(new RigEvent(Cause: null, "The run could not go on") { Error = error });
        }
    }

    /// <summary>Brings the table to rest, and returns the alarm that then stands, if any.</summary>
    public string? End()
    {
        Halt();
        Begin(RigState.Ended, pace: null);
        return Feed.Frame.Alarm;
    }

    private void FollowWindow()
    {
        var window = Control.Window is { } order ? order.Levels : Rig.Window;
        if (Bench.Voltage is { } voltage && voltage.Window != window)
        {
            voltage.Window = window;
            Feed.Tell(new WindowOrder(window).Line);
        }
    }

    private void FollowActivity()
    {
        if (_activity is not null && (!Guard(Advance) || MustStop))
        {
            Drop();
        }

        if (Supervisor.IsStopping)
        {
            Guard(() => Supervisor.FollowStop(IsOutOfTime));
        }
    }

    private void Advance()
    {
        if (MustStop || (Control.Paused && !_activity!.CanPause) || _activity!.Advance())
        {
            Drop();
        }
    }

    private void Drop()
    {
        if (_activity is { } activity)
        {
            _activity = null;
            Guard(activity.End);
            Guard(Supervisor.Stop);
        }
    }
}
