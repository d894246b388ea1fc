using Rig.Drivers.Devices;
using Rig.Drivers.Serial;
using Rig.Engine.Benches;

namespace Rig.Engine.Safety;

/// <summary>Notices which part of the rig is out of touch: Rig itself, the encoder, the table or a board.</summary>
internal sealed class SilenceWatch
{
    /// <summary>With 0.17 s to brake, a table at 25 deg/s is at rest within 10° of any link's last word.</summary>
    public const long QuietUs = 200_000;

    private const string CableOrLoad = "Check its cable and power, and close other programs.";
    private const string Load = "Close other programs, and keep the computer awake.";

    private readonly Bench _bench;
    private readonly long _staleUs;
    private readonly ISampleSource[] _sources;
    private readonly IHoldWire[] _wires;
    private readonly Dictionary<DeviceInfo, string> _recurringAdvice = [];
    private long _tickUs;
    private long _positionUs;
    private long _spikesHeardUs;
    private bool _isPullLeftOver;

    /// <summary>A link is not to blame for the time in which Rig was not listening.</summary>
    private long _awakeSinceUs;

    public SilenceWatch(Bench bench, double staleS)
    {
        _bench = bench;
        _staleUs = Microseconds.FromSeconds(staleS);
        _sources = [.. new ISampleSource[] { bench.Encoder, bench.Discriminator }.Distinct()];
        _wires = [.. _sources.Select(source => source.HoldWire).OfType<IHoldWire>()];
        _tickUs = _spikesHeardUs = _awakeSinceUs = bench.Clock.NowUs;
        foreach (var serial in bench.Devices.Where(device => device.Link is not null && device != bench.Voltage))
        {
            _recurringAdvice[serial.Info] = $"{BurstWatch.Cure(serial.Info.Port)} Otherwise, close other programs.";
        }

        _isPullLeftOver = PulledWire is not null;
    }

    public IReadOnlyList<IHoldWire> Wires => _wires;

    /// <summary>The discriminator may fall silent, unless the table needs its board.</summary>
    public bool IgnoresSpikes { get; set; }

    /// <summary>The newest position is too old to say where the table is.</summary>
    public bool IsEncoderStale => _tickUs - _positionUs > _staleUs;

    /// <summary>When the encoder was last found stale.</summary>
    public long EncoderStaleUs { get; private set; } = long.MinValue / 2;

    /// <summary>For how long the spikes' board has said nothing.</summary>
    public long SpikesLagUs => Math.Max(0, _tickUs - _spikesHeardUs);

    /// <summary>When the spikes' board was last heard, if it is late; null while it is on time.</summary>
    public long? SpikesUnheardSinceUs => SpikesLagUs > QuietUs ? _spikesHeardUs : null;

    /// <summary>A board says that it pulls the hold wire; null if none does.</summary>
    public Silence? PulledWire => Array.Find(_sources, source => source.HoldWire is { IsPulled: true }) is { } board
        ? Tripped(board, _tickUs - QuietUs) with { IsLeftOver = _isPullLeftOver }
        : null;

    private ReadOnlySpan<ISampleSource> Needed =>
        _sources.AsSpan(0, IgnoresSpikes && _bench.CanMoveWithoutSpikes ? 1 : _sources.Length);

    public static bool IsSilent(IDevice device, long nowUs) =>
        device.Fault is null && nowUs - device.Link?.SilentSinceUs > QuietUs;

    /// <summary>Call it once a tick. Of several silences it names the encoder's first, then the table's.</summary>
    public Silence? Check(long nowUs)
    {
        var lastTickUs = _tickUs;
        _tickUs = nowUs;
        _isPullLeftOver = _isPullLeftOver && PulledWire is not null;
        _positionUs = _bench.Samples.Positions is [.., var newest] ? newest.TimeUs : _positionUs;
        EncoderStaleUs = IsEncoderStale ? nowUs : EncoderStaleUs;
        if (_bench.Discriminator.Fault is null)
        {
            _spikesHeardUs = _bench.Discriminator.Link?.SilentSinceUs ?? nowUs;
        }

        if (nowUs - lastTickUs > QuietUs)
        {
            _awakeSinceUs = nowUs;
            var cause = _wires.Length > 0 ? "watchdog_tripped" : "host_stalled";
            return new Silence(lastTickUs, cause, "This computer did not let Rig run", Load, HidesTable: true);
        }

        var table = TableSilence();
        var first = EncoderSilence() ?? table ?? BoardSilence();
        return table is null ? first : first! with { HidesTable = true };
    }

    /// <summary>Whether samples from before some moment may still be on their way, and are worth waiting for.</summary>
    public bool AwaitsSamples(long beforeUs, long patienceUs)
    {
        return Awaits(_bench.Encoder, _positionUs)
            || Needed.ToArray().Any(source => Awaits(source, source.Link?.SilentSinceUs));

        bool Awaits(ISampleSource source, long? heardUs) =>
            source.Fault is null && heardUs < beforeUs && _tickUs - Math.Max(heardUs.Value, _awakeSinceUs) < patienceUs;
    }

    private static string On(IDevice device) => device.Info.Port is { } port ? $" on {port}" : "";

    private Silence Tripped(IDevice board, long sinceUs) =>
        Of(board, sinceUs, "watchdog_tripped", $"The board{On(board)} heard nothing from this computer");

    /// <summary>If a link keeps coming back, its cable and power are sound, so it gets other advice.</summary>
    private Silence Of(IDevice device, long sinceUs, string cause, string what) =>
        new(sinceUs, cause, what, CableOrLoad) { AdviceIfRecurring = _recurringAdvice.GetValueOrDefault(device.Info) };

    private Silence? EncoderSilence() => Overdue(_positionUs, _staleUs) is { } sinceUs
        ? Of(_bench.Encoder, sinceUs, "stale_encoder", $"The encoder{On(_bench.Encoder)} sent no position")
        : null;

    private Silence? TableSilence() => Overdue(_bench.Table.Link?.SilentSinceUs, QuietUs) is { } sinceUs
        ? Of(_bench.Table, sinceUs, "no_reply", $"The table's controller{On(_bench.Table)} did not answer")
        : null;

    private Silence? BoardSilence()
    {
        foreach (var board in Needed)
        {
            if (Overdue(board.Link?.SilentSinceUs, QuietUs) is { } sinceUs)
            {
                var what = board == _bench.Voltage
                    ? $"The sound input '{board.Info.Port}' gave no samples"
                    : $"The board{On(board)} did not answer";
                return board.HoldWire is { IsPulled: true }
                    ? Tripped(board, sinceUs)
                    : Of(board, sinceUs, "heartbeat_lost", what);
            }
        }

        return null;
    }

    private long? Overdue(long? heardUs, long allowedUs) =>
        heardUs is { } known && Math.Max(known, _awakeSinceUs) is var sinceUs && _tickUs - sinceUs > allowedUs
            ? sinceUs
            : null;
}
