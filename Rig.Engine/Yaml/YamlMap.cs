using Rig.Data.Common;
using Rig.Drivers.Sections;

namespace Rig.Engine.Yaml;

/// <summary>A mapping whose keys are all known.</summary>
internal sealed class YamlMap : ISettings
{
    private readonly YamlNode _node;

    public YamlMap(YamlNode node, string[] knownKeys)
    {
        _node = node;
        if (node.Entries?.FirstOrDefault(entry => !knownKeys.Contains(entry.Name)) is { } unknown)
        {
            var hint = unknown.Name.Length > 0 && unknown.Name.All(char.IsAsciiDigit)
                ? "If that is part of a number, write a decimal point, not a comma."
                : unknown.Name.Contains(':') ? "Put a space after the colon."
                : Spelling.Suggest(unknown.Name, knownKeys);
            throw unknown.Error($"unknown key '{Spelling.Excerpt(unknown.Name)}' in {node.Name}. {hint}");
        }
    }

    /// <summary>Null if the key is absent.</summary>
    public YamlNode? this[string key] => _node.Peek(key);

    ISetting? ISettings.this[string key] => this[key];

    ISetting ISettings.Required(string key) => Required(key);

    public YamlNode Required(string key) => this[key] ?? throw _node.Error($"{_node.Name} needs the key '{key}'.");

    /// <summary>An absent section reads as an empty one.</summary>
    public YamlNode Section(string key) => this[key] ?? new YamlNode(_node.File, _node.Line) { Name = key };
}
