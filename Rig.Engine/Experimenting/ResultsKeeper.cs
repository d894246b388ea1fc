using System.Collections.Concurrent;
using Rig.Data.Common;
using Rig.Data.Experiments;
using Rig.Data.Reports;
using Rig.Data.Results;
using Rig.Engine.Live;

namespace Rig.Engine.Experimenting;

/// <summary>
/// Keeps <c>fibres.csv</c> and the reports current, on a thread of its own. It holds one fibre's data at a time.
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
    private readonly SortedDictionary<int, FibreResult> _results = [];

    /// <summary>What has been warned of, and has not worked since.</summary>
    private readonly HashSet<string> _failing = [];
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
        earlier.ToList().ForEach(fibre => _results[fibre.Manifest.Number] = FibreResult.Unfitted(fibre));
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
        // Every fibre is looked at when the day is opened, and again if it moves, which may have spoilt a fit.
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
        }
    }

    private void Fit(StoredFibre fibre)
    {
        var number = fibre.Manifest.Number;
        var hasNewRuns = _results.GetValueOrDefault(number)?.Fibre.Runs.Count != fibre.Runs.Count;

        // Should the fit fail, the fibre still has its row and its notes.
        _results[number] = hasNewRuns ? FibreResult.Unfitted(fibre) : _results[number] with { Fibre = fibre };
        if (fibre.Runs.Count == 0 || DayResults.Under(_folder(), fibre) is not { } found)
        {
            return;
        }

        var analysis = new FibreAnalysis(found);
        var result = _results[number] = analysis.Result();
        if (hasNewRuns)
        {
            WriteTable();
            _feed.Tell($"{fibre.Name}: {result.Brief()}");
        }

        if (_drawsReports)
        {
            FibreReports.Refresh(analysis, Warn);
        }
    }

    /// <summary>A day that has just moved is looked at again in its new place, so what failed is no news.</summary>
    private void Warn(string warning)
    {
        if (_folder() == _day)
        {
            _feed.Warn(warning);
        }
    }

    private bool WriteTable()
    {
        _feed.Day!.Results = [.. _results.Values];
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
