using Rig.Data.Importing.Checks;
using Rig.Data.Importing.Text;
using Rig.Data.RunFolders;

namespace Rig.Data.Importing.Readers;

/// <summary>
/// The spikes in a table: a row for each spike, a column for each unit, or a count for each sample of a trace.
/// </summary>
internal sealed class TableSpikes
{
    /// <summary>The times of a trace may have been rounded by this much of a step.</summary>
    private const double EvenWithin = 0.3;

    private static readonly ColumnSpec Interval = new("isi_ms", Dimension.Time, false, ["isi"]);
    private static readonly ColumnSpec[] Others = [ColumnSpec.Unit, .. ColumnSpec.Sites, Interval];

    private readonly InputSheet _sheet;
    private readonly ImportSettings _settings;
    private readonly TableHead _head;
    private readonly HeaderSearch _search;

    /// <summary>The header, if it has a heading for times.</summary>
    private readonly Header? _timed;

    /// <summary>The header, whatever its headings say.</summary>
    private readonly Header? _columns;

    private readonly double[][] _firstRows;

    public TableSpikes(InputSheet sheet, ImportSettings settings)
    {
        _sheet = sheet;
        _settings = settings;
        _head = new TableHead(sheet.Text, settings, Notes);
        _search = new HeaderSearch(_head, [ColumnSpec.SpikeTime, .. Others], Notes);
        var timed = _search.Locate();

        // "Spike times 1" between tabs also reads as three headings between spaces, and a row of units as a header.
        var any = _head.LocateAny();
        var isMisread = timed is not null && any is not null && (any.Line == timed.Line
            ? timed.Delimiter == Cells.Spaces && any.Delimiter != Cells.Spaces
            : any.Line < timed.Line && any.Delimiter == timed.Delimiter);
        _timed = isMisread ? null : timed;
        _columns = _timed ?? any ?? (settings.SpikeChannels.Count > 0 ? _head.Numbered([]) : null);
        _firstRows = _columns is { Width: > 1 } ? _head.FirstRows(_columns) : [];
    }

    public string[] Titles => _columns?.Titles ?? [];

    /// <summary>What a row of units says under each title, if there is one.</summary>
    public string[] Units => _columns is null ? [] : _head.UnitsUnder(_columns);

    /// <summary>Whether the table seems to be about spikes, among a workbook's other sheets.</summary>
    public bool IsLikely => CountColumns([]).Count > 0 || OwnColumns().Count > 0
        || (_timed is not null ? !Titles.Any(ColumnSpec.IsPose) && !IsSampled
            : _columns is null && ColumnSpec.SoundsLikeSpikes(_sheet.Name ?? ""));

    public bool IsSampled => _timed is not null && TimeSteps.AreEven(Sample(TimeColumn.Index), EvenWithin);

    private ImportNotes Notes => _sheet.Notes;

    private Column TimeColumn =>
        _timed!.Columns.Where(column => column.Spec == ColumnSpec.SpikeTime).MinBy(column => column.Rank)!;

    public int IndexOf(string name) => Titles
        .Select((title, i) => ColumnSpec.Chosen(name, Dimension.Time).Match(title, i))
        .MinBy(column => column?.Rank ?? int.MaxValue)?.Index ?? -1;

    /// <param name="names">Of columns, or else of units. With none, all that the table holds.</param>
    public SpikeSource Read(IReadOnlyList<string> names)
    {
        List<int> chosen = [.. names.Select(IndexOf).Distinct()];
        if (chosen.Contains(-1))
        {
            return Read([]).Only(names, Notes);
        }

        if (CountColumns(chosen) is [_, ..] counts && ReadCounts(counts) is { } binned)
        {
            return binned;
        }

        var isLabelled = chosen.Count == 1 && !IsSampled
            && Titles.Where((_, i) => i != chosen[0]).Any(title => ColumnSpec.Unit.Match(title, 0) is not null);
        if (isLabelled)
        {
            var time = ColumnSpec.Chosen(Titles[chosen[0]], Dimension.Time);
            return ReadRows(time, TableReader.Read(_sheet.Text, [time, .. Others], _settings, Notes));
        }

        return (chosen.Count > 0 ? chosen : OwnColumns()) is [_, ..] own
            ? ReadColumns(own)
            : ReadRows(ColumnSpec.SpikeTime, ReadTable(_search.Find(_settings)));
    }

    private double[] Sample(int column) =>
        Array.ConvertAll(_firstRows, row => column < row.Length ? row[column] : double.NaN);

    private Table ReadTable(Header header) => TableReader.Read(_sheet.Text, header, _head, _settings, Notes);

    private Column ColumnAt(int index, Dimension dimension)
    {
        var title = Titles[index];
        var unit = ColumnSpec.SpikeTime.Match(title, index)?.Unit ?? StatedUnit.AtEnd(dimension, title);
        var spec = ColumnSpec.Chosen(title, dimension, required: false);
        return new Column(spec, title, index, Rank: 0, dimension == Dimension.Time ? unit : null);
    }

    private Header Keeping(params Column[] columns) =>
        new HeaderSearch(_head, [.. columns.Select(column => column.Spec)], Notes)
            .Complete(_columns! with { Columns = columns });

    private TimeScale ScaleOf(Column time) => TimeScale.Of(
        time.Unit, "the header", _settings.GivenTimeUnit, "--time-unit", () => _settings.SampleRateHz, Notes);

