using Rig.Models.Geometry;

namespace Rig.Data.RunFolders;

/// <summary>How the CSV files of a run hold a pose.</summary>
internal static class PoseColumns
{
    /// <summary>The columns to ask a <see cref="RunTable"/> for. A file may lack all but the first three.</summary>
    public static readonly string[] ToRead = ["time_s", .. AxisSet.Every.Select(axis => axis.Key())];

    public static string Headings(AxisSet axes) => string.Join(',', axes.Select(axis => axis.Key()));

    /// <summary>A thousandth of a degree, or a hundredth of a millimetre.</summary>
    public static int Decimals(Axis axis) => axis.Turns() ? 3 : 5;

    public static Pose Read(RunTable row) => new(row[1], row[2], row[3]) { YawDeg = row[4] };
}
