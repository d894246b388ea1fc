using Rig.Data.Common;

namespace Rig.Data.Importing;

/// <summary>What an import tells the user about one file. Every text starts with the file's path.</summary>
internal sealed class ImportNotes(string path)
{
    private readonly List<string> _facts = [];
    private readonly List<string> _warnings = [];

    public string Path => path;

    /// <summary>The units assumed, the counts and the overlap.</summary>
    public IReadOnlyList<string> Facts => _facts;

    /// <summary>What was dropped, reordered or in doubt.</summary>
    public IReadOnlyList<string> Warnings => _warnings;

    public static string Count(long count, string noun) => count == 1 ? $"1 {noun}" : $"{count} {noun}s";

    /// <summary>A file's own text, made short and safe for a terminal.</summary>
    public static string Quote(ReadOnlySpan<char> text) => $"\"{Spelling.Excerpt(text.ToString())}\"";

    /// <summary>The first few of many names.</summary>
    public static string List(IEnumerable<string> names) => string.Join(", ", names.Take(11).Select((name, i) => i < 10 ? name : "..."));

    public void Note(string fact) => _facts.Add(At(0, fact));

    /// <param name="line">0 for the file as a whole.</param>
    public void Warn(string warning, int line = 0) => _warnings.Add(At(line, warning));

    public BadInputException Error(string cause, int line = 0) => new(At(line, cause));

    public void Report(Action<string> tell, Action<string> warn)
    {
        _facts.ForEach(tell);
        _warnings.ForEach(warn);
    }

    private string At(int line, string text) => line > 0 ? $"{path}, line {line}: {text}" : $"{path}: {text}";
}
