using System.Runtime.InteropServices;
using Rig.Engine.Operating;

namespace Rig.Controller.Terminal;

/// <summary>
/// While it lives, a signal stops the table on a ramp instead of killing the process that controls it.
/// </summary>
internal sealed class StopSignals : IDisposable
{
    private const PosixSignal FileSizeLimit = (PosixSignal)25;

    /// <summary>
    /// Longer than Windows itself waits, which is 5 s for a closed console and up to 20 s at shutdown.
    /// </summary>
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(30);

    private static readonly PosixSignal[] Stops =
        [PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP, PosixSignal.SIGQUIT];

    private readonly List<PosixSignalRegistration> _registrations = [];
    private readonly TaskCompletionSource _over = new();
    private readonly RunControl _control;

    public StopSignals(RunControl control)
    {
        _control = control;
        foreach (var signal in Stops)
        {
            Handle(signal, () => Stop(signal, OperatingSystem.IsWindows()));
        }

        if (!OperatingSystem.IsWindows())
        {
            // Ctrl+Z would freeze the safety monitor, and SIGXFSZ would kill the recorder before it could report.
            Handle(PosixSignal.SIGTSTP, () => control.Submit("pause", "keyboard"));
            Handle(FileSizeLimit, () => { });
        }
    }

    /// <summary>
    /// Windows sends SIGHUP when the console is closed and SIGTERM at shutdown, and kills the process as soon as the
    /// handler returns. So there it waits until the table has stopped and the run is closed.
    /// </summary>
    public void Stop(PosixSignal signal, bool onWindows)
    {
        _control.MustExit |= signal != PosixSignal.SIGINT;
        _control.Close(new StopRequest("signal", $"Stopped by {signal}."));
        if (onWindows && signal is PosixSignal.SIGHUP or PosixSignal.SIGTERM)
        {
            _over.Task.Wait(LongestWait);
        }
    }

    public void Dispose()
    {
        _over.TrySetResult();
        _registrations.ForEach(registration => registration.Dispose());
    }

    private void Handle(PosixSignal signal, Action action) =>
        _registrations.Add(PosixSignalRegistration.Create(signal, context =>
        {
            context.Cancel = true;
            action();
        }));
}
