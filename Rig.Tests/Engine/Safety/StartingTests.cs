using Rig.Engine.Rigs;
using Rig.Engine.Safety;
using Rig.Engine.Yaml;
using Rig.Models.Geometry;
using Rig.Simulation.Harp;
using Rig.Tests.Engine.Benches;

namespace Rig.Tests.Engine.Safety;

/// <summary>What must be so before a real table moves.</summary>
public sealed class StartingTests : IDisposable
{
    private const string Nod = "[{move: {pitch: 10}}, {move: {pitch: 0}}]";

    private readonly Lab _lab = new();

    public void Dispose() => _lab.Dispose();

    [Theory]
    [InlineData(null, 2)]
    [InlineData("", 130)]
    [InlineData("no", 130)]
    public void Nothing_moves_without_a_yes(string? answer, int exitCode)
    {
        _lab.Answers = answer;

        AssertRefused(_lab.Run(Nod), exitCode, answer is null ? "--yes" : "nothing has moved");
    }

    [Fact]
    public void An_uncalibrated_encoder_is_refused_but_a_missing_port_is_named_first()
    {
        _lab.EditRig("roll: {zero", "roll: {channel: 1} # ");
        AssertRefused(_lab.Run(Nod, "--yes"), 2, "rig calibrate");

        _lab.Board.Link.Failure = "unplugged";
        _lab.Table.Sent.Clear();
        AssertRefused(_lab.Run(Nod, "--yes"), 3, Lab.BoardPort);
        Assert.Empty(_lab.Table.Sent);
    }

    [Fact]
    public void Travel_beyond_what_the_sensor_reads_is_refused()
    {
        _lab.EditRig("roll: {zero", "roll: {range: [-170, 170], zero");

        AssertRefused(_lab.Run(Nod, "--yes"), 2, "reads only from -170 to 170");
    }

    [Fact]
    public void Every_fatal_setting_of_the_controller_is_listed_with_its_fix()
    {
        _lab.Wait(0.1);
        _lab.Rig.Controller.Configure("$1=25");
        _lab.Rig.Controller.Configure("$111=100");

        var result = _lab.Run(Nod, "--yes");

        AssertRefused(result, 3, "$1=255");
        Assert.Contains("$111=1500", result.Error);
    }

    [Fact]
    public void A_step_below_the_speed_floor_is_refused_with_its_line() =>
        AssertRefused(
            _lab.Run("[{move: {pitch: 10}},\n  {move: {pitch: 11, speed: 0.05}}]", "--yes"),
            2,
            "line 3: pitch runs at 0.05 deg/s, below the controller's speed floor");

    [Fact]
    public void Swapped_ports_are_refused()
    {
        _lab.EditRig(Lab.TablePort, "swap");
        _lab.EditRig(Lab.BoardPort, Lab.TablePort);
        _lab.EditRig("swap", Lab.BoardPort);

        AssertRefused(_lab.Run(Nod, "--yes"), 3, Lab.BoardPort);
    }

    [Fact]
    public void One_port_cannot_be_both_the_table_and_a_board()
    {
        _lab.EditRig(Lab.BoardPort, Lab.TablePort);

        AssertRefused(_lab.Run(Nod, "--yes"), 2, "give each its own port");
    }

    [Fact]
    public void A_board_that_is_slow_to_boot_does_not_trip_the_other_boards_watchdog()
    {
        var slow = new HarpEmulator();
        _lab.AddSpikeBoard(slow);
        slow.Reset(bootUs: 3_000_000);

        Assert.Equal("completed", (string?)_lab.Run(Nod, "--yes").Json["status"]);
    }

    [Fact]
    public void A_whole_turn_is_remembered_and_the_next_run_unwinds_it_first()
    {
        Assert.Contains("NOT LEVEL: pitch 3", _lab.Run("[{move: {pitch: 360, speed: 25}}]", "--yes").Error);

        var result = _lab.Run(Nod, "--yes");

        Assert.Equal(0, result.ExitCode);
        Assert.Contains("[approach], from pitch 3", result.Error);
        Assert.True(_lab.Rig.TruePose.IsLevel());
    }

    [Theory]
    [InlineData("""{"pitch_deg": 100, "roll_deg": 0}""", "disagree")]
    [InlineData("""{"pitch_deg": 1""", "No pose has been saved")]
    public void A_doubtful_turn_must_be_stated_even_with_yes(string saved, string complaint)
    {
        File.WriteAllText(_lab.PosePath, saved);

        AssertRefused(_lab.Run(Nod, "--yes"), 2, complaint);
        AssertRefused(_lab.Command("park", "--yes"), 2, "--at PITCH,ROLL");
        AssertRefused(_lab.Run(Nod, "--yes", "--at", "100,0"), 2, "You stated");
        Assert.Equal(0, _lab.Run(Nod, "--yes", "--at", "0,0").ExitCode);
    }

    [Fact]
    public void The_turn_that_the_operator_states_is_the_one_that_is_unwound()
    {
        _lab.Run("[{move: {pitch: 300, speed: 25}}]", "--yes");
        PoseMemory.Save(_lab.PosePath, new SavedPose(Pose.Level, Moving: false));
        _lab.Answers = "290, 0\ny";

        Assert.Equal(0, _lab.Command("park").ExitCode);
        Assert.True(_lab.Rig.TruePose.IsLevel());
    }

    [Theory]
    [InlineData("two-unos")]
    [InlineData("raspberry-pi")]
    [InlineData("harp-behavior")]
    [InlineData("rehearsal")]
    public void An_example_rig_is_described_and_uncalibrated_and_passes_the_check(string name)
    {
        var rig = RigReader.Read(BuiltIns.Rigs.Get(name));

        Assert.NotEmpty(rig.Description);
        Assert.Equal(2, StartPose.Objections(rig).Count());
        Assert.Equal(0, Cli.Run("check", "two-sweeps", "--rig", name).ExitCode);
    }

    private void AssertRefused(CliResult result, int exitCode, string complaint)
    {
        Assert.Contains(complaint, result.Error);
        Assert.Equal(exitCode, result.ExitCode);
        Assert.Equal(Pose.Level, _lab.Furthest);
        Assert.False(Directory.Exists(_lab.LastRun));
    }
}
