using Rig.Drivers.Devices;

namespace Rig.Engine.Safety;

internal enum HoldPhase
{
    /// <summary>All is in touch. Only now may the table move.</summary>
    Clear,

    /// <summary>Something is silent. The table is held by every means there is.</summary>
    Waiting,

    /// <summary>All is heard again. The table stays held until it is known to stand where the encoder says.</summary>
    Settling,
}

/// <summary>What is known at one tick.</summary>
/// <param name="PulledWire">A board says that it pulls the hold wire.</param>
/// <param name="HeldFromOutside">The table says that it was held, and not through its link.</param>
/// <param name="AgreedUs">The time of the newest measured pose that was found to agree with the table's own.</param>
internal readonly record struct HoldFacts(
    long NowUs, Silence? Silence, Silence? PulledWire, bool HeldFromOutside, bool TableAtRest, long AgreedUs);

/// <summary>One hold, from the first silence to its end.</summary>
/// <param name="SilentUs">How long the rig was out of touch.</param>
/// <param name="HeldUs">How long the table was held.</param>
internal sealed record Stall(Silence Silence, long SilentUs, long HeldUs)
{
    /// <summary>The link comes back again and again, but never for long enough to go on.</summary>
    public bool IsRecurring { get; init; }

    private string HowLong => IsRecurring
        ? $"again and again, over {Microseconds.ToSeconds(HeldUs):0.00} s"
        : $"for {Microseconds.ToSeconds(SilentUs):0.00} s";

    public string Describe() => $"{Silence.What} {HowLong}.";

    public DeviceFault CutShort() => Silence.Fault($"{HowLong}, and a signal ended the wait");
}

/// <summary>
/// The one place that decides when the table is held, when it may go on, and when a stall has become a fault. It has
/// no I/O and no clock. Any silence leads to Waiting, and the only way to Clear is through Settling. Neither lasts
/// for ever, and nor can they alternate for ever, so every hold ends in Clear or in a fault.
/// </summary>
/// <param name="brakingUs">The longest that the table takes to stop.</param>
internal sealed class HoldMachine(long giveUpUs, long brakingUs)
{
    /// <summary>
    /// Longer than it takes to notice a silence, so that no link is trusted for merely not being late yet.
    /// </summary>
    public const long SteadyUs = SilenceWatch.QuietUs + 50_000;

    /// <summary>This many holds within <see cref="CountedSpanUs"/> are a fault.</summary>
    public const int TooMany = 20;

    /// <summary>Being held for this share of the counted span is a fault too, in one hold or several.</summary>
    private const double TooLargeAShare = 1.0 / 3;

    /// <summary>This many silences in one hold are more than a busy moment.</summary>
    private const int RecurringSilences = 4;

    private const long ConfirmingUs = Microseconds.PerSecond;

    private static readonly DeviceFault UnaskedHold = new(
        "controller_hold",
        "The table's controller is in a feed hold that Rig did not ask for. "
            + "Check the hold button, and the wire from the acquisition board to A1.");

    public static readonly DeviceFault NoStop = new(
        "no_stop", "The table did not confirm that it has stopped. Use the emergency stop if it is still moving.");

    private readonly Queue<(long SinceUs, long HeldUs)> _earlierHolds = new();
    private Silence? _first;
    private int _silences;
    private long _heldSinceUs;
    private long _silentSinceUs;
    private long _silentUntilUs;
    private long _silentUs;
    private long _settlingSinceUs;
    private long _steadySinceUs;

    /// <summary>
    /// When the table was seen held from outside, with no stall to explain it. A person may have pressed hold.
    /// </summary>
    private long? _unexplainedUs;

    /// <summary>False for a table that a fault could not stop, where giving up would only lose the recording.</summary>
    public bool LimitsStalls { get; init; } = true;

    public HoldPhase Phase { get; private set; }

    /// <summary>The hold under way, or else the last. Null if no silence began it.</summary>
    public Stall? Stall { get; private set; }

    private long CountedSpanUs => Math.Max(60 * Microseconds.PerSecond, 20 * giveUpUs);

