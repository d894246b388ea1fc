using System.CommandLine;
using Rig.Controller.Terminal;
using Rig.Data.Common;
using Rig.Engine;
using Rig.Engine.Rigs;

namespace Rig.Controller.Commands;

/// <summary>The flags that <c>rig run</c> and <c>rig experiment</c> share.</summary>
/// <param name="defaultPace">A sentence for the help.</param>
internal sealed class RecordingOptions(string defaultPace)
{
    public Option<int?> Seed { get; } = CommonOptions.Seed();

    public Option<string?> Pace { get; } = CommonOptions.Pace($"Virtual seconds to each real second. {defaultPace}");

    public Option<bool> Yes { get; } = CommonOptions.Yes();

    public Option<string?> At { get; } = CommonOptions.At();

    public Option<string?> Subject { get; } = Flag.Optional("--subject", "subject", "The animal's identifier.");

    public Option<string?> Side { get; } = CommonOptions.Side();

    public Option<string?> Species { get; } = CommonOptions.Species();

    /// <summary>Refuses settings that this rig or this terminal cannot have.</summary>
    public static void Check(RunSettings settings, RigFile rig, Shell shell)
    {
        if (settings.Pace is not null && !rig.IsAllVirtual)
        {
            throw new BadInputException(
                $"--pace works only on an all-virtual rig, and {rig.Source.Name} names real devices. Leave it out.");
        }

        CommonOptions.RequireConfirmation(rig, settings.Confirmed, shell);
    }

    public RunSettings Read(ParseResult parsed, RigFile rig, Shell shell) => new()
    {
        Seed = parsed.GetValue(Seed),
        Pace = CommonOptions.ReadPace(parsed.GetValue(Pace)),
        Confirmed = parsed.GetValue(Yes),
        StatedPose = CommonOptions.ReadAt(parsed.GetValue(At), rig),
        Subject = parsed.GetValue(Subject),
        Side = parsed.GetValue(Side),
        Species = CommonOptions.ReadSpecies(parsed.GetValue(Species), shell),
        Computer = shell.Computer,
    };
}
