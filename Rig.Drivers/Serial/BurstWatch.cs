using Rig.Drivers.Devices;

namespace Rig.Drivers.Serial;

/// <summary>
/// Recognises a steady stream that arrives in regular bursts, as it does from an FTDI chip with its default timer. A
/// busy computer also holds bytes back, but not for the same time again and again.
/// </summary>
internal sealed class BurstWatch
{
    /// <summary>A shorter silence comes from USB or from the system's timer, and does not end a burst.</summary>
    private const long SilenceUs = 40_000;
    private const int Periods = 10, FewestAlike = 8;
    private const double AlikeShare = 0.1, SilentShare = 0.75;

    private readonly Queue<(long PeriodUs, long SilentUs)> _recent = new();
    private long? _burstUs;
    private long _arrivalUs;

    /// <summary>Null unless the latest bursts were regular.</summary>
    public long? PeriodUs { get; private set; }

    /// <summary>The way out, for any link that is late.</summary>
    public static string Cure(string? port) =>
        "If it has an FTDI chip, as a Harp Behavior does, set its latency timer to 1 ms. On Windows that is in Device "
        + "Manager, under Ports, Properties, Port Settings, Advanced. On Linux it is in "
        + $"/sys/bus/usb-serial/devices/{TtyName(port)}/latency_timer.";

    /// <summary>The warning, if the stream is coming in bursts.</summary>
    public string? Complaint(string port) => PeriodUs is not { } periodUs ? null
        : $"The board on {port} is heard in bursts {periodUs / Microseconds.PerMs} ms apart. {Cure(port)}";

    public void Add(long arrivalUs)
    {
        var silentUs = arrivalUs - _arrivalUs;
        _arrivalUs = arrivalUs;
        if (silentUs < SilenceUs)
        {
            return;
        }

        if (_burstUs is { } lastUs)
        {
            _recent.Enqueue((arrivalUs - lastUs, silentUs));
        }

        _burstUs = arrivalUs;
        if (_recent.Count == Periods)
        {
            var medianUs = _recent.Select(burst => burst.PeriodUs).Order().ElementAt(Periods / 2);
            var alike = _recent.Count(burst => Math.Abs(burst.PeriodUs - medianUs) < AlikeShare * medianUs
                && burst.SilentUs > SilentShare * burst.PeriodUs);
            PeriodUs = alike >= FewestAlike ? medianUs : null;
            _recent.Dequeue();
        }
    }

    private static string TtyName(string? port) =>
        port is not null && Path.GetFileName(SerialPorts.Resolve(port)) is var name
        && name.StartsWith("ttyUSB", StringComparison.Ordinal)
            ? name
            : "ttyUSB*";
}
