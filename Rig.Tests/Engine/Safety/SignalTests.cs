using Rig.Drivers.Devices;
using Rig.Tests.Engine.Benches;

namespace Rig.Tests.Engine.Safety;

/// <summary>Whatever ails a device, a signal soon ends the command, and the table stays still.</summary>
public sealed class SignalTests
{
    /// <summary>In virtual time the fit and the report take none, so this leaves them a second of the three.</summary>
    private const double AllowedS = 2;

    private static readonly string[] Commands = ["doctor", "run", "park", "experiment", "calibrate"];
    private static readonly string[] Devices = ["table", "board", "card"];
    private static readonly Ailment[] Ailments = [Ailment.Mute, Ailment.Bursty, Ailment.Babbling];

    [Theory]
    [InlineData("doctor", "board", Ailment.Bursty, 0, 0.5)]
    [InlineData("run", "board", Ailment.Bursty, 0, 0.5)]
    [InlineData("experiment", "table", Ailment.Mute, 0, 0.1)]
    [InlineData("calibrate", "board", Ailment.Babbling, 0.5, 0.1)]
    [InlineData("run", "card", Ailment.Mute, 0, 1.5)]
    [InlineData("park", "board", Ailment.Mute, 1.45, 0.1)]
    [InlineData("park", "board", Ailment.Bursty, 2.5, 0.4)]
    [InlineData("park", "table", Ailment.Babbling, 2.5, 0)]
    [InlineData("run", "table", Ailment.Mute, 2.5, 0.3)]
    public void A_signal_ends_a_command_whose_device_ails(
        string command, string device, Ailment ailment, double ailsAtS, double signalAfterS) =>
        Assert.InRange(EndsAfterS(command, device, ailment, ailsAtS, signalAfterS), 0, AllowedS);

    [Fact(Explicit = true)]
    public void A_signal_ends_every_command_at_every_stage_though_a_device_ails()
    {
        double[] onsetsS = [0, 0.3, 0.8, 1.3, 1.45, 2.5, 4.5], delaysS = [0, 0.4, 2];
        var cases =
            from command in Commands
            from device in Devices
            from ailment in Ailments
            from ailsAtS in onsetsS
            from afterS in delaysS
            select (Name: $"{command}, {ailment} {device} from {ailsAtS} s, signal {afterS} s later",
                TookS: EndsAfterS(command, device, ailment, ailsAtS, afterS));
        var signalled = cases.Where(one => one.TookS >= 0).ToList();

        TestContext.Current.TestOutputHelper!.WriteLine(
            $"{signalled.Count} signals; the slowest: {signalled.MaxBy(one => one.TookS)}");
        Assert.DoesNotContain(signalled, one => one.TookS > AllowedS);
    }

    [Fact]
    public void A_table_that_brakes_slowly_is_watched_to_rest_however_long_that_takes()
    {
        using var lab = new Lab("axes: {pitch: {max_acceleration: 8}}");
        lab.When(() => lab.Rig.TruePose.PitchDeg > 50, lab.Interrupt);

        var result = lab.Run("[{move: {pitch: 200, speed: 25}}]", "--yes");

        Assert.Equal(130, result.ExitCode);
        Assert.Equal(lab.Rig.TruePose.PitchDeg, RunFiles.Rows(lab.LastRun, "position.csv")[^1][1], 0.5);
        Assert.InRange(Math.Sqrt(2 * (lab.Rig.TruePose.PitchDeg - 50) / 8), AllowedS, 25 / 8.0);
    }

    /// <summary>Negative if the command had ended before the signal.</summary>
    private static double EndsAfterS(string command, string device, Ailment ailment, double ailsAtS, double afterS)
    {
        using var lab = new Lab("{safety: {give_up: 10}, unit: {f0: 40, k: 20}}");
        if (command == "park")
        {
            lab.Record("[{move: {pitch: 50, speed: 25}}]");
        }

        var card = device == "card" ? new MadeUpCard(lab) : null;
        var signalUs = lab.Clock.NowUs + Microseconds.FromSeconds(ailsAtS + afterS);
        lab.After(ailsAtS, card is not null
            ? () => card.Ailment = ailment
            : () => (device == "table" ? lab.Table : lab.Board).Wire.Ailment = ailment);
        lab.After(ailsAtS + afterS, lab.Interrupt);
        lab.When(() => lab.Clock.NowUs > signalUs + 20_000_000, () => Assert.Fail("The signal was ignored."));
        (lab.Answers, lab.Script) = (command == "calibrate" ? "y\n\ny\ny\n" : null, "fibre\nrun two-sweeps\nend\n");

        var result = command switch
        {
            "run" => lab.Run("[{move: {pitch: 300, speed: 25}}]", "--yes"),
            "experiment" => lab.Command(command, lab.LastRun, "--yes"),
            "park" => lab.Command(command, "--yes"),
            _ => lab.Command(command),
        };

        var (tookS, left) = (Microseconds.ToSeconds(lab.Clock.NowUs - signalUs), lab.Rig.Controller.Pose);
        lab.Wait(1);
        Assert.Equal(left, lab.Rig.Controller.Pose);
        Assert.True(tookS < 0.1 || result.ExitCode is 130 or 3, $"Exit {result.ExitCode}: {result.Error}");
        return tookS;
    }
}
