using Rig.Data.Common;
using Rig.Drivers.Devices;
using Rig.Engine.Benches;
using Rig.Engine.Live;
using Rig.Engine.Operating;
using Rig.Engine.Rigs;
using Rig.Engine.Safety;
using Rig.Models.Geometry;

namespace Rig.Engine.Looping;

/// <summary>
/// A rig's devices from their opening to their closing: calibrated, known to the turn, and watched by a loop.
/// </summary>
internal sealed class OpenRig : IDisposable
{
    private readonly RigFile _rig;
    private readonly Func<Bench> _open;
    private readonly RunControl _control;
    private readonly IDisposable _work;
    private PoseMemory? _memory;

    /// <summary>Where the table was left, if the disk would not take that.</summary>
    private SavedPose? _unsaved;

    /// <summary>Nothing moves, and a failure leaves nothing open.</summary>
    /// <param name="open">Opens the devices, now and again after they have failed.</param>
    /// <param name="stated">Where the operator says the table is, turns included.</param>
    /// <param name="onlyToLevel">See <see cref="LevelOnlyMode"/>.</param>
    public OpenRig(
        RigFile rig, Func<Bench> open, Pose? stated, IOperator person, RunControl control, LiveFeed feed,
        bool onlyToLevel = false)
    {
        (_rig, _open, _control) = (rig, open, control);
        var bench = open();
        try
        {
            Loop = new RigLoop(Supervise(bench, stated, person, onlyToLevel), rig, control, feed);
            _work = control.BeginWork();
        }
        catch
        {
            _memory?.Dispose();
            bench.Dispose();
            throw;
        }
    }

    public RigLoop Loop { get; }

    /// <summary>Opens the devices again for a return to level, which can do without some.</summary>
    public Func<Bench>? OpenToLevel { get; init; }

    /// <summary>
    /// Takes the devices afresh, and opens them again if they have failed. A fault that remains stands anew.
    /// </summary>
    /// <exception cref="DeviceException">The devices cannot be opened.</exception>
    public void Recover(bool onlyToLevel = false)
    {
        Loop.Halt();
        var (old, bench) = (Loop.Supervisor, Loop.Bench);

        // Only opening it afresh shows what ails a silent device, and empties a table that never confirmed its stop.
        var mustReopen = old.IsClosed || bench.Fault is not null || old.Table.State != TableState.Idle
            || (bench.LacksDiscriminator && !onlyToLevel)
            || bench.Devices.Any(device => SilenceWatch.IsSilent(device, Loop.NowUs));
        ForgetPose();
        try
        {
            if (mustReopen)
            {
                Close(bench);
                bench = (onlyToLevel ? OpenToLevel ?? _open : _open)();
            }

            Loop.Supervisor = bench.HasRealTable || mustReopen
                ? Resupervise(bench, old.Measured, onlyToLevel)
                : new Supervisor(bench, _rig, old.Table.Commanded) { LevelOnly = { IsOn = onlyToLevel } };
        }
        catch (Exception error)
        {
            // Closed devices always go with a fault, so that the next order opens them.
            old.TripClosed(new DeviceFault("link_lost", error.Message));
            Close(bench);
            throw;
        }

        // The fault pulled the hold wire, which the new supervisor lets go once all is in touch.
        Loop.AwaitLinks();
    }

    public void Dispose()
    {
        using (_work)
        {
            ForgetPose();
            Close(Loop.Bench);
        }
    }

    private Supervisor Supervise(Bench bench, Pose? stated, IOperator person, bool onlyToLevel)
    {
        if (StartPose.Objections(_rig).FirstOrDefault() is { } objection)
        {
            throw new BadInputException($"{_rig.Source.Name}: {objection}");
        }

        var path = _rig.MovesRealTable ? PoseMemory.PathFor(_rig, _rig.Table!) : null;
        string? whyUnread = null;
        var saved = path is null ? null : _unsaved ?? PoseMemory.Load(path, out whyUnread);
        var dialogue = new Dialogue(person, bench, () => bench.Tick(), () => _control.Stop is not null);
        var pose = _rig.HasRealTable ? StartPose.Find(bench, _rig, saved, stated, dialogue, whyUnread)
            : _rig.Encoder is not null ? StartPose.Read(bench).Near(Pose.Level)
            : Pose.Level;
        var start = pose.IsLevel() ? Pose.Level : pose;
        _memory = path is null ? null : PoseMemory.Start(bench, path, start);
        if (_memory?.Fault is { } fault && !onlyToLevel)
        {
            ForgetPose();
            throw new DeviceException(fault.Message);
        }

        // A servo's first pulse must be for where it is, not for the level that this is then taken for.
        bench.Table.Engage(pose);
        return new Supervisor(bench, _rig, start, _memory) { LevelOnly = { IsOn = onlyToLevel } };
    }

    /// <summary>A table whose turn is in doubt may not move, but its tilt is still watched.</summary>
    private Supervisor Resupervise(Bench bench, Pose lastSeen, bool onlyToLevel)
    {
        try
        {
            return Supervise(bench, stated: null, Loop.Feed, onlyToLevel);
        }
        catch (BadInputException doubt)
        {
            var watch = new Supervisor(bench, _rig, StartPose.Read(bench).Near(lastSeen));
            watch.Trip(new DeviceFault(
                "turn_unknown", $"{doubt.Message} To do that, `end` the experiment and open it again with --at."));
            return watch;
        }
    }

    private void ForgetPose()
    {
        if (_memory is { } memory)
        {
            memory.Dispose();
            (_memory, _unsaved) = (null, memory.Unsaved);
        }
    }

    private void Close(Bench bench)
    {
        if (!ReferenceEquals(bench, Loop.Bench) || !Loop.Supervisor.IsClosed)
        {
            Loop.Supervisor.IsClosed = true;
            bench.Dispose();
        }
    }
}
