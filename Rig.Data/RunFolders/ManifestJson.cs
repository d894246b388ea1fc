using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using Rig.Data.Common;
using Rig.Data.Files;
using Rig.Models.Geometry;

namespace Rig.Data.RunFolders;

/// <summary>Writes and reads <c>run.json</c>.</summary>
internal static class ManifestJson
{
    private static readonly string[] Statuses = ["running", "completed", "aborted", "faulted"];

    public static string Name(this RunStatus status) => Statuses[(int)status];

    public static string Format(DateTimeOffset time) => $"{time:yyyy-MM-ddTHH:mm:ss.fffzzz}";

    public static DateTimeOffset Time(JsonNode? json) =>
        DateTimeOffset.Parse((string?)json ?? "", CultureInfo.InvariantCulture);

    public static void Save(string runFolder, RunManifest manifest) => AtomicFile.Write(
        Path.Combine(runFolder, FileNames.Manifest), Json.Format(Write(manifest), indented: true) + "\n");

    public static JsonObject Write(RunManifest manifest)
    {
        var json = WriteCommon(manifest);
        if (manifest.Source is { } source)
        {
            json["source"] = source.ToJson();
        }

        if (manifest.Fibre is { } fibre)
        {
            json["fibre"] = new JsonObject { ["number"] = fibre.Number, ["start_time"] = Format(fibre.StartTime) };
        }

        if (manifest.RestBeforeS > 0)
        {
            json["rest_before_s"] = manifest.RestBeforeS;
        }

        return json;
    }

    public static RunManifest Read(string path, string text)
    {
        try
        {
            var json = JsonNode.Parse(text)?.AsObject() ?? [];
            var format = (int?)json["format"] ?? throw new FormatException("It states no format.");
            return format == RunManifest.CurrentFormat
                ? ReadFormat1(json)
                : throw new BadInputException($"{path}: the run has format {format}, "
                    + $"and this version of Rig reads format {RunManifest.CurrentFormat}. Use a newer Rig.");
        }
        catch (Exception error) when (IsDamage(error))
        {
            var line = ((error as JsonException)?.LineNumber ?? 0) + 1;
            throw BadInputException.At(path, line, $"the file is damaged. {error.Message} "
                + "Restore it from a copy, or analyse the data with --spikes and --position.");
        }
    }

    /// <summary>The ways in which System.Text.Json says that a value is not what was asked for.</summary>
    public static bool IsDamage(Exception error) =>
        error is JsonException or InvalidOperationException or FormatException or ArgumentException;

    private static JsonObject WriteCommon(RunManifest manifest) => new()
    {
        ["format"] = RunManifest.CurrentFormat,
        ["status"] = manifest.Status.Name(),
        ["cause"] = manifest.Cause,
        ["reason"] = manifest.Reason,
        ["simulated"] = manifest.Simulated,
        ["start_time"] = Format(manifest.StartTime),
        ["duration_s"] = Json.Number(manifest.DurationS),
        ["sync_p99_s"] = Json.Number(manifest.SyncP99S),
        ["version"] = manifest.Version,
        ["protocol"] = manifest.Protocol,
        ["seed"] = manifest.Seed,
        ["subject"] = manifest.Subject,
        ["unit"] = manifest.Unit,
        ["side"] = manifest.Side,
        ["species"] = manifest.Species,
        ["note"] = manifest.Note,
        ["condition"] = manifest.Condition,
        ["head"] = new JsonObject
        {
            ["pitch_deg"] = manifest.Mount.PitchDeg,
            ["roll_deg"] = manifest.Mount.RollDeg,
            ["yaw_deg"] = manifest.Mount.YawDeg,
        },
        ["sled"] = manifest.Axes.Contains(Axis.Sled),
        ["axes"] = Json.Texts(manifest.Axes.Names),
        ["devices"] = manifest.Devices?.DeepClone(),
        ["calibration"] = manifest.Calibration?.DeepClone(),
        ["systematic_deg"] = Json.Number(manifest.SystematicDeg),
        ["truth"] = manifest.Truth?.DeepClone(),
        ["files"] = new JsonObject(manifest.Files.Select(WriteFile)),
    };

    private static KeyValuePair<string, JsonNode?> WriteFile(DataFileSummary file) =>
        new(file.Name, new JsonObject { ["rows"] = file.Rows, ["sha256"] = file.Sha256 });

    private static DataFileSummary ReadFile(KeyValuePair<string, JsonNode?> file) =>
        new(file.Key, (long?)file.Value?["rows"] ?? 0, (string?)file.Value?["sha256"] ?? "");

    /// <summary>Rig 1.0 listed no axes. Its runs have pitch and roll, and say whether they have more.</summary>
    private static AxisSet ReadAxes(JsonObject json) => json["axes"] is { } names
        ? AxisSet.Where(axis => names.AsArray().Any(name => (string?)name == axis.Name()))
        : AxisSet.Gimbal
            .With(Axis.Sled, (bool?)json["sled"] ?? false)
            .With(Axis.Yaw, (bool?)json["source"]?["yaw"] ?? false);

    private static RunManifest ReadFormat1(JsonObject json) => new()
    {
        Status = Array.IndexOf(Statuses, (string?)json["status"]) is >= 0 and var status
            ? (RunStatus)status
            : throw new FormatException("Its status is unknown."),
        Cause = (string?)json["cause"],
        Reason = (string?)json["reason"],
        Simulated = (bool?)json["simulated"]
            ?? throw new FormatException("It does not say whether the run was simulated."),
        StartTime = Time(json["start_time"]),
        DurationS = (double?)json["duration_s"],
        RestBeforeS = Math.Clamp((double?)json["rest_before_s"] ?? 0, 0, Prelude.LongestS),
        SyncP99S = (double?)json["sync_p99_s"],
        Version = (string?)json["version"] ?? "",
        Protocol = (string?)json["protocol"] ?? "",
        Seed = (int?)json["seed"] ?? 0,
        Subject = (string?)json["subject"],
        Unit = (string?)json["unit"],
        Fibre = json["fibre"] is { } fibre
            ? new FibreIdentity((int?)fibre["number"] ?? 0, Time(fibre["start_time"]))
            : null,
        Side = (string?)json["side"],
        Species = (string?)json["species"],
        Note = (string?)json["note"],
        Condition = (string?)json["condition"],
        Mount = new HeadMount(
            (double?)json["head"]?["pitch_deg"] ?? 0,
            (double?)json["head"]?["roll_deg"] ?? 0,
            (double?)json["head"]?["yaw_deg"] ?? 0),
        Axes = ReadAxes(json),
        Devices = json["devices"]?.AsObject(),
        Calibration = json["calibration"]?.AsObject(),
        SystematicDeg = (double?)json["systematic_deg"],
        Source = json["source"] is { } source ? RunSource.FromJson(source) : null,
        Truth = json["truth"]?.AsObject(),
        Files = [.. (json["files"]?.AsObject() ?? []).Select(ReadFile)],
    };
}
