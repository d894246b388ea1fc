using Rig.Data.Importing.Checks;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Data.Importing.Nwb;

/// <summary>The position in one of our own exports. NWB has no standard place for pitch and roll, so another writer's would be a guess.</summary>
internal static class NwbPosition
{
    public static MotionTrack Read(NwbInput file, ImportNotes notes)
    {
        var angles = file.Numbers($"acquisition/{NwbLayout.Angles}/data")
            ?? throw notes.Error($"this HDF5 file has no acquisition/{NwbLayout.Angles}, as `rig export` writes it. Save the trace as CSV with time_s,pitch_deg,roll_deg.");
        var timesS = file.Numbers($"acquisition/{NwbLayout.Angles}/timestamps") ?? [];
        var sled = file.Numbers($"acquisition/{NwbLayout.Sled}/data");
        if (angles.Length != 2 * timesS.Length || (sled ?? timesS).Length != timesS.Length)
        {
            throw new InvalidDataException("the position and its timestamps differ in length");
        }

        var mount = new HeadMount(MountDeg("pitch"), MountDeg("roll"), MountDeg("yaw"));
        double[][] columns = [timesS, [.. angles.Where((_, i) => i % 2 == 0)], [.. angles.Where((_, i) => i % 2 == 1)]];
        columns = sled is null ? columns : [.. columns, sled];
        var series = columns.All(column => Array.TrueForAll(column, double.IsFinite))
            ? new PoseSeries(columns, timesS.Length, _ => 0, notes)
            : throw new InvalidDataException("a position or its time is not finite");
        series.Order();
        notes.Note($"{series.Count} positions at {1 / series.StepS:0.##} Hz, in seconds and degrees.");
        return series.ToTrack(mount);

        double MountDeg(string axis) => file.Numbers($"acquisition/{NwbLayout.Mount}/{axis}_deg") is [var deg] && double.IsFinite(deg) ? deg
            : throw notes.Error($"this NWB file has no acquisition/{NwbLayout.Mount}, so `rig export` did not write it. Save the trace as CSV with time_s,pitch_deg,roll_deg.");
    }
}
