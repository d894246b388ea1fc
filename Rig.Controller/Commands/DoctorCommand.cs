using System.CommandLine;
using Rig.Controller.Terminal;
using Rig.Engine.Benches;
using Rig.Engine.Operating;
using Rig.Engine.Rigs;
using Rig.Engine.Setup.Diagnosing;

namespace Rig.Controller.Commands;

internal static class DoctorCommand
{
    public static Command Create(Shell shell)
    {
        var (rig, json) = (CommonOptions.Rig(required: true), CommonOptions.Json());
        var command = new Command("doctor", "Identify the rig's devices without moving them, and say what to fix.")
        {
            rig, json,
        };
        command.SetAction(parsed =>
        {
            var (rigFile, control) = (RigReader.Load(parsed.GetValue(rig)), new RunControl());
            using var signals = new StopSignals(control, shell);
            var findings = Doctor.Examine(rigFile, shell.Computer ?? Computer.This(), control.IsSignalled);
            findings.SoundInputs = shell.ListSoundInputs();
            shell.Print(parsed.GetValue(json), findings.ToJson, findings.WriteText);

            findings.Problems.ForEach(shell.Fail);
            shell.WarnOfEach(findings.Advice);
            return findings.Problems.Count > 0 ? ExitCode.Faulted : ExitCode.Done;
        });
        return command;
    }
}
