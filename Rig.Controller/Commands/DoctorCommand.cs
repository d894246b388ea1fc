using System.CommandLine;
using Rig.Controller.Terminal;
using Rig.Engine.Benches;
using Rig.Engine.Rigs;
using Rig.Engine.Setup.Diagnosing;

namespace Rig.Controller.Commands;

internal static class DoctorCommand
{
    public static Command Create(Shell shell)
    {
        var (rig, json) = (CommonOptions.Rig(required: true), CommonOptions.Json());
        var command =
            new Command("doctor", "Identify the rig's devices without moving them, and say what to fix.") { rig, json };
        command.SetAction(parsed =>
        {
            var diagnosis = Doctor.Examine(RigReader.Load(parsed.GetValue(rig)), shell.Computer ?? Computer.This());
            if (parsed.GetValue(json))
            {
                shell.WriteJson(diagnosis.ToJson());
            }
            else
            {
                diagnosis.WriteText(shell.Out);
            }

            diagnosis.Problems.ForEach(problem => shell.Error.WriteLine($"error: {problem}"));
            diagnosis.Advice.ForEach(shell.Warn);
            return diagnosis.Problems.Count > 0 ? ExitCode.Faulted : ExitCode.Done;
        });
        return command;
    }
}
