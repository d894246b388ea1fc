using MathNet.Numerics.Statistics;
using Rig.Drivers.Calibration;
using Rig.Drivers.Devices;
using Rig.Drivers.Grbl;
using Rig.Models.Geometry;

namespace Rig.Engine.Setup.Calibrating;

/// <summary>Turns one axis's sweep into its calibration.</summary>
/// <param name="tolerance">The rig's following error.</param>
internal sealed class SweepFit(Axis axis, AxisSweep sweep, double tolerance)
{
    private const int CheckedStretches = 128;
    private const int FewestSamples = 20;

    private readonly SensorCurve _curve = new(sweep);
    private readonly int _range = 1 << sweep.Bits;

    private int Decimals => axis == Axis.Sled ? 6 : 3;

    private double Zero => sweep.Probe.Level.Mean;

    /// <exception cref="DeviceException">The sweep does not fit a sensor that could be relied on.</exception>
    public AxisCalibration Calibrate()
    {
        if (_curve.Used.Count < FewestSamples)
        {
            throw Unusable("gave too few readings in its range. Give the axis more travel, and mount the sensor so that level is near the middle of its range");
        }

        var sensor = Shape();
        if (_curve.Lap is { } lap && Math.Abs(lap / sensor.LapDeg(sweep.Bits) - 1) > 0.01)
        {
            throw Unusable($"went once round in {lap:G4} {axis.Unit()} of commanded motion, which is no whole ratio of a turn. Correct ${GrblSettings.FirstSteps + (int)axis}, the controller's steps per degree");
        }

        sensor = sensor with { Range = Range(sensor) };
        var residual =
            WorstError(sensor) + Backlash(sensor) / 2 + (sweep.Probe.Level.Noise < 0.2 ? sensor.UnitsPerCount / 2 : 0);
        return residual < tolerance
            ? sensor with { Residual = Math.Round(residual, Decimals, MidpointRounding.ToPositiveInfinity) }
            : throw Unusable($"would be out by {residual:G2} {axis.Unit()} even when calibrated. Look for a slipping coupling, lost steps or noise");
    }

    /// <summary>How much of the probe's way back the sensor did not see.</summary>
    public double Backlash(AxisCalibration sensor)
    {
        var (probe, bits) = (sweep.Probe, sweep.Bits);
        var back = sensor.ToValue(probe.Back.Mean, bits);
        return Math.Max(
            Math.Abs(probe.Distance)
                - Math.Abs(sensor.InLapOf(sensor.ToValue(probe.Out.Mean, bits), back, bits) - back), 0);
    }

    private AxisCalibration Shape()
    {
        double low = _curve.Used.Min(sample => sample.Count), high = _curve.Used.Max(sample => sample.Count);
        var slope = (_curve.At(high) - _curve.At(low)) / (high - low);

        // A sensor that spans about a turn can go round, even if this sweep did not take it there.
        var live = sweep.LiveCounts();
        var wraps = axis != Axis.Sled
            && (_curve.Lap is not null || Math.Abs(slope) * (live.High - live.Low) is > 300 and < 395);
        var line = new AxisCalibration(
            Math.Round(Zero, 2), Math.Sign(slope), Math.Round(Math.Abs(slope), Decimals + 4), wraps);
        var corrections = Enumerable.Range(0, SensorCurve.Spans + 1)
            .Select(_curve.CountOfKnot)
            .Select(count => _curve.At(count) - _curve.At(Zero) - line.ToValue(count, sweep.Bits));
        return line with
        {
            Linearity = [.. corrections.Select(correction => Math.Round(Math.Clamp(correction, -45, 45), Decimals))],
            LapCounts = wraps && sweep.Trace.LapCounts != _range ? sweep.Trace.LapCounts : null,
        };
    }

    private (double Min, double Max)? Range(AxisCalibration sensor)
    {
        var (lap, bits) = (sensor.LapDeg(sweep.Bits), sweep.Bits);
        var bottom = sweep.Trace.HasWrapped ? sweep.Trace.Lowest : 0;
        var liveArc = sensor.ToValue(bottom + sweep.Trace.LapCounts, bits) - sensor.ToValue(bottom, bits);
        var deadArc = lap - Math.Abs(liveArc);
        var seamless = sensor.Wraps && !sweep.LostSight && Math.Abs(deadArc) < tolerance / 2;
        var wentRound = sensor.Wraps && sweep.Max - sweep.Min >= lap;
        if (seamless)
        {
            return wentRound ? null : (sweep.Min, sweep.Max);
        }

        var (live, (min, max)) =
            (sweep.LiveCounts(), wentRound && !sweep.LostSight ? (-lap, lap) : (sweep.Min, sweep.Max));
        var (first, last) = (sensor.ToValue(live.Low, bits), sensor.ToValue(live.High, bits));
        double Inward(double value) => Math.Round(value, Decimals - 3, MidpointRounding.ToZero);
        return (Math.Clamp(Inward(Math.Min(first, last)), min, 0), Math.Clamp(Inward(Math.Max(first, last)), 0, max));
    }

    /// <summary>Judged on every sample in range, in stretches finer than the table's knots, and lap by lap.</summary>
    private double WorstError(AxisCalibration sensor)
    {
        var (min, max) = sensor.Range ?? (sweep.Min, sweep.Max);
        var stretch = sensor.UnitsPerCount * _range / CheckedStretches;
        return sweep.Samples
            .Select(sample => (sample.Count, True: sample.Commanded - _curve.Trail(sample) - _curve.At(Zero)))
            .Where(sample =>
                (sweep.LostSight ? sample.True : sensor.InLapOf(sample.True, (min + max) / 2, sweep.Bits)) is var place
                    && place >= min && place <= max)
            .GroupBy(
                sample =>
                    Math.Floor(sample.True / stretch), sample =>
                        sensor.InLapOf(sensor.ToValue(sample.Count, sweep.Bits), sample.True, sweep.Bits) - sample.True)
            .Where(errors => errors.Count() >= FewestSamples)
            .Select(errors => Math.Abs(errors.Median()))
            .DefaultIfEmpty(double.PositiveInfinity)
            .Max();
    }

    private DeviceException Unusable(string what) =>
        new($"The {axis.Name()} sensor {what}, then calibrate again. The rig file is unchanged.");
}
