using System.Collections.Immutable;
using System.Text;
using System.Text.Json.Nodes;
using Rig.Data.Common;
using Rig.Data.RunFolders;

namespace Rig.Data.Experiments;

/// <summary>
/// The state that the lines of a <c>notes.jsonl</c> add up to. Lines are only ever added, and a later one overrules.
/// </summary>
internal sealed record Notebook
{
    public static Notebook Empty { get; } = new();

    public IReadOnlyList<string> Notes { get; init; } = [];

    public double? DepthUm { get; init; }

    public bool Excluded { get; init; }

    public bool Lost { get; init; }

    /// <summary>In a day's notes, the condition of the runs to come.</summary>
    public string? Condition { get; init; }

    /// <summary>In a fibre's notes, the conditions that overrule those which its runs state, by run number.</summary>
    public ImmutableDictionary<int, string?> Corrections { get; init; } = ImmutableDictionary<int, string?>.Empty;

    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>All the notes as one text; null if there are none.</summary>
    public string? Text => Notes.Count == 0 ? null : string.Join("; ", Notes);

    public static Notebook Read(string folder)
    {
        var book = Empty;
        using var lines = new WholeLines(Path.Combine(folder, ExperimentFiles.Notes));
        while (lines.TryRead(out var line) || lines.TryReadUnfinished(out line))
        {
            if (line.Trim(" \t"u8).IsEmpty)
            {
                continue;
            }

            try
            {
                var json = JsonNode.Parse(line) ?? throw new FormatException();
                book = book.With(new NoteEntry(
                    (string?)json["type"] ?? "", (string?)json["text"], (double?)json["depth_um"], (int?)json["run"]));
            }
            catch (Exception error) when (ManifestJson.IsDamage(error))
            {
                book = book.WithWarnings(
                    [$"Line {lines.LineNumber} of {ExperimentFiles.Notes} is damaged or cut short, and was left out."]);
            }
        }

        return book;
    }

    public static IEnumerable<string> WarningsOfDay(string folder) =>
        Read(folder).Warnings.Select(warning => $"The day's notes: {warning}");

    /// <summary>Returns the text that was added, once it is on the disk.</summary>
    public static string Append(string folder, NoteEntry entry, DateTimeOffset time)
    {
        var json = new JsonObject { ["time"] = ManifestJson.Format(time), ["type"] = entry.Type };
        if (entry.Text is not null)
        {
            json["text"] = entry.Text;
        }

        if (entry.DepthUm is not null)
        {
            json["depth_um"] = entry.DepthUm;
        }

        if (entry.Run is not null)
        {
            json["run"] = entry.Run;
        }

        var path = Path.Combine(folder, ExperimentFiles.Notes);
        using var file = new FileStream(
            path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.Read, bufferSize: 0);

        // A line that a power cut left unfinished must not swallow this one.
        file.Position = Math.Max(0, file.Length - 1);
        var lead = file.ReadByte() is -1 or '\n' ? "" : "\n";
        var text = $"{lead}{Json.Format(json, indented: false)}\n";
        file.Write(Encoding.UTF8.GetBytes(text));
        file.Flush(flushToDisk: true);
        return text;
    }

    public Notebook WithWarnings(IEnumerable<string> warnings) => this with { Warnings = [.. Warnings, .. warnings] };

    /// <summary>Entries of an unknown type are ignored.</summary>
    public Notebook With(NoteEntry entry) => entry.Type switch
    {
        "note" => this with { Notes = [.. Notes, entry.Text ?? ""] },
        "retract" => this with { Notes = [.. Notes.SkipLast(1)] },
        "condition" when entry.Run is { } run => this with { Corrections = Corrections.SetItem(run, entry.Text) },
        "condition" => this with { Condition = entry.Text },
        "depth" => this with { DepthUm = entry.DepthUm },
        "exclude" or "include" => this with { Excluded = entry.Type == NoteEntry.Exclude.Type },
        "lost" => this with { Lost = true },
        _ => this,
    };
}
