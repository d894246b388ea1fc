namespace Rig.Data.Importing.Checks;

/// <summary>The flags that only some files need in order to give their times.</summary>
[Flags]
internal enum TimeFlags
{
    None = 0,
    SampleRate = 1,
    TimeFrom = 2,
}

/// <summary>The unit of a file's times, from the file and from the flag that may overrule it.</summary>
/// <param name="Source">What gave the unit: the header, the format or the flag.</param>
internal sealed record TimeScale(Measure Unit, double PerSecond, string Source, string Flag, bool Overrules)
{
    /// <summary>The source of a unit that nothing states.</summary>
    public const string Assumption = "Rig's assumption";

    /// <summary>The flags on which these times depend, if they were given.</summary>
    public TimeFlags Uses { get; private init; } = Unit == Measure.Samples ? TimeFlags.SampleRate : TimeFlags.None;

    public string Description =>
        $"times in {Unit.Name}{(Unit == Measure.Samples ? $" at {PerSecond} Hz" : "")} (from {Source})";

    /// <param name="declared">The file's own unit, as <paramref name="declarer"/> gives it.</param>
    /// <param name="stated">The user's unit, as <paramref name="flag"/> gives it.</param>
    public static TimeScale Of(
        Measure? declared, string declarer, Measure? stated, string flag, Func<double?> sampleRateHz, ImportNotes notes)
    {
        if (stated is null && declared is { IsUsable: false })
        {
            throw notes.Error($"{declarer} gives the times in {declared.Name}, which Rig cannot turn into seconds. "
                + $"Pass {flag} s, ms or us, or {flag} samples with --sample-rate HZ.");
        }

        var unit = stated ?? declared ?? throw notes.Error("the file does not say what unit its times are in. "
            + $"Pass {flag} s, ms, us or samples, or head the column time_s or time_ms.");
        var perSecond = unit != Measure.Samples ? unit.PerBase
            : sampleRateHz() ?? throw notes.Error(
                "the times are in samples, at a rate that the file does not give. Pass it with --sample-rate HZ.");
        var source = stated is null ? declarer : flag;
        var scale = new TimeScale(unit, perSecond, source, flag, Overrules: declared is not null && declared != unit);
        if (scale.Overrules)
        {
            notes.Warn($"{declarer} says {declared!.Name}, but the times are read as {unit.Name}, as {flag} says.");
        }

        return scale;
    }

    public TimeScale AlsoUsing(params IEnumerable<TimeFlags> flags) =>
        this with { Uses = flags.Aggregate(Uses, (all, each) => all | each) };

    /// <summary>
    /// Refuses times that are implausible in this unit, or warns if the user vouched for it or the evidence is thin.
    /// </summary>
    public void Doubt(string evidence, bool tooSlow, bool isThin, ImportNotes notes)
    {
        var doubt = Unit == Measure.Samples
            ? $"at {PerSecond} samples a second, {evidence}. Check --sample-rate"
            : $"read as {Unit.Name}, {evidence}, so the times may be in {Likelier(tooSlow)}. "
                + $"Give the true unit with {Flag}";
        if (Overrules || !(Source == Flag || isThin))
        {
            throw notes.Error(Overrules ? $"{doubt}." : $"{doubt}, or confirm this one with {Flag} {Unit.Symbol}.");
        }

        notes.Warn($"{doubt}.");
    }

    /// <summary>The usual units that are finer than this one, or coarser, with the nearest first.</summary>
    private string Likelier(bool finer)
    {
        Measure[] usual = [Measure.Seconds, Measure.Milliseconds, Measure.Microseconds];
        var units = finer
            ? usual.Where(unit => unit.PerBase > Unit.PerBase).Append(Measure.Samples)
            : usual.Where(unit => unit.PerBase < Unit.PerBase).Reverse();
        string[] names = [.. units.Select(unit => unit.Name).DefaultIfEmpty("minutes")];
        return names is [var only] ? only : $"{string.Join(", ", names[..^1])} or {names[^1]}";
    }
}
