using System.Text.Json.Nodes;
using Rig.Data.Common;
using Rig.Models.Estimation;
using Rig.Models.Geometry;

namespace Rig.Data.Results;

/// <summary>One thing that is known of a fibre, and how to write it. <see cref="Quantities"/> lists them all.</summary>
/// <param name="Key">Its name in JSON, CSV and NWB.</param>
/// <param name="Label">Its name for people; null if only programs need it.</param>
/// <param name="Meaning">A sentence that describes its column in an NWB file.</param>
internal abstract record Quantity(string Key, string? Label, string Meaning)
{
    /// <summary>
    /// A short name, for the few quantities that also stand where room is scarce: tiles, tables and notices.
    /// </summary>
    public string? Heading { get; init; }

    /// <summary>The object that holds it in JSON; null for the unit's own. CSV and NWB have no such objects.</summary>
    public string? Group { get; init; }

    /// <summary>What the terminal and the report say in the place of an unknown value, if anything.</summary>
    public Func<UnitEstimate, string?>? IfUnknown { get; init; }

    /// <summary>The value for people, with its unit. Null if it is unknown.</summary>
    public abstract string? Text(UnitEstimate unit);

    public string? TextOrReason(UnitEstimate unit) => Text(unit) ?? IfUnknown?.Invoke(unit);

    /// <summary>The value in a table, whose heading or caption gives the unit.</summary>
    public virtual string Cell(UnitEstimate unit) => Text(unit) ?? "-";

    public virtual (string Name, string? Value) Tile(UnitEstimate unit) => (Label ?? Key, Text(unit));

    public abstract IEnumerable<(string Key, JsonNode? Value)> Members(UnitEstimate unit);

    /// <summary>The value as cells of a CSV file.</summary>
    public virtual IEnumerable<(string Key, JsonNode? Value)> Columns(UnitEstimate unit) => Members(unit);
}

/// <param name="Format">A .NET format, which ends in ° for an angle.</param>
/// <param name="Decimals">How many a CSV file keeps.</param>
internal sealed record NumberQuantity(
    string Key, string? Label, string Format, int Decimals, Func<UnitEstimate, double?> Value, string Meaning)
    : Quantity(Key, Label, Meaning)
{
    public string? Unit { get; init; }

    /// <summary>
    /// For a quantity whose unit differs between fibres: the unit, the same in short for a table, and the format.
    /// </summary>
    public Func<UnitEstimate, (string Unit, string Short, string Format)>? Scale { get; init; }

    public Func<UnitEstimate, Range95?>? Interval { get; init; }

    /// <summary>Text leaves out an interval whose ends lie within this factor. Files always have it.</summary>
    public double? SharpRatio { get; init; }

    /// <summary>The number as every view for people writes it, such as "13.1" or "13.1 (5.9 to 14.3)".</summary>
    public string? Digits(UnitEstimate unit)
    {
        if (Value(unit) is not { } value || double.IsNaN(value))
        {
            return null;
        }

        var format = Scale?.Invoke(unit).Format ?? Format;
        var range = Interval?.Invoke(unit);
        return FibreText.WithInterval(value, range?.High <= SharpRatio * range?.Low ? null : range, format);
    }

    public override string? Text(UnitEstimate unit) =>
        Digits(unit) is { } digits ? FibreText.Join(" ", digits, Scale?.Invoke(unit).Unit ?? Unit) : null;

    public override string Cell(UnitEstimate unit) =>
        Digits(unit) is { } digits ? digits + Scale?.Invoke(unit).Short : "-";

    public override (string Name, string? Value) Tile(UnitEstimate unit) =>
        Scale is not null && Digits(unit) is { } digits ? ($"{Label}, {Scale(unit).Unit}", digits) : base.Tile(unit);

    public override IEnumerable<(string Key, JsonNode? Value)> Members(UnitEstimate unit) => Interval is null
        ? [(Key, Json.Number(Value(unit)))]
        : [(Key, Json.Number(Value(unit))), ($"{Key}_ci95", Json.Pair(Interval(unit)))];

    public override IEnumerable<(string Key, JsonNode? Value)> Columns(UnitEstimate unit)
    {
        yield return (Key, Json.Rounded(Value(unit), Decimals));
        if (Interval is not null)
        {
            yield return ($"{Key}_low", Json.Rounded(Interval(unit)?.Low, Decimals));
            yield return ($"{Key}_high", Json.Rounded(Interval(unit)?.High, Decimals));
        }
    }
}

internal sealed record WordQuantity(string Key, string? Label, Func<UnitEstimate, string?> Value, string Meaning)
    : Quantity(Key, Label, Meaning)
{
    /// <summary>What stands for an unknown value in NWB, which has no null.</summary>
    public string NwbUnknown { get; init; } = "unknown";

    public override string? Text(UnitEstimate unit) => Value(unit);

    public override IEnumerable<(string Key, JsonNode? Value)> Members(UnitEstimate unit) => [(Key, Value(unit))];
}

internal sealed record FlagQuantity(string Key, string? Label, Func<UnitEstimate, bool?> Value, string Meaning)
    : Quantity(Key, Label, Meaning)
{
    /// <summary>NWB has no unknown flag, so it holds this one as 1, 0 or NaN.</summary>
    public bool MayBeUnknown { get; init; }

    public override string? Text(UnitEstimate unit) => Value(unit) switch { true => "yes", false => "no", _ => null };

    public override IEnumerable<(string Key, JsonNode? Value)> Members(UnitEstimate unit) => [(Key, Value(unit))];
}

internal sealed record DirectionQuantity(string Key, string? Label, Func<UnitEstimate, Vec3?> Value, string Meaning)
    : Quantity(Key, Label, Meaning)
{
    public override string? Text(UnitEstimate unit) => Value(unit) is { } vector ? EstimateText.Format(vector) : null;

    /// <summary>The x, y and z of a table.</summary>
    public string[] Cells(UnitEstimate unit) =>
        Value(unit) is { } vector ? [.. vector.ToArray().Select(part => $"{part:0.000}")] : ["-", "-", "-"];

    public override IEnumerable<(string Key, JsonNode? Value)> Members(UnitEstimate unit) =>
        [(Key, Json.Vector(Value(unit)))];

    public override IEnumerable<(string Key, JsonNode? Value)> Columns(UnitEstimate unit) =>
        "xyz".Select((name, i) => ($"{Key}_{name}".TrimStart('_'), Json.Rounded(Value(unit)?.ToArray()[i], 6)));
}
