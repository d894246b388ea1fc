using System.Globalization;
using Rig.Models.Geometry;
using Rig.Models.Populations;
using Rig.Simulation.Units;

namespace Rig.Tests.Models.Populations;

public sealed class LabyrinthTests
{
    private const string Chinchilla = "Chinchilla lanigera";

    /// <summary>The textbook's rule: a canal is excited by the turn of the head toward it, in its own plane.</summary>
    [Theory]
    [InlineData("left", "Horizontal", 1, 0, 0, 0, 1, 0)] // The nose swings left.
    [InlineData("right", "Horizontal", 1, 0, 0, 0, -1, 0)]
    [InlineData("left", "Anterior", 0, 0, 1, 1, 1, 0)] // The crown falls forward and to the left.
    [InlineData("right", "Anterior", 0, 0, 1, 1, -1, 0)]
    [InlineData("left", "Posterior", 0, 0, 1, -1, 1, 0)] // The crown falls backward and to the left.
    [InlineData("right", "Posterior", 0, 0, 1, -1, -1, 0)]
    public void A_canal_is_named_from_its_axis_unless_the_wrong_side_is_given(
        string side, string canal, double x, double y, double z, double towardX, double towardY, double towardZ)
    {
        var axis = new Vec3(x, y, z).Cross(new Vec3(towardX, towardY, towardZ)).Normalized();
        var ear = Labyrinth.Of(side, "Macaca mulatta")!;

        Assert.Equal(canal, $"{ear.CanalOf(axis, 2)}");
        Assert.Null(ear.Opposite().CanalOf(axis, 2));
        Assert.Null(ear.CanalOf(axis, coneDeg: 45));
    }

    [Theory]
    [InlineData("left", null, null)]
    [InlineData("right", null, null)]
    [InlineData("right", Chinchilla, Chinchilla)]
    [InlineData("left", Chinchilla, null)]
    public void The_virtual_nerves_organs_are_named_rightly(string side, string? species, string? stated)
    {
        var settings = new UnitSettings { Kind = "nerve", Nerve = VirtualNerve.Of(1, side, species) };
        var ear = Labyrinth.Of(side, stated)!;
        var fibres = Enumerable.Range(0, 1000).Select(seed => settings.Create(seed)).Select(unit => (
            Truth: (string)unit.Truth["organ"]!,
            IsCanal: unit.Vector is null,
            Named: unit.Truth.GetValueOrDefault("axis") is double[] axis
                ? ear.CanalOf(new Vec3(axis[0], axis[1], axis[2]), 5)
                : ear.MaculaOf(unit.Vector!.Value, 3))).ToList();

        var named = fibres.FindAll(fibre => fibre.Named is not null);
        var right = named.Count(one => one.Truth.StartsWith($"{one.Named}", StringComparison.OrdinalIgnoreCase));
        Assert.True(right >= 0.99 * named.Count, $"{right} of {named.Count}");
        Assert.True(named.Count(fibre => fibre.IsCanal) >= 0.98 * fibres.Count(fibre => fibre.IsCanal));
        Assert.True(named.Count(fibre => !fibre.IsCanal) >= 0.5 * fibres.Count(fibre => !fibre.IsCanal));
    }

    [Fact]
    public void A_vector_near_both_maculae_is_not_named() =>
        Assert.Null(Labyrinth.Of("left", "Macaca mulatta")!.MaculaOf(new Vec3(0.93, 0.1, 0.36).Normalized(), 1));

    [Theory]
    [InlineData("Saimiri sciureus")]
    [InlineData(null)]
    public void Most_published_squirrel_monkey_vectors_get_their_published_organ(string? species)
    {
        var ear = Labyrinth.Of("left", species)!;
        var rows = File.ReadLines(Needs.SharedData("polarization-vectors.csv")).Skip(1).Select(line => line.Split(','));
        double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);

        var named = rows
            .Select(row => (Truth: row[0], Named: ear.MaculaOf(new(Number(row[1]), Number(row[2]), Number(row[3])), 1)))
            .Where(fibre => fibre.Named is not null)
            .ToList();

        var right = named.Count(fibre => fibre.Truth.Equals($"{fibre.Named}", StringComparison.OrdinalIgnoreCase));
        TestContext.Current.TestOutputHelper!.WriteLine($"{species}: {right} of {named.Count}");
        Assert.True(named.Count > 100 && right > 0.8 * named.Count, $"{right} of {named.Count}");
    }
}
