using System.Collections.Concurrent;
using Rig.Data.Common;
using Rig.Data.Experiments;
using Rig.Data.Reports;
using Rig.Data.Results;
using Rig.Engine.Live;

namespace Rig.Engine.Experimenting;

/// <summary>
/// Keeps <c>fibres.csv</c> and the reports current, on a thread of its own. It holds one fibre's data at a time.
/// Any thread may call <see cref="Update"/> and <see cref="Refresh"/>. Only the fields that they set are shared.
/// </summary>
internal sealed class ResultsKeeper : IDisposable
{
    /// <summary>
    /// A table that could not be written, as when a spreadsheet has it open, is tried again this often.
    /// </summary>
    private static readonly TimeSpan Period = TimeSpan.FromSeconds(2);

    private readonly Func<string> _folder;
    private readonly LiveFeed _feed;
    private readonly ConcurrentDictionary<int, StoredFibre> _changed = new();

    /// <summary>By number: each fibre, and its row for each condition.</summary>
    private readonly SortedDictionary<int, (StoredFibre Fibre, List<FibreResult> Rows)> _results = [];

    /// <summary>The failures that have been warned of, and have not been put right since.</summary>
    private readonly HashSet<string> _failing = [];
    private readonly HashSet<string> _warnedOfNames = [];
    private readonly bool _drawsReports;
    private readonly Ticker _ticker;
    private string? _day;
    private volatile bool _isStale = true;

    /// <param name="folder">Where the day's folder is now.</param>
    /// <param name="earlier">The fibres that the experiment had when it was opened.</param>
    public ResultsKeeper(Func<string> folder, IEnumerable<StoredFibre> earlier, LiveFeed feed, bool drawsReports)
    {
        _drawsReports = drawsReports;
        _folder = folder;
        foreach (var fibre in earlier)
        {
            _results[fibre.Manifest.Number] = (fibre, fibre.ByCondition().ConvertAll(FibreResult.Unfitted));
        }

        _feed = feed;
        _ticker = new Ticker("results", Period, CatchUp);
    }

    public void Update(StoredFibre fibre)
    {
        _changed[fibre.Manifest.Number] = fibre;
        _ticker.Wake();
    }

    public void Refresh()
    {
        _isStale = true;
        _ticker.Wake();
    }

    /// <summary>Waits until everything is written.</summary>
    public void Dispose()
    {
        _ticker.Stop(Timeout.InfiniteTimeSpan);
        CatchUp();
    }

    private void CatchUp()
    {
        // Every fibre is looked at when the day is opened, and again if its folder is moved in mid-fit.
        if (_folder() is var day && day != _day)
        {
            _day = day;
            _results.Values.ToList().ForEach(result => _changed.TryAdd(result.Fibre.Manifest.Number, result.Fibre));
        }

        foreach (var number in _changed.Keys.Order())
        {
            _changed.TryRemove(number, out var fibre);
            Try($"{fibre!.Name} could not be fitted", () => Fit(fibre));
            _isStale = true;
        }

        if (_isStale)
        {
            _isStale = false;
            var hasTable = WriteTable();
            var hasReport = !_drawsReports
                || Try("The day's report is out of date", () => DayResults.WriteReport(_folder(), _feed.Day!.Results));
            _isStale |= !(hasTable && hasReport);
            var names = _feed.Day!.Results.Select(row => row.Fibre.Condition);
            Conditions.WarningsOfAlike(names, "`for N run K condition NAME`, and give `condition NAME` again")
                .Where(_warnedOfNames.Add).ToList().ForEach(_feed.Warn);
        }
    }

    private void Fit(StoredFibre fibre)
    {
        var earlier = _results.GetValueOrDefault(fibre.Manifest.Number).Rows ?? [];
        var found = fibre.Runs.Count == 0 ? null : DayResults.Under(_folder(), fibre);
        var conditions = (found ?? fibre).ByCondition();
        FibreResult? EarlierRow(StoredFibre part) => earlier.Find(
            row => row.Fibre.Runs.Select(Path.GetFileName).SequenceEqual(part.Runs.Select(Path.GetFileName)));

        // Should a fit fail, the fibre still has its rows and its notes.
        var rows =
            conditions.ConvertAll(part => (EarlierRow(part) ?? FibreResult.Unfitted(part)) with { Fibre = part });
        _results[fibre.Manifest.Number] = (fibre, rows);
        if (found is null)
        {
            return;
        }

        var analyses = conditions.ConvertAll(part => new FibreAnalysis(part));
        foreach (var (index, analysis) in analyses.Index())
        {
            rows[index] = analysis.Result();
            if (EarlierRow(analysis.Fibre) is null)
            {
                WriteTable();
                Announce(rows[index], analysis);
            }
        }

        if (_drawsReports)
        {
            analyses.ForEach(analysis => FibreReports.Refresh(analysis, Warn));
        }

        FibreReports.RemoveSpare(found.Folder, conditions.Count);
    }

    private void Announce(FibreResult row, FibreAnalysis analysis)
    {
        _feed.Tell($"{row.Fibre.Name}: {row.Brief()}");
        if (analysis.HasFitted && analysis.Agreement.Warning is { } change)
        {
            _feed.Warn($"{row.Fibre.Label}: {change}");
        }
    }

    /// <summary>No warning is given if the day's folder has just moved, since all is then tried again.</summary>
    private void Warn(string warning)
    {
        if (_folder() == _day)
        {
            _feed.Warn(warning);
        }
    }

    private bool WriteTable()
    {
        _feed.Day!.Results = [.. _results.Values.SelectMany(result => result.Rows)];
        return Try("The day's table is out of date", () => DayResults.WriteTable(_folder(), _feed.Day!.Results));
    }

    /// <summary>All of this can be made again from the runs, so no failure here may end the experiment.</summary>
    private bool Try(string failure, Action work)
    {
        try
        {
            work();
            _failing.Remove(failure);
            return true;
        }
        catch (Exception error)
        {
            if (_failing.Add(failure))
            {
                Warn($"{failure}, which does not affect the data. {error.Message}");
            }

            return false;
        }
    }
}
