using Rig.Data.Common;
using Rig.Data.Importing;
using Rig.Data.Importing.Readers;
using Rig.Data.Importing.Text;

namespace Rig.Data.Studies;

/// <summary>The table of each animal's group. It is kept apart so that recording can be blind.</summary>
internal static class GroupTable
{
    private static readonly ColumnSpec[] Columns =
    [
        new("subject", Dimension.Label, true, ["subject", "subjectid", "subjects", "animal", "animalid"]),
        new("group", Dimension.Label, true, ["group", "groupname", "groups", "treatment"]),
    ];

    /// <summary>Each subject's group, in the table's order. A table that lacks a subject is refused.</summary>
    public static OrderedDictionary<string, string> Read(string path, List<string> subjects, Action<string> warn)
    {
        var notes = new ImportNotes(path);
        var groups = DataFile.Read(
            notes,
            _ => throw notes.Error("this is no table. Give a CSV or .xlsx file with the columns subject and group."),
            sheets => Read(sheets.Find(sheet => HeaderOf(sheet, out _) is not null) ?? sheets[0]));
        notes.Report(_ => { }, warn);
        if (subjects.Except(groups.Keys).ToList() is not [var first, ..] missing)
        {
            return groups;
        }

        var spare = groups.Keys.Except(subjects).ToList();
        var alike = spare.Find(name =>
            name.TrimStart('0').Equals(first.TrimStart('0'), StringComparison.OrdinalIgnoreCase));
        var remedy = alike is not null
            ? $"The table has {ImportNotes.Quote(alike)}: spell it as the experiment does. A spreadsheet drops "
                + "leading zeros unless the column is set to text."
            : spare.Count > 0
                ? $"Add a row for each, or correct one that matches no experiment: {Quoted(spare)}."
                : "Add a row for each.";
        throw notes.Error($"there is no group for the subject {Quoted(missing)}. {remedy}");
    }

    private static string Quoted(List<string> names) => ImportNotes.List(names.Select(name => ImportNotes.Quote(name)));

    private static Header? HeaderOf(InputSheet sheet, out TableHead head)
    {
        head = new TableHead(sheet.Text, new ImportSettings(), sheet.Notes);
        return new HeaderSearch(head, Columns, sheet.Notes).Locate();
    }

    private static OrderedDictionary<string, string> Read(InputSheet sheet)
    {
        var notes = sheet.Notes;
        var found = HeaderOf(sheet, out var head)
            ?? throw notes.Error("found no header with the columns subject and group. Start the table with one.");
        if (head.RowsAfter(found.Line, 1) is [])
        {
            throw notes.Error("there is no row under the header. Add one for each animal.", found.Line);
        }

        // Of two columns for one purpose, the one with the more usual name is used.
        var header = found with
        {
            Columns = [.. found.Columns.GroupBy(one => one.Spec).Select(same => same.MinBy(one => one.Rank)!)],
        };
        var table = TableReader.Read(sheet.Text, header, head, new ImportSettings(), notes);
        var groups = new OrderedDictionary<string, string>();
        foreach (var (row, line) in table.Lines.Index())
        {
            string Cell(LabelColumn column) => column.Names[column.Ids[row]];
            var (subject, group) = (Cell(table.AllLabels[0]), Cell(table.AllLabels[1]));
            if (subject == "" || group == "")
            {
                throw notes.Error("the row needs both a subject and a group. Fill them in.", line);
            }

            if (!groups.TryAdd(subject, group) && groups[subject] != group)
            {
                throw notes.Error(
                    $"{ImportNotes.Quote(subject)} is in both {ImportNotes.Quote(groups[subject])} and "
                    + $"{ImportNotes.Quote(group)}. An animal has one group; before and after are conditions.",
                    line);
            }
        }

        return groups;
    }
}
