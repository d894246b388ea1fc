namespace Rig.Engine.Looping;

/// <summary>What the rig is busy with. The displays show its name in lower case.</summary>
internal enum RigState
{
    Starting,
    Listening,
    Wobbling,
    Running,
    Levelling,
    Jogging,
    Recovering,
    Ended,
}
