namespace Rig.Engine.Operating;

/// <summary>
/// The person at the rig. It is the engine's only way to ask or to tell, and its calls may come on any thread.
/// </summary>
public interface IOperator
{
    /// <summary>Someone is there to answer. If not, nothing is asked.</summary>
    bool IsPresent { get; }

    /// <summary>Shows progress, or the plan that is about to be confirmed.</summary>
    void Tell(string text);

    /// <summary>Shows something that is wrong, and ends nothing.</summary>
    void Warn(string warning);

    /// <summary>Waits for an answer; null if none will come. Only <c>y</c> or <c>yes</c> confirms motion.</summary>
    string? Ask(string question);
}
