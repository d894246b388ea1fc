namespace Rig.Data.Importing.Checks;

/// <summary>The units of one file or folder, in seconds but not yet checked.</summary>
/// <param name="IsSorterOutput">Its format fixes the time unit, and it may well hold clusters that hardly fire.</param>
internal sealed record SpikeSource(List<SpikeList> Units, TimeScale Scale, bool IsSorterOutput);
