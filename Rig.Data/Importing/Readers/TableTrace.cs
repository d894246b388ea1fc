using Rig.Data.Importing.Checks;
using Rig.Data.Importing.Text;
using Rig.Data.RunFolders;
using Rig.Models.Geometry;

namespace Rig.Data.Importing.Readers;

/// <summary>The trace in a table, or in the one sheet of a workbook that has one.</summary>
internal static class TableTrace
{
    private static readonly ColumnSpec[] SensorSpecs =
        [.. ColumnSpec.Sensors.Select(sensor => sensor.Spec with { IsAlternative = true })];

    public static RawTrace Read(List<InputSheet> sheets, ImportSettings settings, ImportNotes notes)
    {
        var sheet = sheets is [var only] ? only : Pick(sheets, settings, notes);
        var (time, axes) = SpecsOf(sheet, settings);
        var table = TableReader.Read(sheet.Text, [time, .. axes.Values, .. SensorSpecs], settings, sheet.Notes);
        if (settings.ReversesTime(table[time].Column.Heading))
        {
            notes.Warn("the minus in --time-from was not used, as only an axis can be reversed.");
        }

        var declared = table[time].Column.Unit;
        var (stated, flag) = declared is null && settings is { PositionTimeUnit: null, TimeUnit: not null }
            ? (settings.GivenTimeUnit, "--time-unit")
            : (settings.GivenPositionTimeUnit, "--position-time-unit");
        var scale = TimeScale.Of(declared, "the header", stated, flag, () => settings.SampleRateHz, sheet.Notes);
        var present =
            from axis in axes
            let numbers = table.Find(axis.Value)
            where numbers is not null
            select new RawAxis(axis.Key, numbers.Column.Heading, numbers.Column.Unit, numbers.Values);
        var sensors =
            from each in ColumnSpec.Sensors.Zip(SensorSpecs)
            let numbers = table.Find(each.Second)
            where numbers is not null
            let column = numbers.Column
            select new RawSensor(each.First.Sense, each.First.Component, column.Heading, column.Unit, numbers.Values);
        var run = OwningRun.Find(FileNames.Position, notes);
        return new RawTrace(table[time].Values, scale.AlsoUsing(TimeFlags.TimeFrom), [.. present])
        {
            Sensors = [.. sensors],
            Lines = table.Lines,
            Unused = table.Ignored,
            Mount = run?.Mount ?? HeadMount.Aligned,
            IsRigs = run is not null,
        };
    }

    public static bool HasTrace(InputSheet sheet, ImportSettings settings)
    {
        var (time, axes) = SpecsOf(sheet, settings);
        var head = new TableHead(sheet.Text, settings, sheet.Notes);
        return new HeaderSearch(head, [time, .. axes.Values, .. SensorSpecs], sheet.Notes).Locate() is not null;
    }

    private static InputSheet Pick(List<InputSheet> sheets, ImportSettings settings, ImportNotes notes)
    {
        var found = sheets.FindAll(sheet => HasTrace(sheet, settings));
        var fault = found.Count == 0 ? "no sheet has columns of time and angle" : "several sheets have a trace";
        return found is [var only] ? only : throw notes.Error(
            $"{fault}. Say where each angle is, as in --pitch-from \"SHEET!COLUMN\". "
            + $"The sheets are {ImportNotes.List(sheets.Select(sheet => sheet.Name!))}.");
    }

    private static (ColumnSpec Time, Dictionary<Axis, ColumnSpec> Axes) SpecsOf(
        InputSheet sheet, ImportSettings settings)
    {
        var chosen = AxisSet.Every.Where(axis => settings.SourceOf(axis) is not (null or ImportSettings.NoChannel))
            .ToDictionary(axis => axis, axis => Chosen(settings.SourceOf(axis)!, ColumnSpec.Of(axis)));
        ColumnSpec[] taken = [.. chosen.Values];
        var axes = AxisSet.Every.Where(axis => settings.SourceOf(axis) != ImportSettings.NoChannel).ToDictionary(
            axis => axis,
            axis => chosen.TryGetValue(axis, out var spec)
                ? spec with { HasOwnSamples = true }
                : ColumnSpec.Of(axis) with { HasOwnSamples = true, IsAlternative = true, Taken = taken });
        return (settings.TimeFrom is { } name ? Chosen(name, ColumnSpec.TraceTime) : ColumnSpec.TraceTime, axes);

        // A sheet's own name means its column of the usual name.
        ColumnSpec Chosen(string name, ColumnSpec usual) =>
            sheet.IsNamed(name) ? usual : ColumnSpec.Chosen(sheet.ColumnIn(name) ?? name, usual.Dimension);
    }
}
