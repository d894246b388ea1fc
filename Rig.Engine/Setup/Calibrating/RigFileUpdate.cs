using System.Text;
using Rig.Data.Common;
using Rig.Data.Files;
using Rig.Data.RunFolders;
using Rig.Drivers.Calibration;
using Rig.Engine.Rigs;
using Rig.Engine.Yaml;
using Rig.Models.Geometry;

namespace Rig.Engine.Setup.Calibrating;

/// <summary>Writes a calibration into a rig file, keeping the rest of it, and a backup.</summary>
internal static class RigFileUpdate
{
    /// <summary>Finds out before anything moves whether the result could be kept.</summary>
    public static void CheckIsPossible(RigFile rig)
    {
        var path = rig.Source.Name;
        if (!File.Exists(path))
        {
            throw new BadInputException(
                $"{path} is built in, and cannot be changed. "
                + "Copy it out with `rig init`, set its ports, and calibrate the copy.");
        }

        try
        {
            File.Open(path, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite).Dispose();
            File.Create($"{Target(path)}.{Environment.ProcessId}.tmp", 1, FileOptions.DeleteOnClose).Dispose();
        }
        catch (Exception error) when (DiskErrors.Is(error))
        {
            throw new BadInputException(
                $"{path}: the calibration could not be saved here. {error.Message} "
                + "Calibrate a copy in a folder that you may write to.");
        }

        var trial = new AxisCalibration(0, 1, 1, Wraps: false);
        Axis[] reversed = rig.Table!.WhyNotReversible is null ? [rig.Limits.Axes[0]] : [];
        try
        {
            Edited(rig, new Calibrated(EncoderCalibration.Of(_ => trial), reversed));
        }
        catch (BadInputException)
        {
            // The trial's values are sound, so the layout is at fault, and the reader's words would be of other keys.
            throw new BadInputException(
                $"{path}: a calibration cannot be written into this file's layout. "
                + "Write table and encoder out in full, with no anchors or aliases.");
        }
    }

    /// <summary>The rig file as it now reads, and the path of the backup.</summary>
    public static (RigFile Rig, string Backup) Save(string path, Calibrated result)
    {
        // Read afresh, in case it was edited during the sweeps.
        var edited = Edited(RigReader.Load(path), result);
        var target = Target(path);
        var backup = Enumerable.Range(1, int.MaxValue)
            .Select(n => $"{target}.bak{(n == 1 ? "" : n)}")
            .First(name => !Path.Exists(name));
        File.Copy(target, backup);
        var lineEnd = File.ReadAllText(backup, Encoding.UTF8).Contains("\r\n") ? "\r\n" : "\n";
        AtomicFile.Write(target, edited.Source.Text.ReplaceLineEndings(lineEnd));
        return (edited, backup);
    }

    public static RigFile Edited(RigFile rig, Calibrated result)
    {
        var text = rig.Source.Text;
        foreach (var axis in rig.Limits.Fitted)
        {
            var old = rig.Encoder!.Calibration[axis];
            bool IsLeftOver(string key) =>
                (key == "range" && old?.Range is not null) || (key == "lap_counts" && old?.LapCounts is not null);

            var entries = YamlText.Entries(result.Encoder[axis]!);
            foreach (var (key, value) in entries.Where(entry => entry.Value is not null || IsLeftOver(entry.Key)))
            {
                text = YamlEditor.Set(text, ["encoder", axis.Name(), key], YamlText.Value(value));
            }
        }

        foreach (var (axis, travel) in result.ServoTravel)
        {
            text = YamlEditor.Set(text, ["table", axis.Name(), "travel"], YamlText.Value(travel));
        }

        if (!result.Reversed.SequenceEqual(rig.Table!.Reversed))
        {
            text = YamlEditor.Set(
                text, ["table", "reversed"], YamlText.Value(result.Reversed.Select(axis => axis.Name())));
        }

        try
        {
            return RigReader.Read(rig.Source with { Text = text });
        }
        catch (BadInputException error)
        {
            throw new BadInputException($"The calibration was not saved, as it would spoil the file. {error.Message}");
        }
    }

    private static string Target(string path) =>
        File.ResolveLinkTarget(Path.GetFullPath(path), returnFinalTarget: true)?.FullName ?? path;
}
