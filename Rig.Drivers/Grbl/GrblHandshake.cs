using System.Text.RegularExpressions;
using Rig.Drivers.Devices;

namespace Rig.Drivers.Grbl;

/// <summary>What a controller said about itself, once it was idle with an empty queue.</summary>
/// <param name="Build">The text of <c>[VER:…]</c>: the version, a colon, and whatever the owner stored.</param>
internal sealed record GrblBoard(string Build, GrblSettings Settings, IReadOnlyList<GrblReply.StartupLine> StartupLines, GrblReport Report, bool WasLocked);

/// <summary>Brings a controller from any state to idle with an empty queue, and reads its settings. It moves nothing.</summary>
internal sealed partial class GrblHandshake(GrblPort port, IRigClock clock)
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

    private bool _heardGarbage;

    public GrblBoard Run()
    {
        // A reset runs the startup lines, so look at them first whenever the board will show them.
        if (AwaitLife().State is GrblState.Idle or GrblState.Alarm)
        {
            TryAsk("$N", GlanceUs);
        }

        // Noise, or an edge on the hold pin, can spoil an attempt.
        var wasLocked = false;
        for (var attempt = 0; attempt < Attempts; attempt++)
        {
            var report = Halt();
            wasLocked |= report.State == GrblState.Alarm;
            if ((report.State != GrblState.Alarm || TryAsk("$X", AnswerUs) is not null) && TryIdentify(report, wasLocked) is { } board)
            {
                return board;
            }
        }

        throw Refusal("answers status requests but will not list its settings. Check the cable for noise, and the hold pin A1.");
    }

    [GeneratedRegex(@"[XYZ]|G0*(28|30)", RegexOptions.IgnoreCase)]
    private static partial Regex MovesTheTable();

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
            : "does not answer. Check that it is powered, that it runs GRBL 1.1 at 115200 baud, and that the rig file names the right port.");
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
                return outcome.State != GrblState.Door ? outcome : throw Refusal("reports an open safety door. Close it and try again.");
            }
        }

        throw Refusal(port.IsSilent ? "stopped answering. Check its cable and power." : "does not come to rest. Cut the power to the drives, then reset it.");
    }

    private GrblBoard? TryIdentify(GrblReport report, bool wasLocked)
    {
        if (TryAsk("$I", AnswerUs) is not { } notes || TryAsk("$$", AnswerUs) is not { } listing || TryAsk("$N", AnswerUs) is not { } startup)
        {
            return null;
        }

        var build = notes.OfType<GrblReply.Note>().FirstOrDefault(note => note.Key == "VER");
        var values = listing.OfType<GrblReply.Setting>().DistinctBy(setting => setting.Number).ToDictionary(setting => setting.Number, setting => setting.Value);
        var lines = startup.OfType<GrblReply.StartupLine>().Where(line => line is { Index: not null, Text.Length: > 0 });
        return build is null || values.Count == 0 ? null : new GrblBoard(build.Text, new GrblSettings(values), [.. lines], report, wasLocked);
    }

    /// <summary>The replies before the <c>ok</c>; null if it is refused, late or garbled.</summary>
    private List<GrblReply>? TryAsk(string line, long waitUs)
    {
        port.SendLine(line);
        var answer = new List<GrblReply>();
        foreach (var reply in Replies(waitUs))
        {
            if (reply is GrblReply.Ok or GrblReply.Error)
            {
                return reply is GrblReply.Ok && !answer.OfType<GrblReply.Garbled>().Any() ? answer : null;
            }

            answer.Add(reply);
        }

        return null;
    }

    private IEnumerable<GrblReply> Replies(long waitUs, bool untilSilent = false)
    {
        for (var endUs = clock.NowUs + waitUs; clock.NowUs < endUs && !(untilSilent && port.IsSilent);)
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

        if (reply is GrblReply.StartupLine line && MovesTheTable().IsMatch(line.Text))
        {
            port.Command(GrblRealtime.Hold);
            throw Refusal($"runs \"{line.Text}\" after every reset, which can move the table. With the animal off, send $N0= and $N1= to it.");
        }
    }

    private DeviceException Refusal(string what) => new($"The table's controller on {port.Name} {what}");
}
