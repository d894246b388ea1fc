using System.Runtime.InteropServices;
using Rig.Engine.Operating;

namespace Rig.Controller.Terminal;

/// <summary>While it lives, a signal stops the table on a ramp instead of killing the process that controls it.</summary>
internal sealed class StopSignals : IDisposable
{
    private const PosixSignal FileSizeLimit = (PosixSignal)25;

    private readonly List<PosixSignalRegistration> _registrations = [];

    public StopSignals(RunControl control)
    {
        foreach (var (signal, name) in new[] { (PosixSignal.SIGINT, "SIGINT"), (PosixSignal.SIGTERM, "SIGTERM"), (PosixSignal.SIGHUP, "SIGHUP"), (PosixSignal.SIGQUIT, "SIGQUIT") })
        {
            Handle(signal, () =>
            {
                control.MustExit |= signal != PosixSignal.SIGINT;
                control.RequestStop("signal", $"Stopped by {name}.");
            });
        }

        if (!OperatingSystem.IsWindows())
        {
            // Ctrl+Z would freeze the safety monitor, and SIGXFSZ would kill the recorder before it could report.
            Handle(PosixSignal.SIGTSTP, () => control.Paused = true);
            Handle(FileSizeLimit, () => { });
        }
    }

    public void Dispose() => _registrations.ForEach(registration => registration.Dispose());

    private void Handle(PosixSignal signal, Action action) => _registrations.Add(PosixSignalRegistration.Create(signal, context =>
    {
        context.Cancel = true;
        action();
    }));
}
