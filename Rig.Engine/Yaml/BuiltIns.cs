using Rig.Data.Common;
using Rig.Data.Files;

namespace Rig.Engine.Yaml;

/// <summary>The text of a protocol or rig file, and what messages call it.</summary>
internal sealed record SourceFile(string Name, string Text)
{
    public YamlNode Parse() => YamlReader.Read(Name, Text);
}

/// <summary>The files of one kind that are embedded in the tool.</summary>
internal sealed class BuiltIns(string kind)
{
    private readonly string _prefix = $"{kind}s/";

    public static BuiltIns Protocols { get; } = new("protocol");

    public static BuiltIns Rigs { get; } = new("rig");

    public IReadOnlyList<string> Names =>
    [
        .. typeof(BuiltIns).Assembly.GetManifestResourceNames()
            .Where(name => name.StartsWith(_prefix, StringComparison.Ordinal))
            .Select(name => name[_prefix.Length..])
            .Order(StringComparer.Ordinal),
    ];

    public SourceFile Get(string name) => new(name, Embedded.Read(typeof(BuiltIns), _prefix + name));

    /// <summary>A file if there is one at that path, or else the built-in of that name.</summary>
    public SourceFile Find(string pathOrName) =>
        !File.Exists(pathOrName) && Names.Contains(pathOrName) ? Get(pathOrName)
        : Path.Exists(pathOrName) ? new SourceFile(pathOrName, TextFile.Read(pathOrName, YamlReader.MaxBytes))
        : throw new BadInputException(
            $"{pathOrName}: no such file, and no built-in {kind} has that name. {Spelling.Suggest(pathOrName, Names)}");
}
