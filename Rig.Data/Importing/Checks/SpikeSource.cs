namespace Rig.Data.Importing.Checks;

/// <summary>The units of one file or folder, in seconds but not yet checked. Every format is brought to this.</summary>
/// <param name="IsSorterOutput">The format fixes the time unit, so a very slow unit is only warned of.</param>
internal sealed record SpikeSource(List<SpikeList> Units, TimeScale Scale, bool IsSorterOutput)
{
    /// <summary>Only the units that the user named, if any were.</summary>
    public SpikeSource Only(IReadOnlyList<string> names, ImportNotes notes)
    {
        var chosen = names.Select(name => Units.Find(unit => unit.Name == name)
            ?? throw notes.Error($"--spike-channel {ImportNotes.Quote(name)} names no column or unit. "
                + $"The units are {ImportNotes.List(Units.Select(unit => unit.Name))}; `rig import` lists the rest."));
        return names.Count == 0 ? this : this with { Units = [.. chosen.Distinct()] };
    }
}
