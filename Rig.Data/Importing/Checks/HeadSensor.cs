using Rig.Data.Importing.Text;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Data.Importing.Checks;

/// <summary>One channel of an accelerometer or a gyroscope on the head, as a file holds it.</summary>
/// <param name="Component">0, 1 or 2 for x, y or z.</param>
internal sealed record RawSensor(Sense Sense, int Component, string Name, Measure? Unit, IReadOnlyList<double> Values);

/// <summary>An accelerometer in g, or a gyroscope in deg/s. A channel that it lacks reads as if level.</summary>
internal sealed class HeadSensor
{
    private const int SampleRows = 5000;

    private readonly RawSensor?[] _channels = new RawSensor?[3];
    private readonly double[] _steady;

    private HeadSensor(Sense sense) => _steady = [0, 0, sense == Sense.Force ? 1 : 0];

    public Vec3 this[int row] => new(Read(0, row), Read(1, row), Read(2, row));

    /// <summary>Null if the file has no channel of it.</summary>
    public static HeadSensor? Of(Sense sense, IEnumerable<RawSensor> all, ImportNotes notes)
    {
        var (sensor, own) = (new HeadSensor(sense), all.Where(channel => channel.Sense == sense).ToList());
        foreach (var channel in own)
        {
            if (channel.Unit?.Derivative != (sense == Sense.Force ? 2 : 1))
            {
                var units = sense == Sense.Force ? "g or m/s2" : "deg/s or rad/s";
                throw notes.Error($"{ImportNotes.Quote(channel.Name)} must say that it is in {units}. Head it "
                    + $"{ColumnSpec.Sensor(sense, channel.Component).Heading}, if that is so.");
            }

            sensor._channels[channel.Component] = channel;
            sensor.SteadyIfOnlyNoise(channel.Component, notes);
        }

        if (own.Count is 1 or 2)
        {
            notes.Note($"the {(sense == Sense.Force ? "accelerometer" : "gyroscope")} has only "
                + $"{ImportNotes.List(own.Select(channel => channel.Name))}. Its other axes are taken to be steady.");
        }

        if (sense == Sense.Force && own.Find(channel => channel.Component == 2) is { } upward)
        {
            sensor.CheckGravity(upward.Values.Count, isWhole: own.Count == 3, notes);
        }

        return own.Count == 0 ? null : sensor;
    }

    private static IEnumerable<int> SomeRows(int count) =>
        Enumerable.Range(0, Math.Min(count, SampleRows))
            .Select(i => (int)((long)i * count / Math.Min(count, SampleRows)));

    private double Read(int component, int row) => _channels[component] is { Unit: { } unit } channel
        ? channel.Values[row] / unit.PerBase / (channel.Sense == Sense.Force ? Kinematics.GravityMPerS2 : 1)
        : _steady[component];

    /// <summary>The noise of an axis that never moved would pass for motion to which the fibre is deaf.</summary>
    private void SteadyIfOnlyNoise(int component, ImportNotes notes)
    {
        const double LeastLikeness = 0.15;
        var channel = _channels[component]!;
        var pairs = SomeRows(channel.Values.Count - 1)
            .Select(row => (First: Read(component, row), Next: Read(component, row + 1)))
            .Where(pair => double.IsFinite(pair.First + pair.Next))
            .ToList();
        if (pairs.Count < SampleRows / 10)
        {
            return;
        }

        // Neighbouring samples of white noise are unrelated. Those of any motion below a quarter of the rate are alike.
        var mean = pairs.Average(pair => pair.First);
        var variance = pairs.Average(pair => Math.Pow(pair.First - mean, 2));
        var likeness = pairs.Average(pair => (pair.First - mean) * (pair.Next - mean)) / variance;
        var isSmall = Math.Sqrt(variance) < (channel.Sense == Sense.Force ? 0.03 : 3);
        if (isSmall && Math.Abs(likeness) < LeastLikeness)
        {
            (_channels[component], _steady[component]) = (null, mean);
            notes.Note($"{ImportNotes.Quote(channel.Name)} holds only noise, so it is taken as steady at {mean:G3}.");
        }
    }

    private void CheckGravity(int count, bool isWhole, ImportNotes notes)
    {
        var readings = SomeRows(count).Select(row => this[row]).Where(one => double.IsFinite(one.Length)).ToList();
        var usualG = readings.Select(reading => reading.Length).Order().ElementAtOrDefault(readings.Count / 2);
        if (usualG > 1.5 || (usualG < 0.6 && isWhole))
        {
            var cause = usualG > 1 ? "Check its unit in the header" : "Save it with gravity left in, or check its unit";
            throw notes.Error($"the accelerometer usually reads {usualG:G2} g in all, where gravity gives 1. {cause}.");
        }

        if (readings.Sum(reading => reading.Z) < -0.5 * readings.Count)
        {
            notes.Warn("the accelerometer's z is mostly negative, so the head is taken to be upside down. "
                + "It must read +1 on z when the head is level, with x toward the nose and y toward the left ear.");
        }
    }
}
