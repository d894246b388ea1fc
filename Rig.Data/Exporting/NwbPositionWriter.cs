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

    private const string SensorFrame = "One channel of an accelerometer or a gyroscope, with x to the nose, y to the "
        + "left ear and z up. The accelerometer reads +1 on z when level.";

    private readonly NwbSession _session;
    private readonly int _rows;
    private readonly List<BlockSeries> _series = [];

    public NwbPositionWriter(NwbSession session)
    {
        _session = session;
        var sensors = new bool[PoseColumns.Sensors.Length];
        foreach (var row in session.Positions())
        {
            _rows++;
            for (var channel = 0; row.Sensed is not null && channel < sensors.Length; channel++)
            {
                sensors[channel] |= PoseColumns.Reading(row.Sensed, channel) is not null;
            }
        }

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

        foreach (var channel in Enumerable.Range(0, sensors.Length).Where(channel => sensors[channel]))
        {
            var (name, unit) = (PoseColumns.Sensors[channel], channel < 3 ? "g" : "deg/s");
            Declare(name, SensorFrame, null, unit, [row => PoseColumns.Reading(row.Sensed, channel) ?? double.NaN]);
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
        var columns = Array.ConvertAll<Axis, Func<TimedPose, double>>(axes, axis => row => row.Pose[axis]);
        Declare(name, description, frame, axes[0].Turns() ? "degrees" : "meters", columns);
    }

    private void Declare(string name, string description, string? frame, string unit, Func<TimedPose, double>[] columns)
    {
        var series = new BlockSeries(columns, (ulong)_rows);
        Group[name] = NwbObjects.Series(description, frame, unit, series.Data, series.TimesS);
        _series.Add(series);
    }

    private sealed class BlockSeries(Func<TimedPose, double>[] columns, ulong rows)
    {
        private double[] _timesS = [];
        private double[] _values = [];

        // Without chunks, a table would go to the disk a row at a time.
        public H5Dataset<double[]> Data { get; } = columns.Length == 1
            ? new(fileDims: [rows])
            : new([rows, (ulong)columns.Length], chunks: [(uint)Math.Min(rows, BlockRows), (uint)columns.Length]);

        public H5Dataset<double[]> TimesS { get; } = new(fileDims: [rows]);

        public void Write(H5NativeWriter writer, List<TimedPose> block, int firstRow)
        {
            Array.Resize(ref _timesS, block.Count);
            Array.Resize(ref _values, block.Count * columns.Length);
            for (var row = 0; row < block.Count; row++)
            {
                _timesS[row] = block[row].TimeS;
                for (var column = 0; column < columns.Length; column++)
                {
                    _values[row * columns.Length + column] = columns[column](block[row]);
                }
            }

            var (first, count) = ((ulong)firstRow, (ulong)block.Count);
            var span = new HyperslabSelection(first, count);
            var wholeRows = new HyperslabSelection(rank: 2, [first, 0], [count, (ulong)columns.Length]);
            writer.Write(TimesS, _timesS, fileSelection: span);
            writer.Write(Data, _values, fileSelection: columns.Length == 1 ? span : wholeRows);
        }
    }
}
