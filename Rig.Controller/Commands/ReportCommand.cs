using System.CommandLine;
using Rig.Controller.Terminal;
using Rig.Data.Reports;
using Rig.Data.Results;
using Rig.Data.RunFolders;

namespace Rig.Controller.Commands;

internal static class ReportCommand
{
    public static Command Create(Shell shell)
    {
        var folder = CommonOptions.Run();
        var command = new Command("report", "Draw a run's report.html and its figures again. The data is not touched.") { folder };
        command.SetAction(parsed =>
        {
            var run = RunReader.Load(parsed.GetRequiredValue(folder));
            foreach (var warning in run.Warnings)
            {
                shell.Warn(warning);
            }

            shell.Out.WriteLine(RunReport.Write(run, RunEstimate.Of(run)));
            return ExitCode.Done;
        });
        return command;
    }
}
