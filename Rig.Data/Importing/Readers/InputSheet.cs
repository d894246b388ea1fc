using Rig.Data.Importing.Channels;
using Rig.Data.Importing.Text;

namespace Rig.Data.Importing.Readers;

/// <summary>A table of text: a whole file, or one sheet of a workbook.</summary>
/// <param name="Name">The sheet's; null for a file.</param>
internal sealed record InputSheet(string? Name, Stream Text, ImportNotes Notes)
{
    public bool IsNamed(string name) => name.Equals(Name, StringComparison.OrdinalIgnoreCase);

    /// <summary>
    /// The column in a name such as <c>Sheet1!Pitch</c>, or the name itself; null if it is another sheet's.
    /// </summary>
    public string? ColumnIn(string name) => Name is null || name.Split('!', 2) is not [var sheet, var column] ? name
        : IsNamed(sheet) ? column
        : null;

    /// <summary>Reads some columns as channels, with the names of their specs and the units that they state.</summary>
    public Channel[] Channels(ImportSettings settings, params ColumnSpec[] specs)
    {
        var table = TableReader.Read(Text, specs, settings, Notes);
        return Array.ConvertAll(specs, spec =>
            new Channel(spec.Heading, ChannelKind.Numbers, "column", table.Lines.Count, () => new(table[spec].Values))
            {
                Unit = table[spec].Column.Unit?.Name,
            });
    }
}
