using System.CommandLine;
using Rig.Controller.Terminal;
using Rig.Engine.Protocols;
using Rig.Engine.Rigs;
using Rig.Engine.Safety;

namespace Rig.Controller.Commands;

internal static class CheckCommand
{
    public static Command Create(Shell shell)
    {
        var (protocol, rigName, json) = (CommonOptions.Protocol(), CommonOptions.Rig(), CommonOptions.Json());
        var command = new Command(
            "check", "Check a protocol against a rig's limits, and show its timeline. Nothing is opened or moved.")
        {
            protocol, rigName, json,
        };
        command.SetAction(parsed =>
        {
            var rig = RigReader.Load(parsed.GetValue(rigName));
            var plan = Planner.Plan(ProtocolReader.Load(parsed.GetRequiredValue(protocol)), rig);
            foreach (var objection in StartPose.Objections(rig))
            {
                shell.Warn($"{rig.Source.Name}: {objection}");
            }

            shell.WarnOfEach(Fidelity.Warnings(plan, rig));
            shell.Print(
                parsed.GetValue(json),
                () => PlanText.ToJson(plan, rig),
                output => output.WriteLine(PlanText.Describe(plan, rig)));
        });
        return command;
    }
}
