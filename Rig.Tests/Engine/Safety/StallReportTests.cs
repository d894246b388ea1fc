using Rig.Controller.Terminal;
using Rig.Data.RunFolders;
using Rig.Simulation.Harp;
using Rig.Tests.Engine.Benches;
using static Rig.Tests.Engine.Safety.StallCues;

namespace Rig.Tests.Engine.Safety;

/// <summary>What a run says of a stall.</summary>
public sealed class StallReportTests
{
    [Theory]
    [InlineData(2.5, 0)]
    [InlineData(60, 1)]
    public void A_discriminator_that_is_unheard_is_not_taken_for_a_silent_unit(double seconds, int gaps)
    {
        using var lab = new Lab(Unit);
        var spikeBoard = lab.AddSpikeBoard(new HarpEmulator());
        var firing = "";
        At(lab, 4, () => spikeBoard.Stall(seconds));
        At(lab, 6, () => firing = StatusText.Firing(lab.Feed!));

        lab.Record("[{hold: {seconds: 5}}]");

        var causes = RunFiles.Events(lab.LastRun, "warning").Select(warning => (string?)warning["cause"]);
        Assert.Equal(["link_stalled"], causes);
        var run = RunReader.Load(lab.LastRun);
        Assert.StartsWith("rate unknown", firing);
        Assert.Equal(gaps, run.Gaps.Count);
        Assert.Equal(gaps, run.Warnings.Count(warning => warning.Contains("any spikes of 3.")));
        Assert.All(run.Gaps, gap => Assert.Equal(("spikes", 4), (gap.Stream, Math.Round(gap.StartS, 1))));
    }

    [Fact]
    public void After_a_silent_encoder_the_warning_gives_where_the_table_stopped()
    {
        using var lab = new Lab(Unit);
        At(lab, 0.5, () => Stall(lab, "board", 60));

        var run = lab.Record(OutAndBack);

        Assert.Equal(lab.Rig.Controller.Pose.PitchDeg, run.Pose.PitchDeg, 0.01);
    }

    [Fact]
    public void A_buffer_that_fills_in_mid_frame_is_not_blamed_on_corruption()
    {
        using var lab = new Lab(Unit);
        At(lab, 0.5, () => lab.Board.Link.Corrupt = bytes =>
        {
            lab.Board.Link.Mute = true;
            return bytes[..5];
        });
        At(lab, 0.9, () => (lab.Board.Link.Corrupt, lab.Board.Link.Mute) = (null, false));

        lab.Record("[{hold: {seconds: 1}}]");

        var gaps = RunFiles.Events(lab.LastRun, "gap");
        Assert.Equal(["overflow", "overflow"], gaps.Select(gap => (string?)gap["cause"]));
    }

    [Fact]
    public void Stalls_in_a_pause_do_not_repeat_its_warning()
    {
        using var lab = new Lab(Unit);
        At(lab, 0.5, () => lab.Control.Paused = true);
        At(lab, 1.5, () => Stall(lab, "both", 0.5));
        At(lab, 3, () => lab.Control.RequestStop(new("operator", "Stopped.")));

        lab.Record(OutAndBack);

        Assert.Single(RunFiles.Events(lab.LastRun, "warning"), warning => (string?)warning["cause"] == "off_level");
    }

    [Fact]
    public void The_drivers_say_in_the_log_what_they_did()
    {
        using var lab = new Lab(Unit);
        At(lab, 0.5, () => Stall(lab, "host", 0.5));

        lab.Record(OutAndBack);

        var log = File.ReadAllText(Path.Combine(lab.LastRun, "rig.log"));
        Assert.Contains($"grbl on {Lab.TablePort}: sent a feed hold", log);
        Assert.Contains($"harp on {Lab.BoardPort}: the watchdog has tripped", log);
    }
}
