using Rig.Data.Common;
using Rig.Data.RunFolders;
using Rig.Drivers.Devices;
using Rig.Engine.Live;
using Rig.Engine.Operating;
using Rig.Engine.Running;
using Rig.Engine.Safety;

namespace Rig.Engine;

/// <summary>
/// A protocol that is running on a thread of its own, behind the same limit check, safety monitor and recorder as
/// <c>rig run</c>. Every member is safe on any thread, and watching never holds the run up.
/// </summary>
public sealed class LiveRun : IDisposable
{
    private readonly RunControl _control = new();
    private readonly TaskCompletionSource<RunResult> _result = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Thread _thread;
    private readonly LiveFeed _feed = new();

    private LiveRun(RunRequest request)
    {
        // Not a background thread, so a program that returns from Main does not abandon a moving table.
        _thread = new Thread(() => Play(request)) { Name = "run" };
        _thread.Start();
    }

    /// <summary>The run as it is now.</summary>
    public RunProgress Progress => new(_feed);

    /// <summary>Ends as <see cref="Wait"/> does.</summary>
    public Task<RunResult> Completion => _result.Task;

    /// <summary>Checks a protocol against the rig's limits, and starts it.</summary>
    /// <param name="protocol">A protocol file, or a built-in protocol's name.</param>
    /// <param name="settings">Null for a dry run on the virtual rig.</param>
    /// <exception cref="BadInputException">A file or a setting is wrong, or the protocol breaks a limit.</exception>
    public static LiveRun Start(string protocol, RunSettings? settings = null) =>
        new(RunRequest.Of(protocol, settings ?? new RunSettings()));

    /// <summary><see cref="Start"/>, and then <see cref="Wait"/>.</summary>
    public static RunResult Run(string protocol, RunSettings? settings = null) => Start(protocol, settings).Wait();

    /// <summary>Slows the table to rest along its path. The recording goes on.</summary>
    public void Pause() => _control.Paused = true;

    /// <summary>Carries on after a pause.</summary>
    public void Resume() => _control.Paused = false;

    /// <summary>Asks for the table to stop on a ramp, and for the run to close as aborted. It does not wait.</summary>
    public void Stop() => _control.RequestStop(new StopRequest("operator", "Stopped by the program."));

    /// <summary>Waits for the end. Once the recording has begun, a fault is a result and not an exception.</summary>
    /// <exception cref="DeviceException">A device could not be opened. Nothing has moved.</exception>
    /// <exception cref="BadInputException">
    /// The table's pose is in doubt, or it cannot play the protocol. Nothing has moved.
    /// </exception>
    /// <exception cref="OperationCanceledException">
    /// The run was declined or stopped before it began. Nothing has moved.
    /// </exception>
    public RunResult Wait() => Completion.GetAwaiter().GetResult();

    /// <summary>Stops the run if it is not over, and waits for it to close.</summary>
    public void Dispose()
    {
        Stop();
        if (Thread.CurrentThread != _thread)
        {
            _thread.Join();
        }
    }

    private void Play(RunRequest request)
    {
        try
        {
            var person = request.Settings.Operator ?? new LiveFeed();
            var finished = new RunSession(request).Run(person, _control, _feed)
                ?? throw new OperationCanceledException("The run was not started, and nothing has moved.");
            var result = new RunResult(finished);
            finished.View.Stage = finished.View.Stage with { State = result.Status.Name() };
            if (!result.IsLevel)
            {
                person.Warn(Levelness.OffLevelWarning(
                    result.Pose, request.Rig, "The next run begins with a slow return to level."));
            }
            else if (_feed.Frame.Alarm is { } poseIsUnknown)
            {
                person.Warn(poseIsUnknown);
            }

            _result.SetResult(result);
        }
        catch (Exception error)
        {
            _result.SetException(error);
        }
    }
}
