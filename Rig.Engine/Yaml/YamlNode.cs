using System.Globalization;
using Rig.Data.Common;
using Rig.Drivers.Sections;

namespace Rig.Engine.Yaml;

/// <summary>
/// A value in a protocol or rig file, which knows its place so that every complaint can name the line.
/// </summary>
internal sealed record YamlNode(string File, int Line) : ISetting
{
    /// <summary>The key that holds this value, for messages.</summary>
    public string Name { get; init; } = "the file";

    public string? Scalar { get; init; }

    public IReadOnlyList<YamlNode>? Items { get; init; }

    /// <summary>A mapping's values, each named by its key.</summary>
    public IReadOnlyList<YamlNode>? Entries { get; init; }

    public bool IsEmpty => Scalar is null && Items is null && Entries is null;

    private string Shown => Scalar is not null ? $"'{Spelling.Excerpt(Scalar)}'"
        : Items is not null ? "a list"
        : Entries is not null ? "a mapping"
        : "empty";

    /// <summary>Looks at one key before the others are known.</summary>
    public YamlNode? Peek(string key) => Entries?.FirstOrDefault(entry => entry.Name == key);

    public BadInputException Error(string cause) => BadInputException.At(File, Line, cause);

    public string Text() => IsEmpty ? "" : Scalar ?? throw Expected("text");

    public string PathText() =>
        Text() is { Length: > 0 } path && !path.Any(char.IsControl) ? path : throw Error($"{Name} must be a path.");

    public IReadOnlyList<YamlNode> List() =>
        Items?.Select(item => item with { Name = $"each item of {Name}" }).ToList() ?? throw Expected("a list");

    /// <summary>Refuses any key but the known ones.</summary>
    public YamlMap Map(params string[] knownKeys) =>
        IsEmpty || Entries is not null
            ? new YamlMap(this, knownKeys)
            : throw Expected($"a mapping with the keys {string.Join(", ", knownKeys)}");

    public double Number(double min = -1e9, double max = 1e9)
    {
        if (FiniteNumber() is not { } number)
        {
            throw Expected("a finite number, with a decimal point and no unit");
        }

        return number >= min && number <= max ? number : throw Expected($"from {min:0.#########} to {max:0.#########}");
    }

    public double Positive(double max = 1e9) =>
        Number() > 0 ? Number(1e-6, max) : throw Expected("greater than zero (positive)");

    public int Whole(int min, int max) => FiniteNumber() is not null && double.IsInteger(Number(min, max))
        ? (int)Number()
        : throw Expected("a whole number");

    public bool Flag() => Scalar?.ToLowerInvariant() switch
    {
        "true" or "yes" or "on" => true,
        "false" or "no" or "off" => false,
        _ => throw Expected("true or false"),
    };

    /// <summary>The choice as it is listed, in whatever case it was typed.</summary>
    public string OneOf(params string[] choices) =>
        choices.FirstOrDefault(choice => choice.Equals(Scalar, StringComparison.OrdinalIgnoreCase))
        ?? throw Error($"{Name} cannot be {Shown}. {Spelling.Suggest(Scalar ?? "", choices)}");

    IReadOnlyList<ISetting> ISetting.List() => List();

    ISettings ISetting.Map(params string[] knownKeys) => Map(knownKeys);

    Exception ISetting.Error(string cause) => Error(cause);

    private double? FiniteNumber() =>
        double.TryParse(Scalar?.Replace('\u2212', '-'), NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
        && double.IsFinite(value) ? value : null;

    private BadInputException Expected(string what) => Error($"{Name} must be {what}, but it is {Shown}.");
}
