using Rig.Drivers.Grbl;
using Rig.Models.Geometry;

namespace Rig.Simulation.Grbl;

/// <summary>Straight moves, jogs and dwells, with the modes that a reset forgets.</summary>
internal sealed class GCodeInterpreter(GrblMachine machine)
{
    private static readonly Modes AfterReset = new(Motion: 0, Units: 21, Distance: 90, FeedMode: 94, Feed: 0);

    private Modes _modes = AfterReset;

    public string Report =>
        $"[GC:G{_modes.Motion} G{GrblOffsets.FirstSystem + Offsets.Selected} G17 G{_modes.Units} G{_modes.Distance} "
            + $"G{_modes.FeedMode} M5 M9 T0 F{_modes.Feed:F0} S0]";

    private GrblOffsets Offsets => machine.Eeprom.Offsets;

    public void Reset()
    {
        _modes = AfterReset;
        if (machine.Eeprom.Firmware != GrblFirmware.GrblHal)
        {
            Offsets.ForgetUnstored();
            machine.FeedPercent = 100;
        }
    }

    public int Execute(string text)
    {
        var line = new GCodeLine(text);
        var modes = ModesFor(line);
        var (dwells, setsOffset) = (line.Has(4), line.Has(10) || line.Has(92) || line.Has(43.1));
        var moves = line.HasAxis && !setsOffset;
        var error = line.Error != GrblErrors.None ? line.Error
            : dwells && line['P'] is null ? GrblErrors.MissingWord
            : line.Has(10)
                && (line['L'], line['P']) is not (2, >= 0 and <= GrblOffsets.SystemCount) ? GrblErrors.Unsupported
            : moves && modes.Motion == 1 && modes.Feed == 0 ? GrblErrors.NoFeedRate
            : GrblErrors.None;
        if (error != GrblErrors.None)
        {
            return error;
        }

        _modes = modes;
        Offsets.Selected = Enumerable.Range(0, GrblOffsets.SystemCount)
            .FirstOrDefault(index => line.Has(GrblOffsets.FirstSystem + index), Offsets.Selected);
        if (setsOffset)
        {
            SetOffset(line, modes);
        }
        else if (dwells)
        {
            machine.Dwell(line['P'] ?? 0);
        }
        else if (moves)
        {
            var target = Target(line, modes);
            var perMinute = modes.Motion == 0 ? double.PositiveInfinity
                : modes.FeedMode == 93 ? modes.Feed * (target - machine.Target).Length
                : modes.Feed;
            machine.Move(target, perMinute * (machine.FeedPercent / 100.0), GrblState.Run);
        }

        return GrblErrors.None;
    }

    /// <summary>A jog's modes last for its own line only.</summary>
    public int Jog(string text)
    {
        var line = new GCodeLine(text);
        var modes = ModesFor(line);
        var error = line.Error != GrblErrors.None ? line.Error
            : !(line['F'] > 0) ? GrblErrors.NoFeedRate
            : machine.IsBeyondTravel(Target(line, modes)) ? GrblErrors.BeyondTravel
            : GrblErrors.None;
        if (error == GrblErrors.None)
        {
            machine.Move(Target(line, modes), modes.Feed, GrblState.Jog);
        }

        return error;
    }

    private void SetOffset(GCodeLine line, Modes modes)
    {
        Vec3 WordsOr(Vec3 rest) =>
            Motors.PerMotor(motor => line[Motors.Letters[motor]] * modes.Scale ?? rest.OnMotor(motor));

        if (line.Has(92))
        {
            var position = machine.Target - Offsets.Total;
            Offsets.G92 += position - WordsOr(position);
        }
        else if (line.Has(10))
        {
            var system = line['P'] is > 0 and { } number ? (int)number - 1 : Offsets.Selected;
            Offsets.Systems[system] = WordsOr(Offsets.Systems[system]);
        }
        else
        {
            Offsets.Tool = WordsOr(Offsets.Tool);
        }
    }

    private Modes ModesFor(GCodeLine line)
    {
        var modes = new Modes(
            line.Mode(0, 1, _modes.Motion),
            line.Mode(20, 21, _modes.Units),
            line.Mode(90, 91, _modes.Distance),
            line.Mode(93, 94, _modes.FeedMode),
            0);

        // In inverse time a feed lasts for its own line only.
        var keptFeed = _modes.FeedMode == 94 ? _modes.Feed : 0;
        return modes with { Feed = modes.FeedMode == 93 ? line['F'] ?? 0 : line['F'] * modes.Scale ?? keptFeed };
    }

    private Vec3 Target(GCodeLine line, Modes modes)
    {
        var zero = line.Has(53) ? default : modes.Distance == 91 ? machine.Target : Offsets.Total;
        return Motors.PerMotor(motor =>
            zero.OnMotor(motor) + line[Motors.Letters[motor]] * modes.Scale ?? machine.Target.OnMotor(motor));
    }

    private sealed record Modes(int Motion, int Units, int Distance, int FeedMode, double Feed)
    {
        public double Scale => Units == 20 ? 25.4 : 1;
    }
}
