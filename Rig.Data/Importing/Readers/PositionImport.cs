using Rig.Data.Importing.Channels;
using Rig.Data.Importing.Checks;
using Rig.Data.RunFolders;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Data.Importing.Readers;

/// <summary>A trace of pitch, roll, yaw and the sled from a file of any format, all through the same checks.</summary>
internal static class PositionImport
{
    private const double LongestStepS = 3;
    private const double FastestDegPerS = 1000;

    /// <summary>A trace in volts that starts further from level than this may have an offset.</summary>
    private const double LevelWithinDeg = 10;

    public static Imported<MotionTrack> Read(string path, ImportSettings settings)
    {
        var (series, notes) = ReadSeries(path, settings);
        return new(series.ToTrack(), notes);
    }

    public static Imported<PoseSeries> ReadSeries(string path, ImportSettings settings)
    {
        var notes = new ImportNotes(path);
        var raw = DataFile.Read(
            notes,
            file => new ChannelTrace(file, settings, notes).Read(),
            sheets => TableTrace.Read(sheets, settings, notes));
        raw = WithReversals(new OwnSamples(raw, notes).Filled(settings), settings, notes);
        raw = WithoutStraySensors(WithoutStrayYaw(raw, settings, notes), notes);
        var series = new PoseSeries(raw, settings, notes);
        TellOfLevelAxes(raw, settings, notes);
        TellOfLimits(raw, series, notes);
        if (series.StepS > LongestStepS)
        {
            raw.Scale.Doubt($"the samples are {series.StepS:G3} s apart", tooSlow: true, isThin: false, notes);
        }
        else if (series.SpeedDegPerS() is > FastestDegPerS and var speed)
        {
            var evidence = $"the trace lasts {series.EndS - series.StartS:G3} s and the head turns at {speed:F0} deg/s";
            raw.Scale.Doubt(evidence, tooSlow: false, isThin: false, notes);
        }

        notes.Note($"{series.Count} positions at {1 / series.StepS:0.##} Hz, {raw.Scale.Description}, "
            + $"{Describe(raw, series)}.");
        if (raw.Mount is not { PitchDeg: 0, RollDeg: 0, YawDeg: 0 } and var mount)
        {
            notes.Note($"the run mounted the head at pitch {mount.PitchDeg}, "
                + $"roll {mount.RollDeg} and yaw {mount.YawDeg} degrees, which is allowed for.");
        }

        if (settings is { DegreesPerUnit: not null, LevelAt: null, AngleUnit: null }
            && series.Samples().First().Pose is var start
            && Math.Max(Math.Abs(start.PitchDeg), Math.Abs(start.RollDeg)) > LevelWithinDeg)
        {
            notes.Warn($"with a reading of 0 taken as level, the trace starts at pitch {start.PitchDeg:0.#}° and roll "
                + $"{start.RollDeg:0.#}°. If the head started level, give the reading there with --level-at X.");
        }

        return new(series, notes);
    }

    private static RawTrace WithReversals(RawTrace raw, ImportSettings settings, ImportNotes notes)
    {
        List<RawAxis> axes =
            [.. raw.Axes.Select(axis => axis with { IsReversed = settings.Reverses(axis.Axis, axis.Name) })];
        foreach (var axis in axes.Where(axis => axis.IsReversed))
        {
            notes.Note($"{axis.Axis.Name()} is {ImportNotes.Quote(axis.Name)} with its sign reversed.");
        }

        return raw with { Axes = axes };
    }

    /// <summary>Leaves out a yaw in an unknown unit, so that a file with good pitch and roll is not refused.</summary>
    private static RawTrace WithoutStrayYaw(RawTrace raw, ImportSettings settings, ImportNotes notes)
    {
        var tilts = raw.Axes.Count(axis => axis is { Axis: Axis.Pitch or Axis.Roll, Unit: not { IsUsable: false } });
        var yaw = raw.Axes.FirstOrDefault(axis => axis is { Axis: Axis.Yaw, Unit: { IsUsable: false, Derivative: 0 } });
        var isConverted = yaw?.Unit?.Dimension == Dimension.Foreign && settings.DegreesPerUnit is not null;
        if (tilts < 2 || yaw is null || isConverted || settings.YawFrom is not null)
        {
            return raw;
        }

        notes.Warn($"{ImportNotes.Quote(yaw.Name)} is not an angle ({yaw.Unit!.Name}), "
            + "so the head is taken not to have yawed.");
        return raw with { Axes = [.. raw.Axes.Where(axis => axis != yaw)] };
    }

