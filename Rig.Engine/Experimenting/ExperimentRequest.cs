using Rig.Data.Common;
using Rig.Data.Experiments;
using Rig.Engine.Rigs;

namespace Rig.Engine.Experimenting;

/// <summary>How an experiment is to be opened.</summary>
/// <param name="Settings">
/// Those that hold for a whole day. With no seed, an experiment keeps its own, and a new one gets a random seed.
/// </param>
internal sealed record ExperimentRequest(string Folder, RigFile Rig, RunSettings Settings)
{
    /// <summary>Flat-out virtual time goes on while no order waits, as a real rig's time does. For tests.</summary>
    public bool TimeRunsOn { get; init; }

    /// <summary>False to keep only the table, where nobody will read a report.</summary>
    public bool DrawsReports { get; init; } = true;

    /// <summary>Where a rig file describes no virtual unit, an experiment has the virtual nerve.</summary>
    public static RigFile LoadRig(string? pathOrName)
    {
        var rig = RigReader.Load(pathOrName ?? "nerve");
        return rig.Source.Parse().Peek("unit") is not null
            ? rig
            : rig with { Virtual = rig.Virtual with { Unit = rig.Virtual.Unit with { Kind = "nerve" } } };
    }

    /// <summary>An experiment is of one animal, and is all real or all simulated.</summary>
    public void CheckCarriesOn(ExperimentManifest manifest, bool rigIsSimulated)
    {
        var (subject, species) = (Settings.Subject, Settings.Species);
        if (subject is not null && manifest.Subject is not null && subject != manifest.Subject)
        {
            throw new BadInputException(
                $"{Folder}: this is the experiment on {Spelling.Excerpt(manifest.Subject)}, not "
                    + $"{Spelling.Excerpt(subject)}. Name a new folder.");
        }

        if (species is not null && manifest.Species is not null && species != manifest.Species)
        {
            throw new BadInputException(
                $"{Folder}: this experiment is on {Spelling.Excerpt(manifest.Species)}, not "
                    + $"{Spelling.Excerpt(species)}. Leave out --species, or name a new folder.");
        }

        if (rigIsSimulated != manifest.Simulated)
        {
            var clash = rigIsSimulated
                ? $"is real, and the rig {Rig.Source.Name} is simulated"
                : "is simulated, and this rig is real";
            throw new BadInputException(
                $"{Folder}: its data {clash}. The two are never mixed: name another --rig, or a new folder.");
        }
    }
}
