namespace Rig.Drivers.Grbl;

/// <summary>
/// Decides which reported positions to believe. One wild report may be noise on the way here; two in a row are not.
/// </summary>
internal sealed class GrblPositionWatch(GrblTracker tracker, GrblFeeder feeder)
{
    public bool IsDoubtful { get; private set; }

    /// <summary>
    /// The controller was reset and counts from a new zero, so its reports no longer say where the table is.
    /// </summary>
    public bool IsLost { get; private set; }

    public void Lose()
    {
        (IsLost, IsDoubtful) = (true, false);
        tracker.RestAt(tracker.Position);
    }

    /// <summary>Corrects the tracker. False if the controller has left the path that it was sent.</summary>
    public bool Follow(GrblReport report)
    {
        if (IsLost)
        {
            return true;
        }

        var onPath = feeder.Covers(report.Position);
        IsDoubtful = !IsDoubtful && !(onPath && tracker.Expects(report));
        if (IsDoubtful)
        {
            return true;
        }

        if (!onPath && report.Position == default)
        {
            Lose();
        }
        else
        {
            tracker.Correct(report);
        }

        return onPath;
    }
}
