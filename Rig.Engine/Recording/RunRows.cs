using Rig.Data.Files;
using Rig.Data.RunFolders;
using Rig.Engine.Acquiring;
using Rig.Models.Geometry;

namespace Rig.Engine.Recording;

/// <summary>The headers and rows of a run's CSV files. A row lasts until the next is made.</summary>
internal sealed class RunRows(AxisSet axes)
{
    private readonly byte[] _row = new byte[1024];

    /// <summary>Readers need pitch and roll, so a rig that lacks them writes zeros. Its other axes follow.</summary>
    private readonly AxisSet _others = axes - AxisSet.Gimbal;

    public string PositionHeader => "time_s,pitch_deg,roll_deg,pitch_count,roll_count"
        + string.Concat(_others.Select(axis => $",{axis.Key()},{axis.Name()}_count"));

    public string SpikeHeader => $"time_s,isi_ms,{PoseColumns.Headings(AxisSet.Gimbal | axes)}";

    public static string TruthHeader(IReadOnlyList<string> signals) => $"time_s,{string.Join(',', signals)}";

    public ReadOnlySpan<byte> Format(PositionRow position)
    {
        var row = new CsvRow(_row);
        row.Add(position.TimeUs, 6);
        AddPose(ref row, position.Pose, AxisSet.Gimbal);
        row.Add(position.PitchCount);
        row.Add(position.RollCount);
        foreach (var axis in _others)
        {
            row.AddRounded(position.Pose[axis], PoseColumns.Decimals(axis));
            row.Add(position.Count(axis));
        }

        return row.End();
    }

    public ReadOnlySpan<byte> Format(SpikeRow spike)
    {
        var row = new CsvRow(_row);
        row.Add(spike.TimeUs, 6);
        row.Add(spike.IntervalUs, 3);
        AddPose(ref row, spike.Pose, AxisSet.Gimbal | axes);
        return row.End();
    }

    public ReadOnlySpan<byte> Format(long timeUs, ReadOnlySpan<double> truthSignals)
    {
        var row = new CsvRow(_row);
        row.Add(timeUs, 6);
        foreach (var signal in truthSignals)
        {
            row.AddRounded(signal, 5);
        }

        return row.End();
    }

    private static void AddPose(ref CsvRow row, Pose? pose, AxisSet columns)
    {
        foreach (var axis in columns)
        {
            row.AddRounded(pose?[axis], PoseColumns.Decimals(axis));
        }
    }
}
