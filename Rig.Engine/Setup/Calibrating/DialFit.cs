using MathNet.Numerics;
using MathNet.Numerics.Interpolation;
using Rig.Drivers.Calibration;
using Rig.Drivers.Devices;
using Rig.Models.Geometry;

namespace Rig.Engine.Setup.Calibrating;

/// <summary>What a sensor read at a place that the operator typed.</summary>
/// <param name="Laps">How often it had wrapped by then, counted from anywhere.</param>
internal readonly record struct DialReading(double Place, double Count, int Laps);

/// <summary>Turns a few readings of a dial, the first of them at level, into an axis's calibration.</summary>
/// <param name="tolerance">The rig's following error.</param>
internal sealed class DialFit(Axis axis, SensorTrace trace, IReadOnlyList<DialReading> readings, double tolerance)
{
    public const int FewestPlaces = 5;

    /// <summary>Readings within this share of the ADC's range are of one place on the sensor.</summary>
    private const double SameShare = 0.02;

    /// <summary>How far a sensor's lap may be from a whole ratio of a turn, which a dead arc makes it seem.</summary>
    private const double LapDoubt = 0.15;

    private readonly int _range = 1 << trace.Bits;

    /// <summary>
    /// A place beside the sensor's wrap that has no reading yet; null if there is none. Only readings close on either
    /// side can tell a dead arc from a bend in the curve.
    /// </summary>
    public double? MissingPlace()
    {
        if (readings.All(reading => LapsOf(reading) == 0) || Line() is not { Wraps: true } line)
        {
            return null;
        }

        var inset = SameShare * _range;
        var middle = (readings.Min(reading => reading.Place) + readings.Max(reading => reading.Place)) / 2;
        foreach (var wanted in new[] { trace.Lowest + inset, trace.Highest - inset })
        {
            var nearest = readings.MinBy(reading => Math.Abs(reading.Count - wanted));
            if (Math.Abs(nearest.Count - wanted) > inset)
            {
                var place = nearest.Place + line.Direction * line.UnitsPerCount * (wanted - nearest.Count);
                return Math.Round(line.InLapOf(place, middle, trace.Bits));
            }
        }

        return null;
    }

    /// <exception cref="DeviceException">The readings do not fit a sensor that could be relied on.</exception>
    public AxisCalibration Calibrate()
    {
        var line = Line();
        var lap = line.Wraps ? line.LapDeg(trace.Bits) : 0;
        double Offset(DialReading reading) =>
            reading.Place - line.Direction * LapsOf(reading) * lap - line.ToValue(reading.Count, trace.Bits);

        var offsets = readings.Select(reading => (reading.Count, Offset: Offset(reading))).ToList();
        var knots = Merged(offsets);
        if (knots.Count < FewestPlaces - 1)
        {
            throw Unusable(
                "read much the same at several places. Check its channel and coupling, and spread the places wider");
        }

        // Each inner reading is predicted from the others, which is harder than anything that lies between them.
        var unseen = knots[1..^1]
            .Select(knot => Math.Abs(Through([.. knots.Except([knot])])(knot.Count) - knot.Offset));
        var curve = Through(knots);
        var scatter = offsets.Select(offset => Math.Abs(curve(offset.Count) - offset.Offset));
        var residual = unseen.Concat(scatter).Max() + line.UnitsPerCount / 2;
        if (!(residual < tolerance))
        {
            throw Unusable(
                $"would be out by {residual:G2} {axis.Unit()}. "
                + "Look for a mistyped place or sign, or a slipping coupling, or give more places");
        }

        var sensor = line with
        {
            Linearity = SensorFits.Linearity(axis, trace.Bits, curve),
            Residual = SensorFits.Residual(axis, residual),
        };
        return sensor with { Range = Range(sensor, lap) };
    }

    /// <summary>A natural spline, which runs on straight beyond its ends.</summary>
    private static Func<double, double> Through(List<(double Count, double Offset)> knots)
    {
        var spline = CubicSpline.InterpolateNatural(
            knots.Select(knot => knot.Count), knots.Select(knot => knot.Offset));
        return count =>
        {
            var inside = Math.Clamp(count, knots[0].Count, knots[^1].Count);
            return spline.Interpolate(inside) + (count - inside) * spline.Differentiate(inside);
        };
    }

    private int LapsOf(DialReading reading) => reading.Laps - readings[0].Laps;

    private AxisCalibration Line()
    {
        double[] unwrapped = [.. readings.Select(reading => reading.Count + LapsOf(reading) * trace.LapCounts)];
        if (unwrapped.Max() - unwrapped.Min() < SameShare * _range)
        {
            throw Unusable("did not see the table turn. Check its channel, wiring and coupling");
        }

        var slope = Fit.Line(unwrapped, [.. readings.Select(reading => reading.Place)]).B;
        var wraps = axis.Turns() && trace.HasWrapped;
        var line = SensorFits.Line(axis, trace, readings[0].Count, slope, wraps);
        var seenLap = line.UnitsPerCount * trace.LapCounts;
        return line.UnitsPerCount > 0 && (!wraps || Math.Abs(seenLap / line.LapDeg(trace.Bits) - 1) < LapDoubt)
            ? line
            : throw Unusable($"seems to cover {seenLap:G3} {axis.Unit()} in all. Look for a mistyped place or sign");
    }

    private List<(double Count, double Offset)> Merged(List<(double Count, double Offset)> offsets)
    {
        var groups = new List<List<(double Count, double Offset)>>();
        foreach (var offset in offsets.OrderBy(offset => offset.Count))
        {
            if (groups.Count == 0 || offset.Count - groups[^1][0].Count > SameShare * _range)
            {
                groups.Add([]);
            }

            groups[^1].Add(offset);
        }

        return groups.ConvertAll(
            group => (group.Average(offset => offset.Count), group.Average(offset => offset.Offset)));
    }

    /// <summary>The stretch that was visited, short of any dead arc. Null if that is all the way round.</summary>
    private (double Min, double Max)? Range(AxisCalibration sensor, double lap)
    {
        var min = readings.Min(reading => reading.Place);
        var max = readings.Max(reading => reading.Place);
        if (!sensor.Wraps)
        {
            return (min, max);
        }

        var first = sensor.ToValue(trace.Lowest, trace.Bits);
        var last = sensor.ToValue(trace.Highest + 1, trace.Bits);
        if (Math.Abs(lap - Math.Abs(last - first)) < tolerance / 2)
        {
            return max - min >= lap ? null : (min, max);
        }

        return (Math.Clamp(Math.Ceiling(Math.Min(first, last)), min, 0),
            Math.Clamp(Math.Floor(Math.Max(first, last)), 0, max));
    }

    private DeviceException Unusable(string what) => SensorFits.Unusable(axis, what);
}
