using Rig.Data.Common;
using Rig.Drivers.Calibration;
using Rig.Engine.Benches;
using Rig.Engine.Live;
using Rig.Engine.Looping;
using Rig.Engine.Operating;
using Rig.Engine.Rigs;
using Rig.Engine.Safety;
using Rig.Models.Geometry;

namespace Rig.Engine.Setup.Calibrating;

/// <summary>Calibrates an external table. The operator sets it to one angle after another, and types each.</summary>
internal sealed class HandCalibrator(Bench bench, RigFile rig, IOperator person, RunControl control) : ICalibrator
{
    private const long RestUs = 400_000;

    /// <summary>A table whose reading wanders by more than this share of the ADC's range is not at rest.</summary>
    private const double RestlessShare = 3.0 / 1024;

    public RigLoop Loop { get; } = new(
        new Supervisor(bench with { Calibration = EncoderCalibration.None, VirtualDevices = null }, rig, Pose.Level),
        rig,
        control,
        new LiveFeed());

    public Calibrated Run()
    {
        Tell(
            "Rig moves nothing. With the animal off, you set the table to known angles, "
            + "and Rig reads its sensors there.");
        var sensors = rig.Limits.Axes.ToDictionary(axis => axis, Calibrate);
        return new Calibrated(EncoderCalibration.Of(sensors.GetValueOrDefault), []);
    }

    public void Dispose()
    {
    }

    private static string UnitAndSign(Axis axis) => axis switch
    {
        Axis.Pitch => "degrees, nose down positive",
        Axis.Roll => "degrees, left ear down positive",
        Axis.Yaw => "degrees, nose left positive",
        _ => "metres, the animal's left positive",
    };

    private AxisCalibration Calibrate(Axis axis)
    {
        var trace = new SensorTrace(bench.Encoder.Bits);
        var limits = rig.Limits[axis];
        var readings = new List<DialReading>();
        while (readings.Count == 0)
        {
            Ask($"Set {axis.Name()} to 0, with the table level and its cables unwound, and press Enter:", axis, trace);
            Take(0, axis, trace, readings);
        }

        var step = axis.Turns() ? "30° to 45°" : "few centimetres";
        Tell(
            $"Now set {axis.Name()} to a place every {step}, "
            + $"from {limits.Min:G6} to {limits.Max:G6} or through one whole turn.");
        var fit = new DialFit(axis, trace, readings, rig.Safety.FollowingError[axis]);
        var question = $"Where is {axis.Name()} now, in {UnitAndSign(axis)}? "
            + "(`undo` drops the last; Enter alone ends)";
        var request = "";
        while (true)
        {
            var answer = Ask(request + question, axis, trace).ToLowerInvariant();
            request = "";
            if (TypedNumber.Read(answer) is { } place)
            {
                Take(place, axis, trace, readings);
            }
            else if (answer == "undo" && readings.Count > 1)
            {
                readings.RemoveAt(readings.Count - 1);
            }
            else if (answer.Length > 0 || readings.DistinctBy(reading => reading.Place).Count() < DialFit.FewestPlaces)
            {
                Tell($"Type a number. Rig needs at least {DialFit.FewestPlaces} different places. Ctrl+C gives up.");
            }
            else if (Loop.While(fit.MissingPlace) is { } missing)
            {
                request = "Rig also needs a reading beside the sensor's wrap: "
                    + $"set {axis.Name()} to about {missing}°. ";
            }
            else
            {
                var sensor = Loop.While(fit.Calibrate);
                var unit = axis.Unit();
                Tell($"{axis.Name()}: {sensor.UnitsPerCount:G4} {unit} a count, residual {sensor.Residual} {unit}");
                return sensor;
            }
        }
    }

    /// <summary>The sensor is followed while the question stands, since that is when the table is turned.</summary>
    private string Ask(string question, Axis axis, SensorTrace trace)
    {
        var answer = new Dialogue(person, bench, () => TickAndFollow(axis, trace), () => Loop.MustStop).Ask(question);
        ThrowIfStopped();
        return answer ?? throw new BadInputException(
            "Calibration needs answers, and its input has ended. Run it from a terminal.");
    }

    private void Take(double place, Axis axis, SensorTrace trace, List<DialReading> readings)
    {
        var counts = new List<int>();
        var startUs = bench.Clock.NowUs;
        while (counts.Count == 0 || bench.Clock.NowUs < startUs + RestUs)
        {
            TickAndFollow(axis, trace);
            ThrowIfStopped();
            counts.AddRange(
                Loop.Supervisor.Positions.Where(row => row.TimeUs > startUs).Select(row => row.Count(axis)));
        }

        var rest = RestingCounts.Of(counts, trace.Bits);
        if (rest.Noise > RestlessShare * (1 << trace.Bits))
        {
            Tell(
                $"The reading wandered by {rest.Noise:F0} counts, so it was not used. "
                + "Hold the table still, and try again.");
            return;
        }

        // Astride the wrap, the mean may lie on the other side from the latest count.
        var laps = trace.Laps + (int)Math.Round(((trace.Count ?? rest.Mean) - rest.Mean) / trace.LapCounts);
        readings.Add(new DialReading(place, rest.Mean, laps));
    }

    private void Tell(string text) => Loop.Talk(person).Tell(text);

    private void TickAndFollow(Axis axis, SensorTrace trace)
    {
        Loop.Tick();
        Loop.Supervisor.Positions.ForEach(row => trace.Add(row.Count(axis)));
    }

    private void ThrowIfStopped()
    {
        if (Loop.MustStop)
        {
            throw new OperationCanceledException();
        }
    }
}
