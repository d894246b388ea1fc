using System.Text.RegularExpressions;
using Rig.Drivers.Devices;

namespace Rig.Drivers.Grbl;

/// <summary>
/// Brings a controller from any state to idle with an empty queue, and reads its settings. It moves nothing.
/// </summary>
internal sealed partial class GrblHandshake(GrblPort port, IRigClock clock, Motors motors)
{
    private const long PollUs = 2000;

    // An Uno's bootloader takes up to 2 s.
    private const long BootUs = 2_500_000;
    private const long DrainUs = 700_000;
    private const long LastChanceUs = 500_000;
    private const long BrakingUs = 10_000_000;
    private const long AnswerUs = 600_000;
    private const long GlanceUs = 100_000;
    private const int Attempts = 3;
    private const int MostSettings = 1000;

    /// <summary>An idle controller adds its work offset to every tenth report.</summary>
    private const int ReportsPerOffset = 10;

    /// <summary>The inversion of its control pins. It lists this even when it is built to pass for GRBL.</summary>
    private const int GrblHalsOwnSetting = 14;

    private bool _heardGarbage;
    private int? _lastError;
    private long _extendedUntilUs;

    public GrblBoard Run()
    {
        // A reset or an unlock runs stored commands, so see first what the board is and holds, whenever it will say.
        if (AwaitLife().State is GrblState.Idle or GrblState.Alarm)
        {
            // Half a line that an earlier host left spoils the first question.
            _ = TryAsk("$I", GlanceUs) ?? TryAsk("$I", GlanceUs);
            TryAsk("$N", GlanceUs);
        }

        // Noise, or an edge on the hold pin, can spoil an attempt.
        var wasLocked = false;
        for (var attempt = 0; attempt < Attempts; attempt++)
        {
            var report = Halt();
            wasLocked |= report.State == GrblState.Alarm;
            if ((report.State != GrblState.Alarm || TryUnlock()) && TryIdentify(report, wasLocked) is { } board)
            {
                return board;
            }
        }

        throw Refusal(
            "answers status requests but will not list its settings. Check the cable for noise, and the hold pin A1.");
    }

    // An axis word, a stored position, or grblHAL's diameter mode, scaling and macro calls.
    [GeneratedRegex(@"[XYZ]|G0*(7|28|30|51|65|66)(?!\d)|M0*98", RegexOptions.IgnoreCase)]
    private static partial Regex MovesTheTable();

    private static bool IsOffset(GrblReply.Note note) =>
        note.Key is ['G', '5', ..] or "G92" or "TLO" && note.Text.Any(digit => digit is >= '1' and <= '9');

    /// <summary>grblHAL's reasons. GRBL itself refuses only for the door.</summary>
    private static string? LockReason(int? error) => error switch
    {
        13 => "Close its safety door.",
        18 => "Release its reset input, or correct the inversion of that input in $14.",
        45 => "Move the table off its limit switch.",
        46 => "It demands homing, and Rig takes its pose from the encoder: send $22=0 to it.",
        49 => "Its self-test failed: see its own messages in a serial terminal.",
        50 => "Release its emergency stop, or correct the inversion of that input in $14.",
        _ => null,
    };

    private GrblReport AwaitLife()
    {
        // Nothing but `?` until it answers, since some bootloaders take `!` for a command.
        var report = AwaitReport(BootUs);
        if (report is null)
        {
            // After a limit alarm GRBL answers nothing until it is reset. Should it be moving unheard, stop it first.
            port.Command(GrblRealtime.Hold);
            report = AwaitReport(DrainUs);
        }

        if (report is null)
        {
            port.Command(GrblRealtime.Reset);
            report = AwaitReport(LastChanceUs);
        }

        return report ?? throw Refusal(_heardGarbage
            ? "sends something other than GRBL 1.1 at 115200 baud. Check that the rig file has not swapped two ports."
            : "does not answer. Check that it is powered, that it runs GRBL 1.1 at 115200 baud, "
                + "and that the rig file names the right port.");
    }

    private GrblReport? AwaitReport(long waitUs) => Replies(waitUs).OfType<GrblReport>().FirstOrDefault();

    private GrblReport Halt()
    {
        var halt = new GrblHalt(port);
        foreach (var reply in Replies(BrakingUs, untilSilent: true))
        {
            if (reply is GrblReply.Banner)
            {
                halt.SawBanner();
            }
            else if (reply is GrblReport report)
            {
                halt.Observe(report);
            }

            if (halt.Outcome is { } outcome)
            {
                return outcome.State != GrblState.Door
                    ? outcome
                    : throw Refusal("reports an open safety door. Close it and try again.");
            }
        }

        throw Refusal(
            port.IsGone
                ? "stopped answering. Check its cable and power, and close other programs."
                : "does not come to rest. Cut the power to the drives, then reset it.");
    }

