using System.CommandLine;
using Rig.Controller.Terminal;
using Rig.Engine.Rigs;

namespace Rig.Controller.Commands;

internal static class ParkCommand
{
    public static Command Create(Shell shell)
    {
        var (rigOption, yes, at) = (CommonOptions.Rig(required: true), CommonOptions.Yes(), CommonOptions.At());
        var command = new Command("park", "Bring the table slowly back to level, unwinding its cables.")
        {
            rigOption, yes, at,
        };
        command.SetAction(parsed =>
        {
            var rig = RigReader.Load(parsed.GetValue(rigOption));
            var stated = CommonOptions.ReadAt(parsed.GetValue(at), rig);
            if (!rig.HasRealTable)
            {
                shell.Out.WriteLine(
                    $"The table of {rig.Source.Name} is virtual and always starts level, so there is nothing to park.");
                return ExitCode.Done;
            }

            CommonOptions.RefuseExternalTable(rig, "park");
            CommonOptions.RequireConfirmation(rig, parsed.GetValue(yes), shell);
            return Moving.Park(rig, shell, stated, parsed.GetValue(yes));
        });
        return command;
    }
}
