using Rig.Data.Importing.Checks;
using Rig.Data.Importing.Text;

namespace Rig.Data.Importing.Channels;

/// <summary>Finds the times of a bare vector of samples, and the unit of any channel's times.</summary>
internal static class ChannelTimes
{
    private static readonly string[] RateNames =
        ["fs", "sr", "srate", "rate", "samplerate", "samplingrate", "fshz", "ratehz"];

    /// <param name="isFirst">A flag that overrules the file is told of only once.</param>
    public static TimeScale ScaleOf(
        Channel times, ChannelFile file, Measure? stated, string flag, ImportSettings settings, ImportNotes notes,
            bool isFirst = true)
    {
        var named = times.Names.Concat(times.Groups)
            .Select(name => ColumnSpec.SpikeTime.MatchUnitAlone(name, 0)?.Unit
                ?? ColumnSpec.SpikeTime.Match(name, 0)?.Unit
                ?? StatedUnit.AtEnd(Quantity.Time, name))
            .FirstOrDefault(unit => unit is not null);
        var (declared, declarer) = times.Kind != ChannelKind.Numbers ? (Measure.Seconds, $"the {file.Format} format")
            : (StatedUnit.Of(Quantity.Time, times.Unit) ?? named) is { } own ? (own, $"the variable {times.Name}")
            : (stated is null ? Measure.Seconds : null, TimeScale.Assumption);
        var told = isFirst || stated is null ? notes : new ImportNotes(notes.Path);
        return TimeScale.Of(declared, declarer, stated, flag, () =>
            settings.SampleRateHz ?? Scalar(file, RateNames), told);
    }

    /// <summary>
    /// A vector of the same length that is named as times, or the matrix's one rising column, or a stated rate.
    /// </summary>
    public static Channel Beside(Channel samples, ChannelFile file, ImportSettings settings, ImportNotes notes)
    {
        var peers = (settings.TimeFrom is { } chosen ? file.Find(chosen) : file.Channels)
            .Where(other => other != samples && other.Kind == ChannelKind.Numbers && other.Count == samples.Count)
            .ToList();
        var named = peers.FindAll(other => other.Names.Any(IsTimeName));
        var near = named.FindAll(other => Stem(other) == Stem(samples));
        var columns = peers.FindAll(other => other.Groups.Intersect(samples.Groups).Any());
        var found = settings.TimeFrom is not null ? peers
            : near.Count == 1 ? near
            : named.Count > 0 ? named
            : [.. columns.Where(Rises).Take(1)];
        if (found is [var times])
        {
            notes.Note($"the times of {samples.Name} are taken from {times.Name}.");
            return times;
        }

        var rateHz = settings.SampleRateHz ?? Scalar(file, RateNames) ?? 1 / Scalar(file, ["dt"]);
        if (found.Count > 0 || settings.TimeFrom is not null || rateHz is not { } hz)
        {
            throw notes.Error(
                $"cannot tell the times of the {samples.Count} values in {samples.Name}. Name a vector of that "
                + "length with --time-from, or give their rate with --sample-rate HZ.");
        }

        notes.Note($"{samples.Name} is taken to start at 0 s, with {hz} samples a second.");
        return new Channel("its rate", ChannelKind.Events, "times", samples.Count, () =>
            new(new Computed((int)samples.Count, i => i / hz)));
    }

    private static bool IsTimeName(string name) => !ColumnSpec.SoundsLikeSpikes(name)
        && ((ColumnSpec.TraceTime.Match(name, 0) ?? ColumnSpec.TraceTime.MatchUnitAlone(name, 0)) is not null
            || name.Contains("time", StringComparison.OrdinalIgnoreCase)
            || name.StartsWith("t_", StringComparison.Ordinal) || name.EndsWith("_t", StringComparison.Ordinal));

    /// <summary>What comes before the last part of a name, as in <c>head.t</c> or <c>pitch_t</c>.</summary>
    private static string Stem(Channel channel) =>
        channel.Name.LastIndexOf('.') is > 0 and var dot ? channel.Name[..dot] : channel.Name.Split('_')[0];

    private static bool Rises(Channel channel) => channel.Read().Values is var values
        && Enumerable.Range(1, values.Count - 1).Count(i => values[i] > values[i - 1]) > 0.99 * (values.Count - 1);

    private static double? Scalar(ChannelFile file, string[] names) =>
        file.Channels.Where(channel => channel is { Kind: ChannelKind.Numbers, Count: 1 }
            && channel.Names.Any(name => names.Contains(StatedUnit.Squeeze(name)))).ToList() is [var only]
        && only.Read().Values[0] is > 0 and < 1e12 and var value ? value : null;
}
