using System.Collections;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Data.Importing.Checks;

/// <summary>The columns of a trace that are not positions: speeds, accelerations, and sensors on the head.</summary>
internal sealed class TraceReadings(RawTrace raw, List<ScaledAxis> rates, ImportNotes notes)
{
    private readonly List<ScaledAxis> _speeds = rates.FindAll(axis => axis.Unit.Derivative == 1);
    private readonly ScaledAxis? _acceleration = rates.Find(axis => axis.Unit.Derivative == 2);
    private readonly HeadSensor? _accelerometer = HeadSensor.Of(Sense.Force, raw.Sensors, notes);
    private readonly HeadSensor? _gyroscope = HeadSensor.Of(Sense.Turn, raw.Sensors, notes);

    private readonly IReadOnlyList<double>[] _columns =
        [.. rates.Select(axis => axis.Raw.Values), .. raw.Sensors.Select(sensor => sensor.Values)];

    public bool IsEmpty => _columns.Length == 0;

    public bool HasGyroscope => _gyroscope is not null;

    /// <summary>The file's row for each row of the trace, once the trace has been sorted by time.</summary>
    public int[]? Order { get; set; }

    public bool HasSpeedOf(Axis axis) => _speeds.Exists(speed => speed.Axis == axis);

    public bool IsMissing(int row) => Array.Exists(_columns, column => !double.IsFinite(column[InFile(row)]));

    /// <param name="dropped">The rows whose values may not be used.</param>
    public Readings At(int row, BitArray dropped) => new(
        _speeds.Aggregate(Pose.Level, (all, speed) => all.With(speed.Axis, Sharpened(speed, row, dropped))),
        _acceleration?[InFile(row)] / Kinematics.GravityMPerS2,
        _accelerometer?[InFile(row)],
        _gyroscope?[InFile(row)]);

    private int InFile(int row) => Order?[row] ?? row;

    /// <summary>Makes up for summing by trapezoids, which loses 13% of a sine with five samples a cycle.</summary>
    private double Sharpened(ScaledAxis speed, int row, BitArray dropped)
    {
        if (row < 2 || row + 2 >= dropped.Length || Enumerable.Range(row - 2, 5).Any(near => dropped[near]))
        {
            return Speed(row);
        }

        return Speed(row) - Bend(row) / 12 + 11 * (Bend(row - 1) - 2 * Bend(row) + Bend(row + 1)) / 720;

        double Speed(int at) => speed[InFile(at)];
        double Bend(int at) => Speed(at - 1) - 2 * Speed(at) + Speed(at + 1);
    }
}
