using System.Globalization;
using System.Text.Json.Nodes;
using Rig.Models.Geometry;

namespace Rig.Tests.Data.Importing;

/// <summary>
/// One sound two-sweep recording from a separate program, for tests to save in other ways and to spoil.
/// </summary>
internal static class Example
{
    public static readonly Vec3 Vector = new(0.6, 0.64, -0.48);

    public static readonly string PositionPath = Repository.Fixture("cases/clock-offset/position.csv");

    public static readonly double[] SpikesS =
        [.. Column(Repository.Fixture("cases/clock-offset/spikes.csv"), 0)
            .Select(timeS => Math.Round(timeS - 7, 5))];

    /// <summary>Another cell on the same motion, whose vector is (-0.48, 0.6, 0.64).</summary>
    public static readonly double[] OtherSpikesS = Column(Repository.Fixture("cases/column-per-unit/spikes.csv"), 1);

    /// <summary>At 25 Hz.</summary>
    public static readonly (double TimeS, double PitchDeg, double RollDeg)[] Trace =
        [.. Column(PositionPath, 0).Zip(Column(PositionPath, 1), Column(PositionPath, 2))];

    public static string Lines<T>(string header, IEnumerable<T> rows) =>
        $"{header}\n{string.Concat(rows.Select(row => $"{row}\n"))}";

    public static double ErrorDeg(JsonNode? unit, Vec3? truth = null) =>
        unit!["vector"] is JsonArray and [var x, var y, var z]
        ? new Vec3((double)x!, (double)y!, (double)z!).AngleToDeg(truth ?? Vector)
        : throw new Xunit.Sdk.XunitException($"No vector: {Warnings(unit)}");

    public static string Warnings(JsonNode? unit) =>
        string.Join('\n', unit!["warnings"]!.AsArray().Select(text => (string?)text));

    public static double[] Column(string path, int index) =>
    [
        .. File.ReadLines(path).Skip(1).Select(line => line.Split(',', '\t')[index])
            .Where(cell => cell.Length > 0).Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)),
    ];
}
