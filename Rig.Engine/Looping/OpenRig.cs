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
/// Opens a rig's devices, finds the table's pose, and keeps a loop on them until they are closed. Only the loop's
/// thread may use it.
/// </summary>
internal sealed class OpenRig : IDisposable
{
    private readonly RigFile _rig;
    private readonly Func<Bench> _open;
    private readonly RunControl _control;
    private readonly IDisposable _work;
    private PoseMemory? _memory;

    /// <summary>Where the table was left, if that could not be saved to disk.</summary>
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

    /// <summary>Opens the devices again for a return to level, which can do without the discriminator.</summary>
    public Func<Bench>? OpenToLevel { get; init; }

    /// <summary>
    /// Clears a fault by giving the loop a new supervisor, and first opens the devices again if they have failed. If
    /// the cause remains, the new supervisor faults too.
    /// </summary>
    /// <exception cref="DeviceException">The devices cannot be opened.</exception>
    public void Recover(bool onlyToLevel = false)
    {
        Loop.Halt();
        var mustReopen = MustReopen(onlyToLevel);
        StopSavingPose();
        Bench? reopened = null;
        try
        {
            if (mustReopen)
            {
                CloseDevices();
                reopened = (onlyToLevel ? OpenToLevel ?? _open : _open)();
            }

            // A virtual table that stayed open knows its own pose, turns included.
            Loop.Supervisor = reopened is null && !Loop.Bench.HasRealTable
                ? NewSupervisor(Loop.Bench, Loop.Supervisor.Table.Commanded, onlyToLevel)
                : SuperviseOrWatch(reopened ?? Loop.Bench, onlyToLevel);
        }
        catch (Exception error)
        {
            // The fault makes the next order try to open the devices again.
            Loop.Supervisor.TripWithoutBraking(new DeviceFault("link_lost", error.Message));
            CloseDevices();
            reopened?.Dispose();
            throw;
        }

        // The fault pulled the hold wire, which the new supervisor lets go once every link answers.
        Loop.AwaitLinks();
    }

    public void Dispose()
    {
        using (_work)
        {
            StopSavingPose();
            CloseDevices();
        }
    }

    /// <summary>
    /// Only opening a silent device again shows what is wrong with it. Opening also empties the queue of a table that
    /// never confirmed its stop.
    /// </summary>
    private bool MustReopen(bool onlyToLevel) =>
        Loop.Supervisor.IsClosed
        || Loop.Bench.Fault is not null
        || Loop.Supervisor.Table.State != TableState.Idle
        || (Loop.Bench.LacksDiscriminator && !onlyToLevel)
        || Loop.Bench.Devices.Any(device => SilenceWatch.IsSilent(device, Loop.NowUs));

    /// <summary>Finds where the table is, and starts to save its pose.</summary>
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
            StopSavingPose();
            throw new DeviceException(fault.Message);
        }

        // A table that is nearly level counts as level, but a servo's first pulse must be for its true pose.
        bench.Table.Engage(pose);
        return NewSupervisor(bench, start, onlyToLevel);
    }

    private Supervisor NewSupervisor(Bench bench, Pose start, bool onlyToLevel) =>
        new(bench, _rig, start, _memory) { LevelOnly = { IsOn = onlyToLevel } };

    /// <summary>A table whose turn is in doubt may not move, but its tilt is still watched.</summary>
    private Supervisor SuperviseOrWatch(Bench bench, bool onlyToLevel)
    {
        try
        {
            return Supervise(bench, stated: null, Loop.Feed, onlyToLevel);
        }
        catch (BadInputException doubt)
        {
            var watch = new Supervisor(bench, _rig, StartPose.Read(bench).Near(Loop.Supervisor.Measured));
            watch.Trip(new DeviceFault(
                "turn_unknown", $"{doubt.Message} To do that, `end` the experiment and open it again with --at."));
            return watch;
        }
    }

    private void StopSavingPose()
    {
        if (_memory is { } memory)
        {
            memory.Dispose();
            (_memory, _unsaved) = (null, memory.Unsaved);
        }
    }

    private void CloseDevices()
    {
        if (!Loop.Supervisor.IsClosed)
        {
            Loop.Supervisor.IsClosed = true;
            Loop.Bench.Dispose();
        }
    }
}
