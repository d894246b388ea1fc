namespace Rig.Data.Importing.Text;

/// <summary>A column that an import looks for, and the headings that people give it.</summary>
/// <param name="Heading">As the manual spells it.</param>
/// <param name="Names">In lower case, without spaces, punctuation or unit. An earlier name wins over a later one.</param>
internal sealed record ColumnSpec(string Heading, Quantity Quantity, bool Required, string[] Names)
{
    public static readonly ColumnSpec Unit = new("unit", Quantity.Label, false,
    [
        "unit", "unitid", "unitname", "unitno", "unitnumber", "units", "cluster", "clusterid", "spikeclusters", "neuron", "neuronid",
        "cell", "cellid", "fibre", "fiber", "afferent", "channel",
    ]);

    public static readonly ColumnSpec Pitch = new("pitch_deg", Quantity.Angle, true, ["pitch", "pitchangle", "headpitch", "tablepitch"]);
    public static readonly ColumnSpec Roll = new("roll_deg", Quantity.Angle, true, ["roll", "rollangle", "headroll", "tableroll"]);

    /// <summary>Lower case with the punctuation gone, so that <c>Time (s)</c>, <c>TIME_S</c> and <c>time.s.</c> agree.</summary>
    public static string Squeeze(string heading)
    {
        var kept = new char[heading.Length];
        var count = 0;
        foreach (var c in heading)
        {
            var plain = c is 'º' ? '°' : char.ToLowerInvariant(NumberText.Plain(c));
            if (char.IsLetterOrDigit(plain) || plain == '°')
            {
                kept[count++] = plain;
            }
        }

        return new string(kept, 0, count).Replace("°", "deg", StringComparison.Ordinal);
    }

    /// <summary>Null unless the heading is one of the names, with or without a unit after it.</summary>
    public Column? Match(string heading, int index)
    {
        var squeezed = Squeeze(heading);
        for (var rank = 0; rank < Names.Length; rank++)
        {
            if (squeezed.StartsWith(Names[rank], StringComparison.Ordinal))
            {
                var rest = squeezed[Names[rank].Length..];
                var unit = Measure.Find(Quantity, rest) ?? (rest is ['i', 'n', .. var bare] ? Measure.Find(Quantity, bare) : null);
                if (rest.Length == 0 || unit is not null)
                {
                    return new Column(this, heading, index, rank, rest == "s" && IsPlural(heading) ? null : unit);
                }
            }
        }

        return null;
    }

    /// <summary>The s of <c>times</c> does not mean seconds, but that of <c>timeS</c> does.</summary>
    private static bool IsPlural(string heading) =>
        heading.TrimEnd() is [.., var before, var s] && char.IsLetter(before) && char.IsLetter(s) && !(char.IsLower(before) && char.IsUpper(s));
}

/// <summary>A column as found in one file.</summary>
/// <param name="Rank">The place of its name among the spec's names.</param>
/// <param name="Unit">Null if the file names none.</param>
internal sealed record Column(ColumnSpec Spec, string Heading, int Index, int Rank, Measure? Unit);
