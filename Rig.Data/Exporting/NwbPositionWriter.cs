using PureHDF;
using PureHDF.Selections;
using Rig.Data.Experiments;
using Rig.Data.Importing.Nwb;
using Rig.Data.RunFolders;
using Rig.Models.Geometry;

namespace Rig.Data.Exporting;

/// <summary>
/// A session's position as NWB series. They are declared first and filled in blocks, as they may be hours long.
/// </summary>
internal sealed class NwbPositionWriter
{
    private const int BlockRows = 4096;

    private const string AngleFrame =
        "Columns: pitch, roll, unwrapped. (0, 0) is the level table. Pitch is the outer gimbal, positive nose down; "
        + "roll is the inner one, positive left ear down. With x to the nose, y to the left ear and z up, gravity is "
        + "(sin P, sin R cos P, -cos R cos P) for a head aligned with the table; "
        + $"{NwbLayout.Mount} gives its true seat.";

    private const string YawFrame = "About the vertical, positive nose left, unwrapped. It carries the other axes. "
        + "0 is the table's own zero, which has no meaning for the head.";

    private const string SledFrame = "0 is where the sled starts. It carries the gimbal along the pitch axle, "
        + "positive toward the left ear of a level, aligned head.";

    private readonly NwbSession _session;
    private readonly int _rows;
    private readonly List<Series> _series = [];

    public NwbPositionWriter(NwbSession session)
    {
        _session = session;
        _rows = session.Positions().Count();
        Group = new H5Group { [NwbLayout.Mount] = NwbTables.Mount(session.Manifest.Mount) };
        if (_rows == 0)
        {
            return;
        }

        Declare(NwbLayout.Angles, "Measured pitch and roll of the table.", AngleFrame, Axis.Pitch, Axis.Roll);
        if (session.Runs.Exists(run => run.Manifest.Axes.Contains(Axis.Sled)))
        {
            Declare(NwbLayout.Sled, "Measured travel of the sled.", SledFrame, Axis.Sled);
        }

        if (session.Runs.Exists(run => run.Manifest.Axes.Contains(Axis.Yaw)))
        {
            Declare(NwbLayout.Yaw, "Measured yaw of the table.", YawFrame, Axis.Yaw);
        }
    }

    /// <summary>The file's <c>acquisition</c>.</summary>
    public H5Group Group { get; }

    public void Fill(H5NativeWriter writer)
    {
        // A run that is still being recorded has grown since it was counted.
        var (block, done) = (new List<TimedPose>(BlockRows), 0);
        foreach (var row in _session.Positions().Take(_rows))
        {
            block.Add(row);
            if (block.Count == BlockRows || done + block.Count == _rows)
            {
                _series.ForEach(series => series.Write(writer, block, done));
                done += block.Count;
                block.Clear();
            }
        }

        if (done < _rows)
        {
            throw new IOException($"{FileNames.Position} became shorter while it was read.");
        }
    }

    private void Declare(string name, string description, string frame, params Axis[] axes)
    {
        var series = new Series(axes, (ulong)_rows);
        var unit = axes[0].Turns() ? "degrees" : "meters";
        Group[name] = NwbObjects.SpatialSeries(description, frame, unit, series.Data, series.TimesS);
        _series.Add(series);
    }

    private sealed class Series(Axis[] axes, ulong rows)
    {
        private double[] _timesS = [];
        private double[] _values = [];

        // Without chunks, a table would go to the disk a row at a time.
        public H5Dataset<double[]> Data { get; } = axes.Length == 1
            ? new(fileDims: [rows])
            : new(fileDims: [rows, (ulong)axes.Length], chunks: [(uint)Math.Min(rows, BlockRows), (uint)axes.Length]);

        public H5Dataset<double[]> TimesS { get; } = new(fileDims: [rows]);

        public void Write(H5NativeWriter writer, List<TimedPose> block, int firstRow)
        {
            Array.Resize(ref _timesS, block.Count);
            Array.Resize(ref _values, block.Count * axes.Length);
            for (var row = 0; row < block.Count; row++)
            {
                _timesS[row] = block[row].TimeS;
                for (var column = 0; column < axes.Length; column++)
                {
                    _values[row * axes.Length + column] = block[row].Pose[axes[column]];
                }
            }

            var (first, count) = ((ulong)firstRow, (ulong)block.Count);
            var span = new HyperslabSelection(first, count);
            var wholeRows = new HyperslabSelection(rank: 2, [first, 0], [count, (ulong)axes.Length]);
            writer.Write(TimesS, _timesS, fileSelection: span);
            writer.Write(Data, _values, fileSelection: axes.Length == 1 ? span : wholeRows);
        }
    }
}
