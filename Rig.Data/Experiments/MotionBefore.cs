using System.Text;
using Rig.Data.Files;
using Rig.Data.RunFolders;
using Rig.Models.Geometry;

namespace Rig.Data.Experiments;

/// <summary>A measured pose, on some run's clock.</summary>
internal readonly record struct TimedPose(double TimeS, Pose Pose);

/// <summary>
/// A run's <c>before.csv</c>: the motion that led up to it, which the fibre remembers. Its times are negative.
/// </summary>
internal static class MotionBefore
{
    /// <summary>Three times the slowest time constant that a fit can have. Earlier motion is forgotten.</summary>
    public const double LongestS = 300;

    public static void Write(string runFolder, IEnumerable<TimedPose> poses)
    {
        var text = new StringBuilder("time_s,pitch_deg,roll_deg,sled_m\n");
        Span<byte> buffer = stackalloc byte[128];
        foreach (var (timeS, pose) in poses)
        {
            var row = new CsvRow(buffer);
            row.AddRounded(timeS, 6);
            row.AddRounded(pose.PitchDeg, 3);
            row.AddRounded(pose.RollDeg, 3);
            row.AddRounded(pose.SledM, 5);
            text.Append(Encoding.ASCII.GetString(row.End()));
        }

        AtomicFile.Write(Path.Combine(runFolder, ExperimentFiles.MotionBefore), text.ToString());
    }

    /// <summary>Empty for a run that has none. A damaged line leaves a gap.</summary>
    public static List<TimedPose> Read(string runFolder)
    {
        List<TimedPose> poses = [];
        using var lines = new WholeLines(Path.Combine(runFolder, ExperimentFiles.MotionBefore));
        var table = new RunTable(lines, 3, "time_s", "pitch_deg", "roll_deg", "sled_m") { EarliestS = -2 * LongestS };
        while (table.MoveNext())
        {
            if (table[0] < 0 && !double.IsNaN(table[1] + table[2] + table[3]))
            {
                poses.Add(new TimedPose(table[0], new Pose(table[1], table[2], table[3])));
            }
        }

        return poses;
    }
}
