using System.Text.Json.Nodes;
using Rig.Models.Geometry;
using Rig.Simulation.Harp;
using Rig.Tests.Engine.Benches;

namespace Rig.Tests.Engine.Setup;

public sealed class DoctorTests
{
    [Fact]
    public void Doctor_measures_rate_noise_and_drift_and_moves_nothing()
    {
        using var lab =
            new Lab("{encoder: {noise: 1}, unit: {f0: 40, k: 0}}", board: new HarpEmulator { DriftPpm = 2000 });

        var devices = lab.Command("doctor", "--json").Json["devices"]!;

        Assert.Equal(500, (double)devices["encoder"]!["sample_rate_hz"]!, 2.0);
        Assert.Equal(Math.Sqrt(1 + 1 / 12.0), (double)devices["encoder"]!["pitch"]!["noise_counts"]!, 0.1);
        Assert.Equal(2000, (double)devices["encoder"]!["clock_drift_ppm"]!, 200.0);
        Assert.Equal(40, (double)devices["discriminator"]!["rate_sps"]!, 2.0);
        Assert.InRange((int)devices["encoder"]!["sync_pulses"]!, 2, 11);
        Assert.Contains("GRBL 1.1", (string?)devices["table"]!["identity"]);
        Assert.Equal(Pose.Level, lab.Furthest);
    }

    [Fact]
    public void Old_firmware_is_said_to_have_no_sync_line_and_passes()
    {
        using var lab = new Lab(board: new HarpEmulator { UnoFirmwareMajor = 2 });

        var result = lab.Command("doctor");

        Assert.Equal(0, result.ExitCode);
        Assert.Contains("no sync line", result.Out);
    }

    [Fact]
    public void A_controller_that_would_not_lock_itself_after_a_reset_gets_advice()
    {
        using var lab = new Lab();
        Assert.DoesNotContain("$22", lab.Command("doctor").Error);
        lab.Rig.Controller.Configure("$22=0");

        Assert.Contains("Send $22=1", (string?)lab.Command("doctor", "--json").Json["advice"]![0]);
    }

    [Fact]
    public void One_broken_device_hides_nothing_about_the_others()
    {
        using var lab = new Lab("encoder: {noise: 20}");
        lab.Wait(0.1);
        lab.Rig.Controller.Configure("$1=25");
        lab.AddSpikeBoard(new HarpEmulator()).Link.Failure = "unplugged";
        lab.EditRig("roll: {zero", "roll: {channel: 1} # ");

        var result = lab.Command("doctor", "--json");

        Assert.Equal(3, result.ExitCode);
        var problems = JsonNode.Parse(result.Out)!["problems"]!.ToJsonString();
        Assert.All(
            new[] { Lab.SecondPort, "$1=255", "noise is", "not calibrated" },
            words => Assert.Contains(words, problems));
    }

    [Fact]
    public void Doctor_says_when_the_turn_is_in_doubt_and_leaves_the_saved_pose_alone()
    {
        using var lab = new Lab();
        const string Saved = """{"pitch_deg": 100, "roll_deg": 0}""";
        File.WriteAllText(lab.PosePath, Saved);

        var result = lab.Command("doctor");

        Assert.Equal(3, result.ExitCode);
        Assert.Contains("--at PITCH,ROLL", result.Error);
        Assert.Equal(Saved, File.ReadAllText(lab.PosePath));
    }
}
