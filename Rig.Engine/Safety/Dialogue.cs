using Rig.Engine.Benches;
using Rig.Engine.Operating;

namespace Rig.Engine.Safety;

/// <summary>
/// Talks to the person at the rig. The devices are polled all the while, by the supervisor once there is one.
/// </summary>
internal sealed class Dialogue(IOperator person, RunControl control, Bench bench)
{
    public bool IsPresent => person.IsPresent;

    public void Tell(string text, Supervisor? supervisor = null) => Await(supervisor, () =>
    {
        person.Tell(text);
        return text;
    });

    /// <summary>Null if there is no answer: input has ended, a stop was asked for, or the rig has faulted.</summary>
    public string? Ask(string question, Supervisor? supervisor = null) =>
        Await(supervisor, () => person.Ask(question)?.Trim());

    /// <summary>The same, for a caller that wants each tick's samples while the question stands.</summary>
    public string? Ask(string question, Supervisor supervisor, Action afterTick) =>
        Await(supervisor, () => person.Ask(question)?.Trim(), afterTick);

    public bool Confirm(string question, Supervisor? supervisor = null) => IsYes(Ask($"{question} [y/N]", supervisor));

    /// <summary>Anything but yes is no.</summary>
    public static bool IsYes(string? answer) => answer?.Trim().ToLowerInvariant() is "y" or "yes";

    private string? Await(Supervisor? supervisor, Func<string?> talk, Action? afterTick = null)
    {
        Action tick = supervisor is null ? () => bench.Tick() : supervisor.Tick;
        return bench.While(
            talk, tick + afterTick, giveUp: () => control.Stop is not null || supervisor?.Fault is not null);
    }
}
