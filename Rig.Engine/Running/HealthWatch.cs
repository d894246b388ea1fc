using Rig.Data.RunFolders;
using Rig.Drivers.Devices;
using Rig.Engine.Acquiring;
using Rig.Engine.Live;
using Rig.Models.Health;

namespace Rig.Engine.Running;

/// <summary>Checks the unit's health ten times a second, and tells the events and the displays when it changes.</summary>
/// <param name="warn">Takes a time, a stable cause and a message.</param>
internal sealed class HealthWatch(LiveAnalysis analysis, LiveFeed feed, Action<double, string, string> warn)
{
    private const double PeriodS = 0.1;

    private readonly UnitHealth _health = new();
    private double _nextS;

    /// <summary>Call it after the analysis has been given the batch.</summary>
    public void Add(AcquiredBatch batch, double nowS)
    {
        foreach (var gap in batch.Gaps)
        {
            if (gap.Stream == SampleKind.Spikes)
            {
                _health.NoteGap(Microseconds.ToSeconds(gap.EndUs));
            }
        }

        if (nowS < _nextS)
        {
            return;
        }

        _nextS = nowS + PeriodS;
        foreach (var change in _health.Check(analysis.Snapshot(), analysis.Estimate))
        {
            warn(nowS, change.Began ? change.Cause : $"{change.Cause}_over", change.Message);
            feed.UnitAlerts = [.. _health.Warnings];
        }
    }
}
