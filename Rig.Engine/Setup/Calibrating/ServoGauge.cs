using Rig.Drivers.Devices;
using Rig.Models.Geometry;
using Rig.Models.Motion;

namespace Rig.Engine.Setup.Calibrating;

/// <summary>
/// Measures a servo's true scale against the operator's inclinometer. A stepper's degrees are exact, but a servo's
/// can be a tenth out, and a sweep would pass that on to the encoder.
/// </summary>
internal sealed class ServoGauge(
    Axis axis, AxisSweeper sweeper, IServoTable servos, AxisLimits limits, Func<string, string> ask)
{
    /// <summary>
    /// A servo may go this many times as far as it is told, or as much less, and still be calibrated.
    /// </summary>
    private const double WorstScale = 1.6;

    /// <summary>Rounded inward, so that the rig file claims no more than was measured.</summary>
    public static double[] Travel(IServoTable servos, Axis axis)
    {
        var (atMin, atMax) = servos.Travel(axis);
        double Inward(double end) => Math.Round(end, axis.Turns() ? 2 : 5, MidpointRounding.ToZero);
        return [Inward(atMin), Inward(atMax)];
    }

    /// <summary>
    /// Rescales the servo. Gives the factor, and how far the readings lie from the straight line that it stands for.
    /// </summary>
    /// <exception cref="DeviceException">The servo turns out not to reach the axis's limits.</exception>
    public (double Scale, double Error) Measure()
    {
        var readings = new[] { limits.Max, limits.Min }
            .Where(limit => limit != 0)
            .Select(limit => (Told: Math.Abs(limit / WorstScale), Seen: Read(limit / WorstScale)))
            .ToList();
        sweeper.Creep(0);
        var scale = readings.Sum(reading => reading.Seen) / readings.Sum(reading => reading.Told);
        servos.Rescale(axis, scale);
        var travel = Travel(servos, axis);
        if (travel.Min() > limits.Min || travel.Max() < limits.Max)
        {
            throw new DeviceException(
                $"The {axis.Name()} servo reaches only {travel.Min():G4} to {travel.Max():G4} {axis.Unit()}. "
                + $"Bring min and max of axes.{axis.Name()} within that, or refit its horn, then calibrate again. "
                + "The rig file is unchanged.");
        }

        return (scale, readings.Max(reading => Math.Abs(reading.Seen - scale * reading.Told)));
    }

    private double Read(double told)
    {
        sweeper.Creep(told);
        var question = axis switch
        {
            Axis.Sled => $"The sled was told {told:G3} m. Measure it with a ruler. "
                + "How many metres is it from its zero?",
            Axis.Yaw => $"The table was told yaw {told:G3}°. Measure it with a protractor. "
                + "How many degrees is it from its zero?",
            _ => $"The table was told {axis.Name()} {told:G3}°. Measure it with an inclinometer. "
                + "How many degrees is it from level?",
        };
        for (var prefix = ""; ; prefix = $"That should be a number near {Math.Abs(told):G3}. ")
        {
            if (TypedNumber.Read(ask(prefix + question)) is { } seen
                && Math.Abs(seen / told) is >= 1 / WorstScale and <= WorstScale)
            {
                return Math.Abs(seen);
            }
        }
    }
}
