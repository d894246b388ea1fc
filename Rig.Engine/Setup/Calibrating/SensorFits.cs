using Rig.Drivers.Calibration;
using Rig.Drivers.Devices;
using Rig.Models.Geometry;

namespace Rig.Engine.Setup.Calibrating;

/// <summary>What a sweep's fit and a dial's have in common: how they round their result, and how they refuse.</summary>
internal static class SensorFits
{
    /// <summary>The most that a rig file takes.</summary>
    private const double LargestCorrection = 45;

    /// <summary>Thousandths of a degree, or micrometres.</summary>
    public static int Decimals(Axis axis) => axis.Turns() ? 3 : 6;

    /// <param name="slope">In units a count, signed.</param>
    public static AxisCalibration Line(Axis axis, SensorTrace trace, double zeroCount, double slope, bool wraps) =>
        new(Math.Round(zeroCount, 2), slope < 0 ? -1 : 1, Math.Round(Math.Abs(slope), Decimals(axis) + 4), wraps)
        {
            LapCounts = wraps && trace.LapCounts != 1 << trace.Bits ? trace.LapCounts : null,
        };

    /// <summary>A correction, as a function of the count, at each knot.</summary>
    public static double[] Linearity(Axis axis, int bits, Func<double, double> correction) =>
    [
        .. Enumerable.Range(0, SensorCurve.Spans + 1)
            .Select(knot => correction((double)knot * (1 << bits) / SensorCurve.Spans))
            .Select(value => Math.Round(Math.Clamp(value, -LargestCorrection, LargestCorrection), Decimals(axis))),
    ];

    /// <summary>Rounded up, so that it claims no more than was measured.</summary>
    public static double Residual(Axis axis, double error) =>
        Math.Round(error, Decimals(axis), MidpointRounding.ToPositiveInfinity);

    public static DeviceException Unusable(Axis axis, string what) =>
        new($"The {axis.Name()} sensor {what}, then calibrate again. The rig file is unchanged.");
}
