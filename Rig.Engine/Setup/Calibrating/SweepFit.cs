using MathNet.Numerics.Statistics;
using Rig.Drivers.Calibration;
using Rig.Drivers.Devices;
using Rig.Models.Geometry;

namespace Rig.Engine.Setup.Calibrating;

/// <summary>Turns one axis's sweep into its calibration.</summary>
/// <param name="tolerance">The rig's following error.</param>
/// <param name="scaleRemedy">What to do if the table turns further than it is told, or less far.</param>
internal sealed class SweepFit(Axis axis, AxisSweep sweep, double tolerance, string scaleRemedy)
{
    private const int CheckedStretches = 128;
    private const int FewestSamples = 20;

    /// <summary>How far a measured lap may be from a whole ratio of a turn.</summary>
    private const double LapDoubt = 0.01;

    /// <summary>With less noise than this, averaging does not find level to better than a count.</summary>
    private const double DitheringCounts = 0.2;

    /// <summary>A sensor that spans about a turn can go round, even if the sweep did not take it there.</summary>
    private const double LeastTurnDeg = 300, MostTurnDeg = 395;

    private readonly SensorCurve _curve = new(sweep);
    private readonly int _range = 1 << sweep.Bits;

    private double Zero => sweep.Probe.Level.Mean;

    /// <exception cref="DeviceException">The sweep does not fit a sensor that could be relied on.</exception>
    public AxisCalibration Calibrate()
    {
        if (_curve.Used.Count < FewestSamples)
        {
            throw SensorFits.Unusable(
                axis,
                "gave too few readings in its range. Give the axis more travel, "
                + "and mount the sensor so that level is near the middle of its range");
        }

        var sensor = Shape();
        if (_curve.Lap is { } lap && Math.Abs(lap / sensor.LapDeg(sweep.Bits) - 1) > LapDoubt)
        {
            throw SensorFits.Unusable(
                axis,
                $"went once round in {lap:G4} {axis.Unit()} of commanded motion, "
                + $"which is no whole ratio of a turn. {scaleRemedy}");
        }

        sensor = sensor with { Range = Range(sensor) };
        var levelError = sweep.Probe.Level.Noise < DitheringCounts ? sensor.UnitsPerCount / 2 : 0;
        var residual = WorstError(sensor) + Backlash(sensor) / 2 + levelError;
        return residual < tolerance
            ? sensor with { Residual = SensorFits.Residual(axis, residual) }
            : throw SensorFits.Unusable(
                axis,
                $"would be out by {residual:G2} {axis.Unit()} even when calibrated. "
                + "Look for a slipping coupling, lost steps or noise");
    }

    /// <summary>How much of the probe's way back the sensor did not see.</summary>
    public double Backlash(AxisCalibration sensor)
    {
        var back = sensor.ToValue(sweep.Probe.Back.Mean, sweep.Bits);
        var away = sensor.InLapOf(sensor.ToValue(sweep.Probe.Out.Mean, sweep.Bits), back, sweep.Bits);
        return Math.Max(Math.Abs(sweep.Probe.Distance) - Math.Abs(away - back), 0);
    }

    private AxisCalibration Shape()
    {
        double low = _curve.Used.Min(sample => sample.Count);
        double high = _curve.Used.Max(sample => sample.Count);
        var slope = (_curve.At(high) - _curve.At(low)) / (high - low);
        var live = sweep.LiveCounts();
        var spansTurn = Math.Abs(slope) * (live.High - live.Low) is > LeastTurnDeg and < MostTurnDeg;
        var wraps = axis.Turns() && (_curve.Lap is not null || spansTurn);
        var line = SensorFits.Line(axis, sweep.Trace, Zero, slope, wraps);
        double Correction(double count) => _curve.At(count) - _curve.At(Zero) - line.ToValue(count, sweep.Bits);
        return line with { Linearity = SensorFits.Linearity(axis, sweep.Bits, Correction) };
    }

    private (double Min, double Max)? Range(AxisCalibration sensor)
    {
        var bits = sweep.Bits;
        var lap = sensor.LapDeg(bits);
        var bottom = sweep.Trace.HasWrapped ? sweep.Trace.Lowest : 0;
        var liveArc = sensor.ToValue(bottom + sweep.Trace.LapCounts, bits) - sensor.ToValue(bottom, bits);
        var deadArc = lap - Math.Abs(liveArc);
        var seamless = sensor.Wraps && !sweep.LostSight && Math.Abs(deadArc) < tolerance / 2;
        var wentRound = sensor.Wraps && sweep.Max - sweep.Min >= lap;
        if (seamless)
        {
            return wentRound ? null : (sweep.Min, sweep.Max);
        }

        var (min, max) = wentRound && !sweep.LostSight ? (-lap, lap) : (sweep.Min, sweep.Max);
        var live = sweep.LiveCounts();
        var first = sensor.ToValue(live.Low, bits);
        var last = sensor.ToValue(live.High, bits);

        // To whole degrees, or millimetres.
        double Inward(double value) => Math.Round(value, SensorFits.Decimals(axis) - 3, MidpointRounding.ToZero);
        return (Math.Clamp(Inward(Math.Min(first, last)), min, 0), Math.Clamp(Inward(Math.Max(first, last)), 0, max));
    }

    /// <summary>Judged on every sample in range, in stretches finer than the table's knots, and lap by lap.</summary>
    private double WorstError(AxisCalibration sensor)
    {
        var (min, max) = sensor.Range ?? (sweep.Min, sweep.Max);
        var stretch = sensor.UnitsPerCount * _range / CheckedStretches;
        double Place(SweepSample sample) => sample.Commanded - _curve.Trail(sample) - _curve.At(Zero);

        bool IsInRange(SweepSample sample)
        {
            var place = sweep.LostSight ? Place(sample) : sensor.InLapOf(Place(sample), (min + max) / 2, sweep.Bits);
            return place >= min && place <= max;
        }

        double Error(SweepSample sample) =>
            sensor.InLapOf(sensor.ToValue(sample.Count, sweep.Bits), Place(sample), sweep.Bits) - Place(sample);

        return sweep.Samples
            .Where(IsInRange)
            .GroupBy(sample => Math.Floor(Place(sample) / stretch), Error)
            .Where(errors => errors.Count() >= FewestSamples)
            .Select(errors => Math.Abs(errors.Median()))
            .DefaultIfEmpty(double.PositiveInfinity)
            .Max();
    }
}
