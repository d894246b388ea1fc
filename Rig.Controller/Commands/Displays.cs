using Rig.Controller.Dashboard;
using Rig.Controller.Terminal;
using Rig.Engine.Live;
using Rig.Engine.Operating;

namespace Rig.Controller.Commands;

/// <summary>
/// The terminal, the dashboard and the signals through which a run or a replay is watched and stopped.
/// </summary>
internal sealed class Displays : IDisposable
{
    private readonly Shell _shell;
    private readonly StopSignals _signals;
    private readonly DashboardServer? _dashboard;

    /// <param name="page">Null for no dashboard.</param>
    /// <param name="pace">What was asked for. A dashboard is for watching, so by default it gets real time.</param>
    public Displays(Shell shell, DashboardRequest? page, double? pace)
    {
        _shell = shell;
        Pace = page is null ? pace : pace ?? 1;
        _signals = new StopSignals(Control);
        try
        {
            _dashboard = page?.Start(shell, Control, Pace ?? 1);
        }
        catch
        {
            _signals.Dispose();
            throw;
        }
    }

    public RunControl Control { get; } = new();

    /// <summary>For virtual time; null to go flat out.</summary>
    public double? Pace { get; }

    /// <summary>
    /// The terminal shows the feed until the result is disposed, and the dashboard until it is closed.
    /// </summary>
    public IDisposable Show(LiveFeed feed)
    {
        _dashboard?.Watch(feed);
        return TerminalView.Start(_shell, feed, Control);
    }

    public void CloseDashboard() => _dashboard?.Dispose();

    public void Dispose()
    {
        CloseDashboard();
        _signals.Dispose();
    }
}