    /// <summary>After it has given a fault, it is not to be asked again.</summary>
    public DeviceFault? Step(HoldFacts facts)
    {
        var wasClear = Phase == HoldPhase.Clear;
        if (wasClear && facts is { Silence: null, PulledWire: null, HeldFromOutside: false })
        {
            return null;
        }

        if (wasClear)
        {
            Begin(facts);
        }

        // A tripped watchdog is a silence that is over already. Later, the wire is pulled at Rig's own request.
        var tripped = wasClear || facts.NowUs - _unexplainedUs <= SilenceWatch.QuietUs ? facts.PulledWire : null;
        var fault = (facts.Silence ?? tripped) is { } silence ? Wait(facts.NowUs, silence) : Settle(facts);
        var recurs = _silences >= RecurringSilences;
        Stall = _first is null ? null
            : new Stall(recurs ? _first.Recurring : _first, _silentUs, facts.NowUs - _heldSinceUs)
            {
                IsRecurring = recurs,
            };
        return fault;
    }

    private static string Seconds(long spanUs) => $"{Microseconds.ToSeconds(spanUs):0.0#} s";

    private void Begin(HoldFacts facts)
    {
        if (Stall is { } last)
        {
            _earlierHolds.Enqueue((_heldSinceUs, last.HeldUs));
        }

        while (_earlierHolds.TryPeek(out var oldest) && facts.NowUs - oldest.SinceUs > CountedSpanUs)
        {
            _earlierHolds.Dequeue();
        }

        _first = null;
        _heldSinceUs = facts.NowUs;
        _silentUs = _silences = 0;
        _unexplainedUs = facts.HeldFromOutside ? facts.NowUs : null;
    }

    private DeviceFault? Wait(long nowUs, Silence silence)
    {
        if (Phase != HoldPhase.Waiting)
        {
            Phase = HoldPhase.Waiting;
            _silences++;
            _silentSinceUs = _silentUntilUs = silence.SinceUs;
        }

        _first ??= silence.IsLeftOver ? null : silence;
        _unexplainedUs = silence.SinceUs <= _unexplainedUs ? null : _unexplainedUs;

        // One link's silence may run into another's. It is all one until everything is heard.
        _silentUs += nowUs - _silentUntilUs;
        _silentUntilUs = nowUs;
        if (nowUs - _silentSinceUs >= giveUpUs)
        {
            return silence.Fault($"for {Seconds(nowUs - _silentSinceUs)}");
        }

        var holds = _earlierHolds.Count + 1;
        var heldUs = _earlierHolds.Sum(hold => hold.HeldUs) + nowUs - _heldSinceUs;
        return LimitsStalls && (holds >= TooMany || heldUs >= TooLargeAShare * CountedSpanUs)
            ? silence.Recurring.Fault(
                $"yet again: stalls keep coming, and {(holds > 1 ? $"the last {holds}" : "have")} held the table "
                + $"for {Seconds(heldUs)}")
            : null;
    }

    private DeviceFault? Settle(HoldFacts facts)
    {
        var nowUs = facts.NowUs;
        if (Phase != HoldPhase.Settling)
        {
            Phase = HoldPhase.Settling;
            _settlingSinceUs = _steadySinceUs = nowUs;
        }

        if (!facts.TableAtRest || facts.PulledWire is not null)
        {
            _steadySinceUs = nowUs;
        }

        // The table's word on its hold input may be older than the wire's release, so it gets time for a newer one.
        var neededUs = facts.HeldFromOutside ? 2 * SteadyUs : SteadyUs;
        if (nowUs - _steadySinceUs >= neededUs && facts.AgreedUs > _steadySinceUs)
        {
            var isAPersons = _unexplainedUs is not null || facts.HeldFromOutside;
            Phase = isAPersons ? Phase : HoldPhase.Clear;
            return isAPersons ? UnaskedHold : null;
        }

        var isOverdue = nowUs - _settlingSinceUs > giveUpUs + brakingUs + ConfirmingUs;
        return isOverdue ? facts.PulledWire?.Fault("and still holds the table") ?? NoStop : null;
    }
}
