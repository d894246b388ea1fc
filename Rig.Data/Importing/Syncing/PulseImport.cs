using System.Text.RegularExpressions;
using MathNet.Numerics.Statistics;
using Rig.Data.Importing.Channels;
using Rig.Data.Importing.Checks;
using Rig.Data.Importing.Phy;
using Rig.Data.Importing.Readers;
using Rig.Data.Importing.Text;
using Rig.Models.Aligning;

namespace Rig.Data.Importing.Syncing;

/// <summary>The sync pulses as another recorder heard them: a list of times, or a sampled channel.</summary>
/// <param name="channel">As <c>--sync-channel</c> gives it.</param>
internal sealed partial class PulseImport(string path, string? channel, ImportSettings settings)
{
    private const string Flag = "--sync-channel";

    /// <summary>Three in four of Rig's intervals are shorter.</summary>
    private const double UpperQuartileS = 0.65;

    private readonly ImportNotes _notes = new(path);

    /// <summary>In seconds, and in order.</summary>
    public Imported<double[]> Read()
    {
        var times = Path.GetExtension(path).Equals(".npy", StringComparison.OrdinalIgnoreCase)
            ? InSeconds(NpyFile.Read(path))
            : DataFile.Read(_notes, OfChannels, OfSheets);
        return new([.. times.Where(SpikeList.IsTime).Order()], _notes);
    }

    [GeneratedRegex("sync|ttl|pulse|trig", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex SyncName();

    private static List<double> Edges(IReadOnlyList<double> samples, IReadOnlyList<double> times, double perS)
    {
        var rateHz = perS / TimeSteps.Median(times);
        if (!(rateHz < 1e7))
        {
            return [];
        }

        var (finder, edges, block) = (new PulseEdges(rateHz), new List<double>(), new float[1 << 16]);
        for (var done = 0; done < samples.Count;)
        {
            var count = Math.Min(block.Length, samples.Count - done);
            for (var i = 0; i < count; i++)
            {
                block[i] = (float)samples[done++];
            }

            finder.Add(block.AsSpan(0, count), edges);
        }

        finder.Flush(edges);
        return edges.Where(at => at >= 0 && at < times.Count - 1)
            .Select(at => double.Lerp(times[(int)at], times[(int)at + 1], at % 1) / perS)
            .ToList();
    }

    /// <summary>Guesses the unit from the intervals. A wrong guess is safe, as the pulses then do not match.</summary>
    private List<double> InSeconds(IReadOnlyList<double> times)
    {
        var typical = TimeSteps.Of([.. times.Order()]).UpperQuartile();
        double[] units = [1, 1e3, 1e6, settings.SampleRateHz ?? 1];
        var perS = typical > 0 ? units.MinBy(unit => Math.Abs(Math.Log(typical / unit / UpperQuartileS))) : 1;
        if (perS != 1)
        {
            _notes.Note($"by their intervals, the times are taken to count {perS} to the second.");
        }

        return times.Select(time => time / perS).ToList();
    }

    private T Choose<T>(List<T> all, Func<T, string[]> names, List<T>? named)
    {
        var likely = all.FindAll(one => names(one).Any(SyncName().IsMatch));
        var problem = channel is null
            ? "cannot tell which channel has the sync pulses"
            : $"{ImportNotes.Quote(channel)} does not name one channel";
        return (named ?? (likely.Count > 0 ? likely : all)) is [var only] ? only : throw _notes.Error(
            $"{problem}. Give {Flag} one of: {ImportNotes.List(all.Select(one => names(one)[0]))}.");
    }

    private List<double> OfChannels(ChannelFile file)
    {
        var usable = file.Channels.Where(one => one is { Count: > 1, Kind: not ChannelKind.Other }).ToList();
        var named = channel is null ? null : file.Find(channel).FindAll(usable.Contains);
        var chosen = Choose(usable, one => one.Names, named);
        _notes.Note($"pulses from {chosen.Name}.");
        var data = chosen.Read();
        if (chosen.Kind == ChannelKind.Trace)
        {
            return Edges(data.Values, data.TimesS!, perS: 1);
        }

        if (chosen.Kind != ChannelKind.Numbers || TimeSteps.FirstNotRising([.. data.Values.Take(1000)]) == 0)
        {
            return InSeconds(data.Values);
        }

        // The rate that was given may be that of the spikes' file, so this file's own comes first.
        var own = settings with { SampleRateHz = ChannelTimes.RateHz(file, new()) ?? settings.SampleRateHz };
        return EdgesOf(chosen, file, own);
    }

    private List<double> EdgesOf(Channel levels, ChannelFile file, ImportSettings own)
    {
        var (values, times, scale) = ChannelTimes.Load(levels, file, own with { PositionTimeUnit = null }, _notes);
        return Edges(values, times, scale.PerSecond);
    }

    private List<double> OfSheets(List<InputSheet> sheets)
    {
        var sheet = sheets is [var only] ? only : Choose(
            sheets,
            one => [one.Name!],
            channel is null ? null : sheets.FindAll(one => one.IsNamed(channel.Split('!')[0])));
        var name = channel is null || sheet.IsNamed(channel) ? null : sheet.ColumnIn(channel);
        var table = new TableSpikes(sheet, settings);
        if (table.Titles.Length == 0)
        {
            return Listed(ColumnSpec.SpikeTime);
        }

        // Beside a column of sample times, the pulses are in a column of levels. Otherwise a column lists their times.
        var time = table.IsSampled ? Array.Find(table.Titles, ColumnSpec.IsTraceTime) : null;
        List<string> titles = [.. table.Titles.Where(title => title != time)];
        var named = name is not null ? [.. table.Titles.Where((_, i) => i == table.IndexOf(name))]
            : titles.Count == 0 ? [time!]
            : time is null && titles.FindAll(ColumnSpec.IsTraceTime) is [_] timed ? timed
            : null;
        var chosen = Choose(titles, title => [title], named);
        if (time is null || time == chosen)
        {
            return Listed(ColumnSpec.Chosen(chosen, Dimension.Time));
        }

        var columns = sheet.Channels(
            settings, ColumnSpec.Chosen(time, Dimension.Time), ColumnSpec.Chosen(chosen, Dimension.Ratio));
        return EdgesOf(columns[1], new("text", columns), settings with { TimeFrom = time, TimeUnit = null });

        List<double> Listed(ColumnSpec spec) => InSeconds(sheet.Channels(settings, spec)[0].Read().Values);
    }
}
