using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Data.RunFolders;

/// <summary>How the CSV files of a run hold a pose.</summary>
internal static class PoseColumns
{
    /// <summary>The columns to ask a <see cref="RunTable"/> for. A file may lack all but the first three.</summary>
    public static readonly string[] ToRead = ["time_s", .. AxisSet.Every.Select(axis => axis.Key())];

    /// <summary>An import's accelerometer, and then its gyroscope.</summary>
    public static readonly string[] Sensors =
        ["acc_x_g", "acc_y_g", "acc_z_g", "gyro_x_dps", "gyro_y_dps", "gyro_z_dps"];

    public static string Headings(AxisSet axes) => string.Join(',', axes.Select(axis => axis.Key()));

    /// <summary>A thousandth of a degree, or a hundredth of a millimetre.</summary>
    public static int Decimals(Axis axis) => axis.Turns() ? 3 : 5;

    public static Pose Read(RunTable row) => new(row[1], row[2], row[3]) { YawDeg = row[4] };

    /// <summary>What one of <see cref="Sensors"/> reads; null if there is no such sensor.</summary>
    public static double? Reading(Sensed? sensed, int channel) =>
        (channel < 3 ? -1 * sensed?.FeltG : sensed?.TurnDegPerS)?.ToLanes()[channel % 3];

    /// <summary>Null if the file has neither sensor.</summary>
    /// <param name="first">The place of the first of <see cref="Sensors"/> among the columns asked for.</param>
    public static Sensed? ReadSensed(RunTable row, int first)
    {
        Vec3? Sensor(int x) => row.Has(x) ? new Vec3(row[x], row[x + 1], row[x + 2]) : null;
        return row.Has(first) || row.Has(first + 3) ? new Sensed(-1 * Sensor(first), Sensor(first + 3)) : null;
    }
}
