using Rig.Data.Common;
using Rig.Data.RunFolders;
using Rig.Drivers.Devices;
using Rig.Drivers.Sections;
using Rig.Engine;
using Rig.Engine.Benches;
using Rig.Engine.Operating;
using Rig.Engine.Rigs;
using Rig.Engine.Safety;
using Rig.Models.Geometry;
using Rig.Simulation;

namespace Rig.Tests.Engine;

public sealed class OwnDeviceTests : IDisposable
{
    private const string Nod = "[{move: {pitch: 20}}, {move: {pitch: 0}}]";

    private readonly ScratchFolder _scratch = new();
    private readonly Registry _registry = new();
    private OwnBoard? _board;

    public OwnDeviceTests()
    {
        _registry.AddTable("own", ["jam", "hide"], keys =>
            new OwnSection(this, keys["jam"]?.Number(0, 90), keys["hide"]?.Flag() ?? false));
        _registry.AddEncoder("own", context =>
            context.Shared<OwnBoard>("own", () => throw new InvalidOperationException()));
    }

    [Fact]
    public void A_table_that_jams_is_stopped_and_its_run_is_faulted_and_loads()
    {
        var person = new Person("y");

        var result = Run(Nod, "jam: 5", person);

        Assert.Equal(RunStatus.Faulted, result.Status);
        Assert.Matches("^(following_error|stuck_encoder)$", result.Cause);
        Assert.InRange(_board!.Motors.PitchDeg, 5, 10);
        Assert.Equal((1, 1), (_board.Stops, _board.Closings));
        Assert.False(result.IsLevel);
        Assert.Contains(person.Heard, text => text.Contains("NOT LEVEL"));
        var run = result.Open();
        Assert.Equal((RunStatus.Faulted, result.Cause), (run.Status, run.Cause));
        Assert.NotEqual(0, run.Recording.Spikes.Count);
        Assert.InRange(PoseMemory.Load(_scratch.PathOf("pose.json"))!.Pose.PitchDeg, 5, 10);
    }

    [Fact]
    public void A_table_that_hides_its_jam_is_caught_at_the_end_of_the_move()
    {
        var result = Run(Nod, "jam: 5, hide: true", new Person("y"));

        Assert.Equal((RunStatus.Faulted, "following_error"), (result.Status, result.Cause));
        Assert.True(Assert.Single(result.Open().Recording.Steps).Interrupted);
    }

    [Fact]
    public void A_sound_table_is_confirmed_and_completes()
    {
        var person = new Person("yes");

        var result = Run(Nod, "", person);

        Assert.Equal((RunStatus.Completed, true), (result.Status, result.IsLevel));
        Assert.Contains(person.Heard, text => text.Contains("move to pitch 20°"));
        Assert.Contains("\"driver\": \"own\"", File.ReadAllText(Path.Combine(result.Folder, "run.json")));
    }

    [Fact]
    public void Nothing_moves_unless_it_is_confirmed()
    {
        Assert.Contains("must be confirmed", Assert.Throws<BadInputException>(() => Run(Nod, "", person: null))
            .Message);
        Assert.Null(_board);

        Assert.Throws<OperationCanceledException>(() => Run(Nod, "", new Person("no")));
        Assert.Equal((Pose.Level, 1), (_board!.Motors, _board.Closings));
        Assert.False(Directory.Exists(_scratch.PathOf("run")));
    }

    [Theory]
    [InlineData("[{move: {pitch: 400}}]", "", "p.yaml, line 1: pitch reaches 400")]
    [InlineData(Nod, "jam: 100", "rig.yaml, line 1: jam must be from 0 to 90")]
    [InlineData(Nod, "jem: 1", "Did you mean 'jam'")]
    public void A_bad_file_is_refused_before_the_table_is_opened(string steps, string keys, string cause)
    {
        Assert.Contains(cause, Assert.Throws<BadInputException>(() => Run(steps, keys, new Person("y"))).Message);
        Assert.Null(_board);
    }

    [Theory]
    [InlineData("grbl")]
    [InlineData("Virtual")]
    public void A_registered_name_cannot_be_taken_over(string name) =>
        Assert.Throws<ArgumentException>(() => _registry.AddTable(name, context => new OwnBoard(context)));

    public void Dispose() => _scratch.Dispose();

    private RunResult Run(string steps, string keys, Person? person)
    {
        var rig = _scratch.Write("rig.yaml", $$"""
            table: {driver: own, pose_file: pose.json, {{keys}}}
            encoder: {driver: own, pitch: {{OwnBoard.Calibration}}, roll: {{OwnBoard.Calibration}}}
            discriminator: {driver: virtual}
            """);
        return LiveRun.Run(_scratch.Write("p.yaml", $"steps: {steps}"), new RunSettings
        {
            Rig = rig,
            Registry = _registry,
            Operator = person,
            Folder = _scratch.PathOf("run"),
            Seed = 1,
            Computer = Computer.This(new VirtualClock()),
        });
    }

    private sealed record OwnSection(OwnDeviceTests Test, double? JamDeg, bool Hides) : TableSection
    {
        public override ITable Open(DeviceContext context) =>
            Test._board = context.Shared("own", () =>
                new OwnBoard(context) { JamDeg = JamDeg ?? double.PositiveInfinity, HidesJam = Hides });
    }

    private sealed class Person(string answer) : IOperator
    {
        public List<string> Heard { get; } = [];

        public bool IsPresent => true;

        public void Tell(string text) => Heard.Add(text);

        public void Warn(string warning) => Heard.Add(warning);

        public string? Ask(string question) => answer;
    }
}
