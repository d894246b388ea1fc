using System.CommandLine;
using Rig.Controller.Terminal;

namespace Rig.Controller.Commands;

internal static class CommandList
{
    public static RootCommand Create(Shell shell) => new("Tilts an animal, records a vestibular nerve fibre, and estimates its polarization vector.")
    {
        ExperimentCommand.Create(shell),
        RunCommand.Create(shell),
        CheckCommand.Create(shell),
        BuiltInCommands.List(shell),
        BuiltInCommands.Init(shell),
        EstimateCommand.Create(shell),
        ReportCommand.Create(shell),
        ReplayCommand.Create(shell),
        ResponseCommand.Create(shell),
        IntervalsCommand.Create(shell),
        PopulationCommand.Create(shell),
        DecodeCommand.Create(shell),
        ReproduceCommand.Create(shell),
        DoctorCommand.Create(shell),
        CalibrateCommand.Create(shell),
        JogCommand.Create(shell),
        ParkCommand.Create(shell),
        EmulateCommand.Create(shell),
        ImportCommand.Create(shell),
        ExportCommand.Create(shell),
    };
}