    /// <summary>If a file has tilts too, its IMU is left out, since the IMU's axes may not be the head's.</summary>
    private static RawTrace WithoutStraySensors(RawTrace raw, ImportNotes notes)
    {
        if (raw.Sensors.Count == 0 || raw.IsRigs || !raw.Axes.Any(axis => AxisSet.Gimbal.Contains(axis.Axis)))
        {
            return raw;
        }

        notes.Warn($"the angles are used, and {ImportNotes.List(raw.Sensors.Select(sensor => sensor.Name))} are not. "
            + $"To use those, give --pitch-from {ImportSettings.NoChannel} --roll-from {ImportSettings.NoChannel}.");
        return raw with { Sensors = [] };
    }

    private static string Describe(RawTrace raw, PoseSeries series)
    {
        string[] parts =
        [
            AngleScale.Describe(series.Axes),
            .. series.Rates.Select(rate =>
                $"the {rate.Axis.Name()}'s {(rate.Unit.Derivative == 1 ? "speed" : "acceleration")} in "
                + rate.Unit.Name),
            .. raw.Sensors.Select(sensor => sensor.Name),
        ];
        return string.Join(", ", parts.Where(part => part != ""));
    }

    /// <summary>Warns of what cannot be known from speeds alone, or from an accelerometer alone.</summary>
    private static void TellOfLimits(RawTrace raw, PoseSeries series, ImportNotes notes)
    {
        var hasForce = raw.Sensors.Any(sensor => sensor.Sense == Sense.Force);
        var sumsTilt = series.Rates.Exists(rate => AxisSet.Gimbal.Contains(rate.Axis))
            || (series.HasOnlySensors && raw.Sensors.Any(sensor => sensor is { Sense: Sense.Turn, Component: < 2 }));
        if (sumsTilt && !hasForce)
        {
            notes.Warn("the tilt was not measured, but summed from its speed, with the head taken to start level. An "
                + "otolith's vector is wrong by any error in that, which its cone omits. A canal's axis is not.");
        }

        if (series.HasOnlySensors && raw.Sensors.All(sensor => sensor.Sense == Sense.Force))
        {
            notes.Warn("there is no gyroscope, so the head is taken not to have turned, and a canal cannot be named.");
        }
    }

    private static void TellOfLevelAxes(RawTrace raw, ImportSettings settings, ImportNotes notes)
    {
        if (raw.Sensors.Count > 0)
        {
            return;
        }

        var lacking = Axes.Rotary.ToArray().Where(axis => raw.Axes.All(present => present.Axis != axis)).ToList();
        var unasked = lacking.FindAll(axis => settings.SourceOf(axis) is null);
        foreach (var axis in unasked)
        {
            bool Mentions(string name) => name.Contains(axis.Name(), StringComparison.OrdinalIgnoreCase);
            if (raw.Unused.FirstOrDefault(Mentions) is { } near)
            {
                throw notes.Error($"{ImportNotes.Quote(near)} may be {axis.Name()}. Say so with --{axis.Name()}-from, "
                    + $"or take {axis.Name()} as level with --{axis.Name()}-from {ImportSettings.NoChannel}.");
            }
        }

        if (lacking.Count > 0)
        {
            var said = $"the trace has no {string.Join(" and no ", lacking.Select(axis => axis.Name()))}, "
                + "which is taken as level (0°) throughout.";
            if (unasked.Count > 0)
            {
                notes.Warn(said);
            }
            else
            {
                notes.Note(said);
            }
        }
    }
}