    /// <summary>
    /// The columns that each hold one unit's times: all that rise, unless one of them is the table's clock.
    /// </summary>
    private List<int> OwnColumns()
    {
        var rising = Enumerable.Range(0, Titles.Length).Where(i => Titles[i].Length > 0 && Rises(Sample(i))).ToList();
        if (_timed is null)
        {
            return rising.Count > 1 ? rising : [];
        }

        return IsSampled ? rising.FindAll(i => ColumnSpec.SoundsLikeSpikes(Titles[i])) : [];
    }

    /// <summary>Whether values rise unevenly, as spike times do. Zeros may pad the column's end.</summary>
    private static bool Rises(double[] sample)
    {
        const int RowsPerSlip = 20;
        double[] times = [.. sample.Where((value, row) => double.IsFinite(value) && (value != 0 || row == 0))];
        double[] steps = [.. times.Skip(1).Zip(times, (later, earlier) => later - earlier)];
        var isIndex = steps.Length > 1 && steps.All(step => step == 1);
        var slips = steps.Count(step => step <= 0);
        return times.Length > 0 && slips <= times.Length / RowsPerSlip && !isIndex && !TimeSteps.AreEven(times);
    }

    /// <summary>The columns that count spikes in each sample of a trace: of those chosen, or else of all.</summary>
    private List<int> CountColumns(List<int> chosen)
    {
        if (!IsSampled)
        {
            return [];
        }

        if (chosen.Count > 0)
        {
            return chosen.FindAll(HoldsCounts);
        }

        var counts = Enumerable.Range(0, Titles.Length).Where(HoldsCounts).ToList();
        return counts.FindAll(i => ColumnSpec.SoundsLikeSpikes(Titles[i])) is [_, ..] named ? named : counts;
    }

    private bool HoldsCounts(int column)
    {
        const double MostlyEmpty = 0.6;
        var title = Titles[column];
        var sample = Sample(column);
        var isSparse = sample.Count(count => !(count > 0)) > MostlyEmpty * sample.Length;
        var isNamed = ColumnSpec.SoundsLikeSpikes(title) && ColumnSpec.Unit.Match(title, 0) is null;
        return column != TimeColumn.Index && !ColumnSpec.IsPose(title)
            && SpikeLayouts.AreCounts(sample) && sample.Any(double.IsFinite)
            && (isSparse || isNamed);
    }

    /// <summary>Null if the columns turn out to hold no spikes.</summary>
    private SpikeSource? ReadCounts(List<int> indices)
    {
        var table = ReadTable(Keeping([TimeColumn, .. indices.Select(i => ColumnAt(i, Dimension.Ratio))]));
        var times = table.Numbers[0].Values;
        var scale = ScaleOf(table.Numbers[0].Column);
        var units = table.Numbers.Skip(1)
            .Select(bins => SpikeLayouts.FromCounts(bins.Column.Heading, times, scale.PerSecond, bins.Values, Notes))
            .OfType<SpikeList>()
            .ToList();
        if (units.Count == 0)
        {
            return null;
        }

        Notes.Note($"the rows are samples, and {ImportNotes.List(units.Select(unit => unit.Name))} counts the spikes "
            + "in each.");
        return new SpikeSource(units, scale, IsSorterOutput: false);
    }

    private SpikeSource ReadColumns(List<int> indices)
    {
        var table = ReadTable(Keeping([.. indices.Select(i => ColumnAt(i, Dimension.Time))]));
        var scales = Array.ConvertAll(table.Numbers, times => ScaleOf(times.Column));
        Notes.Note($"a column for each unit: {ImportNotes.List(indices.Select(i => Titles[i]))}.");
        var units = table.Numbers.Zip(scales, (times, scale) => SpikeLayouts.FromTimes(
            LabelColumn.Clean(times.Column.Heading), times.Values, scale.PerSecond, row => table.Lines[row]));
        return new([.. units], scales[0].AlsoUsing(scales.Select(one => one.Uses)), IsSorterOutput: false);
    }

    private SpikeSource ReadRows(ColumnSpec time, Table table)
    {
        var (times, scale) = (table[time].Values, ScaleOf(table[time].Column));
        var name = _sheet.Name ?? OwningRun.Find(FileNames.Spikes, Notes)?.Unit
            ?? Path.GetFileNameWithoutExtension(Notes.Path);
        var sites = table.AllLabels.Skip(1).Where(labels => labels.Names.Count > 1).ToList();
        var units = SpikeLayouts.BySite(table.Groups(name), sites.Count == 0 ? null : SiteOf, ListOf, Notes);
        if (table.Ignored.Length > 0 && table.Find(Interval) is null && TimeSteps.AreEven(times))
        {
            Notes.Warn("the times are evenly spaced, so the rows may be samples of a trace, not spikes. "
                + "If so, name the column that counts the spikes with --spike-channel.");
        }

        return new SpikeSource(units, scale, IsSorterOutput: false);

        string SiteOf(int row) =>
            string.Join(' ', sites.Select(site => $"{site.Column.Spec.Heading} {site.Names[site.Ids[row]]}"));

        SpikeList ListOf(string unit, List<int> rows)
        {
            var list = SpikeLayouts.FromRows(unit, rows, times, scale.PerSecond, row => table.Lines[row]);
            var intervals = table.Find(Interval)?.Values;
            List<double> afterNone =
                [.. list.TimesS.Where((_, i) => i > 0 && intervals is not null && double.IsNaN(intervals[rows[i]]))];

            // A column of intervals that was mostly left empty marks nothing.
            list.BreaksS.AddRange(afterNone.Count > list.TimesS.Count / 2 ? [] : afterNone);
            return list;
        }
    }
}
