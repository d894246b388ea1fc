using System.CommandLine;
using Rig.Controller.Terminal;
using Rig.Data.Common;
using Rig.Engine.Rigs;
using Rig.Models.Geometry;

namespace Rig.Controller.Commands;

internal static class JogCommand
{
    public static Command Create(Shell shell)
    {
        var (rig, at) = (CommonOptions.Rig(required: true), CommonOptions.At());
        var command = new Command("jog", "Move the table from the keyboard, within its limits.") { rig, at };
        command.SetAction(parsed =>
        {
            var rigFile = RigReader.Load(parsed.GetValue(rig));
            return Run(rigFile, CommonOptions.ReadAt(parsed.GetValue(at), rigFile), shell);
        });
        return command;
    }

    private static int Run(RigFile rig, Pose? stated, Shell shell)
    {
        CommonOptions.RefuseExternalTable(rig, "jog");
        if (!shell.Interactive)
        {
            throw new BadInputException(
                "Jogging needs a keyboard, and there is no terminal. "
                + "Run it from one, or use `rig park --yes` to level the table.");
        }

        using var displays = new Displays(shell);
        using var open = Moving.Open(rig, stated, shell, displays);
        var (loop, jogger) = (open.Loop, new Jogger(open.Loop));
        displays.Keyboard.Jog = (jogger.Help, jogger.Press);
        if (!shell.Redraws)
        {
            loop.Talk(shell).Tell($"{(loop.Feed.Simulated ? "SIMULATED table. " : "")}{jogger.Help}");
        }

        var isVirtual = loop.Bench.IsVirtualTime;
        loop.Sampled += isVirtual ? () => displays.Keyboard.Poll(loop.NowUs / 1000) : null;
        using (new TerminalView(shell, loop.Feed, displays.Keyboard, pollsKeys: !isVirtual))
        {
            jogger.Run();
        }

        shell.Out.WriteLine($"The table is at {loop.Supervisor.PoseToWarnOf.Describe(rig.Limits.Axes)}.");
        return Moving.Conclude(loop, shell, done: loop.Control.Closing is null);
    }
}
