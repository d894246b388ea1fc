using Rig.Drivers.Grbl;
using Rig.Models.Motion;

namespace Rig.Simulation.Grbl;

/// <summary>What an emulated controller remembers through a reset. It starts with GRBL's factory values.</summary>
internal sealed class GrblEeprom
{
    private const double FinestStepsPerUnit = 400;

    private readonly SortedDictionary<int, double> _values = [];

    private static readonly string[] GrblHalText = ["$74=", "$300=grblHAL", "$302=192.168.5.1", "$304=255.255.255.0"];

    public GrblEeprom(GrblFirmware firmware = GrblFirmware.Grbl)
    {
        (int Number, double Value)[] factory =
        [
            (0, 10), (1, 25), (2, 0), (3, 0), (4, 0), (5, 0), (6, 0), (10, 1), (11, 0.01), (12, 0.002), (13, 0),
            (20, 0), (21, 0),
            (22, 0), (23, 0), (24, 25), (25, 500), (26, 250), (27, 1), (30, 1000), (31, 0), (32, 0),
            (100, 250), (101, 250), (102, 250), (110, 500), (111, 500), (112, 500), (120, 10), (121, 10), (122, 10),
            (130, 200), (131, 200), (132, 200),
        ];
        foreach (var (number, value) in factory)
        {
            _values[number] = value;
        }

        if (firmware == GrblFirmware.GrblHal)
        {
            _values[GrblSettings.StatusMask] = 511;
            _values[14] = _values[481] = 0;
        }

        Firmware = firmware;
        Settings = new GrblSettings(_values);
    }

    public GrblFirmware Firmware { get; }

    public GrblSettings Settings { get; private set; }

    public string BuildInfo { get; set; } = "";

    public string[] StartupLines { get; } = ["", ""];

    public GrblOffsets Offsets { get; } = new();

    public IEnumerable<string> Listing =>
        _values.Select(
            pair => pair.Key is 11 or 12 or 24 or 25 or 27 or >= 100
                ? $"${pair.Key}={pair.Value:F3}"
                : $"${pair.Key}={pair.Value:F0}")
            .Concat(Firmware == GrblFirmware.GrblHal ? GrblHalText : []);

    /// <summary>Settings with which the driver finds nothing fatal, marked as an emulator's.</summary>
    public static GrblEeprom Suiting(RigLimits limits, GrblFirmware firmware)
    {
        if (new Motors(limits.Axes).Shortage is { } shortage)
        {
            throw new ArgumentException(shortage, nameof(limits));
        }

        var eeprom = new GrblEeprom(firmware) { BuildInfo = GrblTable.EmulatorMark };
        eeprom.Store(GrblSettings.IdleDelay, 255);
        foreach (var axis in limits.Fitted)
        {
            var motor = limits.Axes.SlotOf(axis);
            var scale = MachineSpace.UnitsPerRigUnit(axis);
            var speed = limits[axis].MaxSpeed * scale;
            eeprom.Store(
                GrblSettings.FirstSteps + motor,
                Math.Clamp(Math.Floor(0.9 * GrblSettings.CeilingStepsPerS / speed), 1, FinestStepsPerUnit));
            eeprom.Store(GrblSettings.FirstMaxRate + motor, speed * 60);
            eeprom.Store(GrblSettings.FirstAcceleration + motor, limits[axis].MaxAcceleration * scale);
        }

        return eeprom;
    }

    public int Store(int number, double value)
    {
        var error = !_values.ContainsKey(number) ? GrblErrors.InvalidStatement
            : value < 0 ? GrblErrors.NegativeValue
            : number == GrblSettings.SoftLimits && value != 0 && Settings[GrblSettings.Homing] == 0
                ? GrblErrors.SoftLimitsNeedHoming
            : GrblErrors.None;
        if (error == GrblErrors.None)
        {
            _values[number] = value;
            Settings = new GrblSettings(_values);
        }

        return error;
    }
}
