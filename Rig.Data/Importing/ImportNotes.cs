using Rig.Data.Common;

namespace Rig.Data.Importing;

/// <summary>What an import tells the user about one file. Every text starts with the file's path.</summary>
internal sealed class ImportNotes(string path)
{
    private List<string> _facts = [];
    private List<(string Text, string? Unit)> _warnings = [];
    private Dictionary<string, string> _noFitReasons = [];
    private string _place = path;

    public string Path { get; } = path;

    /// <summary>The units assumed, the counts and the overlap.</summary>
    public IReadOnlyList<string> Facts => _facts;

    /// <summary>What was dropped, reordered or in doubt.</summary>
    public IReadOnlyList<string> Warnings => _warnings.ConvertAll(warning => warning.Text);

    /// <summary>The file says that its data did not come from an animal.</summary>
    public bool Simulated { get; set; }

    /// <summary>When the recording began, if the file says.</summary>
    public DateTimeOffset? StartTime { get; set; }

    public static string Count(long count, string noun) => count == 1 ? $"1 {noun}" : $"{count} {noun}s";

    /// <summary>A file's own text, made short and safe for a terminal.</summary>
    public static string Quote(ReadOnlySpan<char> text) => $"\"{Spelling.Excerpt(text.ToString())}\"";

    /// <summary>The first few of many names.</summary>
    public static string List(IEnumerable<string> names) =>
        string.Join(", ", names.Take(11).Select((name, i) => i < 10 ? name : "..."));

    public void Note(string fact) => _facts.Add(At(0, fact));

    /// <param name="line">0 for the file as a whole.</param>
    /// <param name="unit">The one unit that the warning is about; null if it is about all.</param>
    public void Warn(string warning, int line = 0, string? unit = null) => _warnings.Add((At(line, warning), unit));

    /// <summary>Shows a warning now, but does not keep it with any unit.</summary>
    public void WarnOnce(string warning) => Warn(warning, unit: "");

    /// <summary>Withholds a unit's fit. The first reason stands.</summary>
    public void ForbidFit(string unit, string reason) => _noFitReasons.TryAdd(unit, reason);

    public string? NoFitReason(string unit) => _noFitReasons.GetValueOrDefault(unit);

    public IEnumerable<string> WarningsOf(string unit) =>
        _warnings.Where(warning => (warning.Unit ?? unit) == unit).Select(warning => warning.Text);

    /// <summary>The same notes, for texts that name a sheet of the file. Its rows count as lines.</summary>
    public ImportNotes InSheet(string sheet) => new(Path)
    {
        _facts = _facts,
        _warnings = _warnings,
        _noFitReasons = _noFitReasons,
        _place = $"{Path}, sheet {Quote(sheet)}",
    };

    public BadInputException Error(string cause, int line = 0) => new(At(line, cause));

    public void Report(Action<string> tell, Action<string> warn)
    {
        _facts.ForEach(tell);
        _warnings.ForEach(warning => warn(warning.Text));
    }

    private string At(int line, string text) => line > 0 ? $"{_place}, line {line}: {text}" : $"{_place}: {text}";
}
