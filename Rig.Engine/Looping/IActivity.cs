namespace Rig.Engine.Looping;

/// <summary>Something that an order asked of the table. Only an activity may give the supervisor motion.</summary>
internal interface IActivity
{
    /// <summary>If false, a pause ends the activity.</summary>
    bool CanPause => false;

    /// <summary>Called at the start and after each tick, and never blocks. True once the activity is over.</summary>
    bool Advance();

    /// <summary>Called once, however the activity ends, before the table is watched to rest.</summary>
    void End()
    {
    }
}
