using System.CommandLine;
using Rig.Controller.Terminal;
using Rig.Data.Common;
using Rig.Engine.Benches;
using Rig.Engine.Operating;
using Rig.Engine.Rigs;
using Rig.Engine.Safety;
using Rig.Engine.Setup.Calibrating;

namespace Rig.Controller.Commands;

internal static class CalibrateCommand
{
    public static Command Create(Shell shell)
    {
        var rig = CommonOptions.Rig(required: true);
        var command = new Command(
            "calibrate", "With the animal off, sweep each axis and write the encoder's calibration into the rig file.")
        {
            rig,
        };
        command.SetAction(parsed => Run(RigReader.Load(parsed.GetValue(rig)), shell));
        return command;
    }

    private static int Run(RigFile rig, Shell shell)
    {
        if (rig is { Table: null, Encoder: null })
        {
            shell.Out.WriteLine(
                $"The encoder of {rig.Source.Name} is virtual, so there is nothing to calibrate. "
                + "To practise, calibrate the rig file that `rig emulate` writes.");
            return ExitCode.Done;
        }

        if (rig.Table is null || rig.Encoder is null)
        {
            throw new BadInputException(
                $"{rig.Source.Name}: calibration compares a real table with a real encoder. Name both.");
        }

        var control = new RunControl();
        using var signals = new StopSignals(control, shell);
        using var bench = BenchOpener.OpenToMove(
            rig.WithSilentUnit(), seed: 0, shell.Computer, control.IsSignalled, shell.Warn);
        using var work = control.BeginWork();
        RigFileUpdate.CheckIsPossible(rig);
        using ICalibrator calibrator = rig.HasExternalTable
            ? new HandCalibrator(bench, rig, shell, control)
            : new Calibrator(bench, rig, shell, control);
        try
        {
            var result = calibrator.Run();
            var (calibrated, backup) = calibrator.Loop.While(() => RigFileUpdate.Save(rig.Source.Name, result));
            var error = result.Encoder.SystematicDegOf(rig.Limits.Axes) is { } errorDeg
                ? $" The encoder may add {errorDeg:0.00}° to a vector."
                : "";
            shell.Out.WriteLine($"Calibrated {rig.Source.Name}; the old file is {backup}.{error}");
            shell.WarnOfEach(StartPose.Objections(calibrated));
            return ExitCode.Done;
        }
        catch (OperationCanceledException)
        {
            shell.Tell("Calibration was not finished, and the rig file is unchanged.");
            return Moving.Conclude(calibrator.Loop, shell, done: false);
        }
    }
}
