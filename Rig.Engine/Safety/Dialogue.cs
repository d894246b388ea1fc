using Rig.Engine.Benches;
using Rig.Engine.Operating;

namespace Rig.Engine.Safety;

/// <summary>Talks to the person at the rig, while the devices go on being polled.</summary>
/// <param name="mustStop">Once it is true, no answer is waited for.</param>
internal sealed class Dialogue(IOperator person, Bench bench, Action tick, Func<bool> mustStop)
{
    public bool IsPresent => person.IsPresent;

    /// <summary>Anything but yes is no.</summary>
    public static bool IsYes(string? answer) => answer?.Trim().ToLowerInvariant() is "y" or "yes";

    public void Tell(string text) => bench.While(
        () =>
        {
            person.Tell(text);
            return text;
        },
        tick,
        mustStop);

    /// <summary>Null if there is no answer: input has ended, a stop was asked for, or the rig has faulted.</summary>
    public string? Ask(string question) => bench.While(() => person.Ask(question)?.Trim(), tick, mustStop);

    public bool Confirm(string question) => IsYes(Ask($"{question} [y/N]"));
}
