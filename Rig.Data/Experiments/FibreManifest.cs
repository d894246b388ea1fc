using System.Text.Json.Nodes;

namespace Rig.Data.Experiments;

/// <summary>
/// What <c>fibre.json</c> says. It is written once, so that a fibre's folder can be copied by itself.
/// </summary>
/// <param name="Unit">The fibre's name: its folder's, unless it was imported with another.</param>
internal sealed record FibreManifest(int Number, string Unit, DateTimeOffset StartTime, bool Simulated)
{
    public string? Subject { get; init; }

    public string? Side { get; init; }

    public static FibreManifest Read(string folder) => ExperimentFiles.Read(
        Path.Combine(folder, ExperimentFiles.FibreManifest),
        json => new FibreManifest(
            (int?)json["fibre"] ?? throw new FormatException("It has no number."),
            (string?)json["unit"] ?? throw new FormatException("It has no name."),
            ExperimentFiles.Time(json["start_time"]),
            (bool?)json["simulated"] ?? throw new FormatException("It does not say whether the data is simulated."))
        {
            Subject = (string?)json["subject"],
            Side = (string?)json["side"],
        });

    public void Write(string folder) =>
        ExperimentFiles.Write(Path.Combine(folder, ExperimentFiles.FibreManifest), new JsonObject
        {
            ["fibre"] = Number,
            ["unit"] = Unit,
            ["start_time"] = ExperimentFiles.Format(StartTime),
            ["simulated"] = Simulated,
            ["subject"] = Subject,
            ["side"] = Side,
        });
}
