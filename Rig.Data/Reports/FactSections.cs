using System.Text.Json.Nodes;
using Rig.Data.Experiments;
using Rig.Data.Results;
using Rig.Data.RunFolders;

namespace Rig.Data.Reports;

/// <summary>What the run's own files say of it.</summary>
internal static class FactSections
{
    public static Section Events(LoadedRun run)
    {
        var section = new Section(run.Notes.Count > 0 ? "Events" : "Warnings, faults and gaps");

        // The ending comes last, and must be seen however many warnings came before it.
        var skipped = Math.Max(0, run.Notices.Count - Section.MaxRows);
        section.Table(
            ["Time (s)", "Cause", "Message"],
            [.. run.Notices.Skip(skipped)],
            (RecordedNotice notice) => [$"{notice.TimeS:0.0}", notice.Cause, notice.Message]);
        if (skipped > 0)
        {
            section.Note($"{skipped} earlier ones are in {FileNames.Events}.");
        }

        section.Table(["Time (s)", "Note made in the run"], run.Notes, note => [$"{note.TimeS:0.0}", note.Text]);
        section.Table(
            ["Gap in", "From (s)", "To (s)", "Samples lost"],
            run.Gaps,
            gap => [gap.Stream, $"{gap.StartS:0.000}", $"{gap.EndS:0.000}", Count(gap.Lost)]);
        return section;
    }

    public static Section Notes(IEnumerable<string?> notes, string? fingerprint = null)
    {
        var section = new Section("Notes") { Id = $"notes-{fingerprint}" };
        foreach (var text in notes.Where(text => !string.IsNullOrEmpty(text)))
        {
            section.Paragraph(text!);
        }

        return section;
    }

    /// <summary>Whether a fibre is excluded, and its depth. This section can be replaced without a new fit.</summary>
    public static Section Status(StoredFibre fibre, string? fingerprint)
    {
        var section = new Section(null) { Id = $"standing-{fingerprint}" };
        if (!fibre.IsLoose && ExperimentFiles.IsExperiment(Path.Combine(fibre.Folder, "..")))
        {
            section.Link("All the fibres of this day", $"../{ExperimentFiles.Report}");
        }

        if (fibre.Notebook.Excluded)
        {
            section.Alert("EXCLUDED. This fibre is left out of the day's population and of any study.");
        }

        if (fibre.Notebook.DepthUm is { } depthUm)
        {
            section.Paragraph($"Found at a depth of {depthUm:0.#} µm.");
        }

        return section;
    }

    /// <summary>A fibre's notes and its other conditions, which can change while its fit stands.</summary>
    /// <param name="fingerprint">Marks the section, so that it can be replaced without a new fit.</param>
    public static Section Notes(StoredFibre fibre, string? fingerprint)
    {
        var section = Notes(fibre.Notebook.Notes, fingerprint);
        var others = (fibre.Whole?.ByCondition() ?? []).FindAll(other => other.FileSuffix != fibre.FileSuffix);
        section.Table(
            ["This fibre's other conditions"],
            others,
            other => [other.Condition ?? Conditions.None],
            link: FibreReports.FileName);
        return section;
    }

    public static Section Facts(LoadedRun run)
    {
        var section = new Section(run.Parts is null ? "The run" : "The fibre and its last run");
        var (manifest, mount) = (run.Manifest, run.Manifest.Mount);
        section.Values(
            "facts",
            ("Protocol", manifest.Protocol),
            ("Status", FibreText.Join(": ", manifest.Status.Name(), manifest.Reason)),
            ("Started", $"{manifest.StartTime:yyyy-MM-dd HH:mm:ss zzz}"),
            ("Steps, gaps", $"{run.Recording.Steps.Count}, {run.Gaps.Count}"),
            ("Subject", manifest.Subject),
            ("Unit", manifest.Unit),
            ("Side", manifest.Side),
            ("Species", manifest.Species),
            ("Condition", manifest.Condition),
            ("Table", Device(manifest, "table")),
            ("Encoder", Device(manifest, "encoder")),
            ("Discriminator", Device(manifest, "discriminator")),
            ("Head mount: pitch, roll, yaw", $"{mount.PitchDeg:0.#}°, {mount.RollDeg:0.#}°, {mount.YawDeg:0.#}°"),
            ("Seed", manifest.Simulated ? $"{manifest.Seed}" : null),
            ("Recorded by", $"Rig {manifest.Version}"));
        if (manifest.Truth is { } truth)
        {
            section.Subheading("What the virtual unit really was");
            section.Values(
                "facts", [.. truth.Take(Section.MaxRows).Select(pair => (pair.Key, (string?)Plain(pair.Value)))]);
        }

        section.Table(
            ["Run", "From (s)", "To (s)", "Status"],
            run.Parts ?? [],
            part =>
                [Path.GetFileName(part.Folder), $"{part.StartS:0.0}", $"{part.EndS:0.0}", part.Manifest.Status.Name()],
            link: part => Page.AddressIn(part.Folder));
        section.Table(
            ["File", "Rows", "SHA-256 when the run closed"],
            manifest.Files,
            file => [file.Name, $"{file.Rows}", file.Sha256]);
        return section;
    }

    private static string Count(long? count) => count is null ? "unknown" : $"{count}";

    private static string? Device(RunManifest manifest, string role) =>
        manifest.Devices?[role] is JsonObject device
            ? string.Join(
                ", ", new[] { device["driver"], device["port"], device["identity"] }.OfType<JsonNode>().Select(Plain))
            : null;

    private static string Plain(JsonNode? json) => json switch
    {
        JsonArray items => $"({string.Join(", ", items.Select(Plain))})",
        JsonValue value when value.TryGetValue(out double number) => $"{number:0.####}",
        _ => json?.ToString() ?? "",
    };
}
