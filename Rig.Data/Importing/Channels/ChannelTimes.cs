using Rig.Data.Importing.Checks;
using Rig.Data.Importing.Text;

namespace Rig.Data.Importing.Channels;

/// <summary>Finds the times of a bare vector of samples, and the unit of any channel's times.</summary>
internal static class ChannelTimes
{
    private static readonly string[] RateNames =
        ["fs", "sr", "srate", "rate", "samplerate", "samplingrate", "fshz", "ratehz"];

    public static Sampled Load(Channel channel, ChannelFile file, ImportSettings settings, ImportNotes notes)
    {
        var data = channel.Read();
        var clock = data.TimesS is null ? Beside(channel, file, settings, notes) : channel;
        var scale = ScaleOf(clock, file, settings.GivenPositionTimeUnit, "--position-time-unit", settings, notes);
        if (scale.Source == TimeScale.Assumption && settings.TimeUnit is not null)
        {
            scale = ScaleOf(clock, file, settings.GivenTimeUnit, "--time-unit", settings, notes);
        }

        var times = data.TimesS ?? clock.Read().Values;
        return times.Count == data.Values.Count && times.Count > 1
            ? new Sampled(data.Values, times, scale)
            : throw notes.Error(
                $"{channel.Name} has {data.Values.Count} samples, but {times.Count} times. The file is damaged.");
    }

    /// <param name="stated">The user's unit, as <paramref name="flag"/> gives it.</param>
    public static TimeScale ScaleOf(
        Channel times, ChannelFile file, Measure? stated, string flag, ImportSettings settings, ImportNotes notes)
    {
        var own = StatedUnit.Of(Dimension.Time, times.Unit)
            ?? times.Names.Concat(times.Groups).Select(UnitInName).FirstOrDefault(unit => unit is not null);
        var (declared, declarer) = times.Kind != ChannelKind.Numbers ? (Measure.Seconds, $"the {file.Format} format")
            : own is not null ? (own, $"the variable {times.Name}")
            : (stated is null ? Measure.Seconds : null, TimeScale.Assumption);
        return TimeScale.Of(declared, declarer, stated, flag, () => RateHz(file, settings), notes)
            .AlsoUsing(times.FoundBy);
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
            return times with { FoundBy = TimeFlags.TimeFrom };
        }

        var rateHz = RateHz(file, settings) ?? 1 / Scalar(file, ["dt"]);
        if (found.Count > 0 || settings.TimeFrom is not null || rateHz is not { } hz)
        {
            throw notes.Error(
                $"cannot tell the times of the {samples.Count} values in {samples.Name}. Name a vector of that "
                + "length with --time-from, or give their rate with --sample-rate HZ.");
        }

        notes.Note($"{samples.Name} is taken to start at 0 s, with {hz} samples a second.");
        var timesS = new Computed((int)samples.Count, i => i / hz);
        return new Channel("its rate", ChannelKind.Events, "times", samples.Count, () => new(timesS))
        {
            FoundBy = TimeFlags.SampleRate,
        };
    }

    private static Measure? UnitInName(string name) => ColumnSpec.SpikeTime.MatchUnitAlone(name, 0)?.Unit
        ?? ColumnSpec.SpikeTime.Match(name, 0)?.Unit
        ?? StatedUnit.AtEnd(Dimension.Time, name);

    public static double? RateHz(ChannelFile file, ImportSettings settings) =>
        settings.SampleRateHz ?? Scalar(file, RateNames);

    public static bool IsTimeName(string name) => !ColumnSpec.SoundsLikeSpikes(name)
        && (ColumnSpec.IsTraceTime(name) || name.Contains("time", StringComparison.OrdinalIgnoreCase)
            || name.StartsWith("t_", StringComparison.Ordinal) || name.EndsWith("_t", StringComparison.Ordinal));

    /// <summary>What comes before the last part of a name, as in <c>head.t</c> or <c>pitch_t</c>.</summary>
    private static string Stem(Channel channel) =>
        channel.Name.LastIndexOf('.') is > 0 and var dot ? channel.Name[..dot] : channel.Name.Split('_')[0];

    private static bool Rises(Channel channel)
    {
        const double NearlyAll = 0.99;
        var values = channel.Read().Values;
        var steps = values.Count - 1;
        return Enumerable.Range(1, steps).Count(i => values[i] > values[i - 1]) > NearlyAll * steps;
    }

    /// <summary>Null unless just one scalar has one of the names, and it could be a rate or a step.</summary>
    private static double? Scalar(ChannelFile file, string[] names)
    {
        var scalars = file.Channels.Where(channel => channel is { Kind: ChannelKind.Numbers, Count: 1 });
        var named = scalars.Where(scalar => scalar.Names.Select(StatedUnit.Squeeze).Any(names.Contains)).ToList();
        return named is [var only] && only.Read().Values[0] is > 0 and < 1e12 and var value ? value : null;
    }
}
