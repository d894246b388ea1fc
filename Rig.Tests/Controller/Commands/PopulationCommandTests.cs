using System.Text.Json.Nodes;
using Rig.Models.Geometry;

namespace Rig.Tests.Controller.Commands;

public sealed class PopulationCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Real_vectors_give_the_planes_of_the_utricle_and_the_saccule()
    {
        var groups =
            Cli.Run("population", "--vectors", Needs.SharedData("polarization-vectors.csv"), "--json").Json["groups"]!;

        Assert.Equal(
            [("utricle", 144), ("saccule", 115)],
            groups.AsArray().Select(group => ((string)group!["group"]!, (int)group["units"]!)));
        Assert.InRange(VectorOf(groups[0]!["plane_normal"]).AngleToDeg(new Vec3(0.138, -0.123, 0.983)), 0, 0.1);
        Assert.InRange(VectorOf(groups[1]!["plane_normal"]).AngleToDeg(new Vec3(-0.482, 0.791, 0.377)), 0, 0.1);
        Assert.Equal(0.77, (double)groups[0]!["left_fraction"]!, 0.005);
    }

    [Fact]
    public void A_group_too_small_for_a_plane_gives_null_and_a_warning_beside_one_that_has_a_plane()
    {
        var path =
            _folder.Write("vectors.csv", "group,x,y,z\n=1+1,1,0,0\n=1+1,0,1,0\n=1+1,0.6,0.8,0\n<script>,0,0,1\n");
        var (result, text) =
            (Cli.Run("population", "--vectors", path, "--json"), Cli.Run("population", "--vectors", path).Out);
        var groups = result.Json["groups"]!;

        Assert.Equal(new Vec3(0, 0, 1), VectorOf(groups[0]!["plane_normal"]));
        Assert.Null(groups[0]!["left_right_ratio"]);
        Assert.Null(groups[1]!["plane_normal"]);
        Assert.Contains("warning: <script>: Too few vectors", result.Error);
        Assert.Contains("=1+1 3  0.600  0.800  0.000", text);
    }

    [Fact]
    public void Runs_are_mirrored_to_the_left_and_marked_as_simulated()
    {
        string[] runs =
        [
            Record("a", "left", "0.8, 0, 0.6", 0.1),
            Record("b", "right", "0, -1, 0", 0.15),
            Record("c", "right", "0.48, -0.8, 0.36", 0.2),
            Record("d", "left", null, 0.3),
        ];
        var group = Assert.Single(Cli.Run(["population", .. runs, runs[0], "--json"]).Json["groups"]!.AsArray())!;
        var text = Cli.Run(["population", .. runs]).Out;

        Assert.Equal(
            (4, 3, 2, true),
            ((int)group["units"]!, (int)group["identified"]!, (int)group["mirrored"]!, (bool)group["simulated"]!));
        Assert.InRange(VectorOf(group["members"]![2]!["vector"]).AngleToDeg(new Vec3(0.48, 0.8, 0.36)), 0, 3);
        Assert.InRange(VectorOf(group["plane_normal"]).AngleToDeg(new Vec3(-0.6, 0, 0.8)), 0, 3);
        Assert.Equal(4, (int)group["exwald_components"]!["units"]!);
        Assert.All(
            ["SIMULATED", "2 from the right nerve to the left", "not identified"],
            expected => Assert.Contains(expected, text));
    }

    [Theory]
    [InlineData]
    [InlineData("run", "--vectors", "f.csv")]
    public void Population_takes_either_runs_or_vectors(params string[] args)
    {
        var result = Cli.Run(["population", .. args]);

        Assert.Equal(2, result.ExitCode);
        Assert.Contains("either run folders or --vectors", result.Error);
    }

    /// <param name="vector">Null for a run that never moves, and so fixes no vector.</param>
    private string Record(string name, string side, string? vector, double cv)
    {
        const string Sweeps =
            ", {move: {pitch: 360, speed: 25}}, {move: {roll: -90, speed: 25}}, {move: {pitch: 0, speed: 25}}";
        var protocol = _folder.Write(
            $"{name}-protocol.yaml", $"steps: [{{hold: {{seconds: 10}}}}{(vector is null ? "" : Sweeps)}]");
        var rig = _folder.Write($"{name}-rig.yaml", $"unit: {{vector: [{vector ?? "0, 0, 1"}], cv: {cv}}}");
        var run = _folder.PathOf(name);
        _ = Cli.Run("run", protocol, "--rig", rig, "--out", run, "--side", side, "--seed", "1", "--json").Json;
        return run;
    }

    private static Vec3 VectorOf(JsonNode? node) => new((double)node![0]!, (double)node[1]!, (double)node[2]!);
}
