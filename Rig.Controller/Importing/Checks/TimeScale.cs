using Rig.Controller.Importing.Text;

namespace Rig.Controller.Importing.Checks;

/// <summary>The unit of a column of times, from its heading and from the flag that may overrule it.</summary>
/// <param name="IsStated">The user gave it with the flag.</param>
internal sealed record TimeScale(Measure Unit, double PerSecond, Measure? Heading, bool IsStated, string Flag)
{
    public string Description =>
        $"times in {Unit.Name}{(Unit == Measure.Samples ? $" at {PerSecond} Hz" : "")} (from {(IsStated ? Flag : "the header")})";

    private bool Overrules => Heading is not null && Heading != Unit;

    public static TimeScale Of(Column column, Measure? stated, string flag, ImportSettings settings, ImportNotes notes)
    {
        var unit = stated ?? column.Unit ?? throw notes.Error($"the file does not say what unit its times are in. Pass {flag} s, ms, us or samples, or head the column time_s or time_ms.");
        var perSecond = unit != Measure.Samples ? unit.PerBase
            : settings.SampleRateHz ?? throw notes.Error("the times are in samples, at a rate that the file does not give. Pass it with --sample-rate HZ.");
        var scale = new TimeScale(unit, perSecond, column.Unit, stated is not null, flag);
        if (scale.Overrules)
        {
            notes.Warn($"the header says {column.Unit!.Name}, but the times are read as {unit.Name}, as {flag} says.");
        }

        return scale;
    }

    /// <summary>Refuses times that are implausible in this unit, or warns if the user vouched for it or the evidence is thin.</summary>
    public void Doubt(string evidence, bool tooSlow, bool isThin, ImportNotes notes)
    {
        var likely = !tooSlow ? Unit == Measure.Seconds ? "minutes" : Unit == Measure.Microseconds ? "milliseconds or seconds" : "seconds"
            : Unit == Measure.Seconds ? "milliseconds, microseconds or samples" : "microseconds or samples";
        var doubt = Unit == Measure.Samples
            ? $"at {PerSecond} samples a second, {evidence}. Check --sample-rate"
            : $"read as {Unit.Name}, {evidence}, so the times may be in {likely}. Give the true unit in the header or with {Flag}";
        if (Overrules || !(IsStated || isThin))
        {
            throw notes.Error(Overrules ? $"{doubt}." : $"{doubt}, or confirm this one with {Flag} {Unit.Symbol}.");
        }

        notes.Warn($"{doubt}.");
    }
}