    private bool TryUnlock()
    {
        var unlocked = TryAsk("$X", AnswerUs) is not null;
        if (!unlocked && LockReason(_lastError) is { } reason)
        {
            throw Refusal($"is locked, and refuses to unlock with error:{_lastError}. {reason}");
        }

        return unlocked;
    }

    private GrblBoard? TryIdentify(GrblReport report, bool wasLocked)
    {
        if (TryAsk("$I", AnswerUs) is not { } identity
            || TryAsk("$$", AnswerUs) is not { } listing
            || TryAsk("$N", AnswerUs) is not { } startup
            || TryAsk("$#", AnswerUs) is not { } offsets)
        {
            return null;
        }

        var notes = identity.OfType<GrblReply.Note>().ToList();
        var values = listing.OfType<GrblReply.Setting>()
            .DistinctBy(setting => setting.Number)
            .ToDictionary(setting => setting.Number, setting => setting.Value);
        if (notes.Find(note => note.Key == "VER") is not { } build || values.Count == 0)
        {
            return null;
        }

        // grblHAL can be set to keep an override through a reset, and every move would then run at the wrong speed.
        port.Command(GrblRealtime.ClearFeedOverride);
        var lines = startup.OfType<GrblReply.StartupLine>()
            .Where(line => line is { Index: not null, Text.Length: > 0 });
        var settings = new GrblSettings(values) { Motors = motors };
        var board = new GrblBoard(build.Text, settings, [.. lines], report, wasLocked)
        {
            IsGrblHal = notes.Contains(new GrblReply.Note("FIRMWARE", "grblHAL"))
                || values.ContainsKey(GrblHalsOwnSetting),
            HasOffsets = offsets.OfType<GrblReply.Note>().Any(IsOffset),
        };
        return board is { ReportsWorkPosition: true, HasOffsets: true } ? WithOffsetHeard(board) : board;
    }

    /// <summary>A work position means nothing until a report has carried the offset, as only some do.</summary>
    private GrblBoard? WithOffsetHeard(GrblBoard board) =>
        Replies(ReportsPerOffset * AnswerUs).OfType<GrblReport>().Skip(ReportsPerOffset).FirstOrDefault() is { } report
            ? board with { Report = report }
            : null;

    /// <summary>The replies before the <c>ok</c>; null if it is refused, late or garbled.</summary>
    private List<GrblReply>? TryAsk(string line, long waitUs)
    {
        port.SendLine(line);
        _lastError = null;
        var answer = new List<GrblReply>();
        foreach (var reply in Replies(waitUs))
        {
            if (reply is GrblReply.Ok or GrblReply.Error)
            {
                _lastError = (reply as GrblReply.Error)?.Code;
                return reply is GrblReply.Ok && !answer.OfType<GrblReply.Garbled>().Any() ? answer : null;
            }

            // grblHAL's list of settings is long, so the wait counts from its latest line.
            _extendedUntilUs = reply is GrblReply.Setting && answer.Count < MostSettings
                ? clock.NowUs + waitUs
                : _extendedUntilUs;
            answer.Add(reply);
        }

        return null;
    }

    private IEnumerable<GrblReply> Replies(long waitUs, bool untilSilent = false)
    {
        for (var endUs = clock.NowUs + waitUs;
            clock.NowUs < Math.Max(endUs, _extendedUntilUs) && !(untilSilent && port.IsGone);)
        {
            port.AskEvery(GrblPort.UrgentPeriodUs);
            clock.SleepUntil(clock.NowUs + PollUs);
            while (port.TryRead(out var reply, out _))
            {
                Vet(reply);
                yield return reply;
            }

            if (port.Failure is { } failure)
            {
                throw Refusal($"was lost: {failure}. Check its cable.");
            }
        }
    }

    private void Vet(GrblReply reply)
    {
        _heardGarbage |= reply is GrblReply.Garbled;
        if (reply is GrblReply.Banner { Version: ['0', ..] } banner)
        {
            throw Refusal($"runs GRBL {banner.Version}. Flash GRBL 1.1.");
        }

        if (reply is GrblReply.FluidNc)
        {
            port.Command(GrblRealtime.Hold);
            throw Refusal("runs FluidNC, which Rig does not drive: it can run stored macros at every reset and unlock, "
                + "and Rig stops the table by a reset. Use GRBL 1.1 or grblHAL, "
                + "or move the table from FluidNC yourself, with `table: {driver: external}`.");
        }

        if (reply is GrblReply.StartupLine line && MovesTheTable().IsMatch(line.Text))
        {
            port.Command(GrblRealtime.Hold);
            throw Refusal($"runs \"{line.Text}\" after every reset, which can move the table. "
                + "With the animal off, send $N0= and $N1= to it.");
        }
    }

    private DeviceException Refusal(string what) => new($"The table's controller on {port.Name} {what}");
}
