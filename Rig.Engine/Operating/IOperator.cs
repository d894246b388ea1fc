namespace Rig.Engine.Operating;

/// <summary>The person at the rig. It is the engine's only way to ask or to tell, and its calls may come on any thread.</summary>
internal interface IOperator
{
    /// <summary>Someone is there to answer. If not, nothing is asked.</summary>
    bool IsPresent { get; }

    void Tell(string text);

    void Warn(string warning);

    /// <summary>Waits for an answer. Null if none will come.</summary>
    string? Ask(string question);
}
