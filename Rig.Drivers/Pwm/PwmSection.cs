using Rig.Drivers.Devices;
using Rig.Drivers.Sections;
using Rig.Models.Geometry;
using Rig.Models.Motion;

namespace Rig.Drivers.Pwm;

/// <summary><c>table: {driver: pwm}</c>.</summary>
internal sealed record PwmSection(PwmOptions Options) : TableSection
{
    public static readonly string[] Keys = ["board", "chip", "bus", "address", "hz", .. AxisSet.Every.Names];

    public static readonly string[] ServoKeys = ["channel", "pulse_us", "travel"];

    /// <summary>A PCA9685 has this many. The computer's own chip says how many it has only once it is open.</summary>
    private const int MostChannels = 16;

    public override string Place => Options.Port;

    internal override string WhyNotReversible =>
        "a pwm table takes no `reversed`. For a servo that turns against its dial, swap the two ends of its travel.";

    internal override (double FastestHz, string Why)? Pace =>
        (Math.Min(Options.Hz, 100) / 10.0, $"its servos get at most {Math.Min(Options.Hz, 100)} new angles a second");

    public static PwmSection Read(ISettings keys)
    {
        var named = AxisSet.Where(axis => keys[axis.Name()] is not null);
        var options = PwmOptions.Of(axis => keys[axis.Name()] is { } node ? ReadServo(node, axis, named) : null);
        var hz = keys["hz"]?.Whole(PwmOptions.SlowestHz, PwmOptions.FastestHz) ?? options.Hz;
        return new PwmSection(ReadBoard(keys, options) with { Hz = hz });
    }

    public static int ReadChannel(ISettings servo, Axis axis, AxisSet named) =>
        servo["channel"]?.Whole(0, MostChannels - 1) ?? named.SlotOf(axis);

    public static PwmOptions ReadBoard(ISettings keys, PwmOptions options)
    {
        var board = Enum.Parse<PwmBoard>(keys.Required("board").OneOf("pi", "pca9685"), ignoreCase: true);
        if ((board == PwmBoard.Pi ? keys["bus"] ?? keys["address"] : keys["chip"]) is { } stray)
        {
            throw stray.Error(
                $"{stray.Name} does not apply to this board. A pi takes chip, and a pca9685 takes bus and address.");
        }

        return options with
        {
            Board = board,
            Chip = keys["chip"]?.Whole(0, 255) ?? options.Chip,
            FindsChip = keys["chip"] is null,
            Bus = keys["bus"]?.Whole(0, 255) ?? options.Bus,
            Address = keys["address"] is { } address ? ReadAddress(address) : options.Address,
        };
    }

    public override ITable Open(DeviceContext context) =>
        new PwmTable(Options, context.Clock, context.Limits, context.Bus(Options.Port, () => new PwmBuses()));

    internal override string? Problem(IReadOnlyList<DeviceSection> others, RigLimits limits) =>
        PwmCheck.Problem(Options, limits, MostChannels) is { } problem ? $"{problem}." : null;

    private static PwmServo ReadServo(ISetting node, Axis axis, AxisSet named)
    {
        var keys = node.Map(ServoKeys);
        var (minUs, maxUs) = ReadPair(keys.Required("pulse_us"), PwmOptions.ShortestPulseUs, PwmOptions.LongestPulseUs);
        var (atMin, atMax) = ReadPair(keys.Required("travel"), -PwmCheck.LongestTravel, PwmCheck.LongestTravel);
        var servo = new PwmServo(ReadChannel(keys, axis, named), minUs, maxUs, atMin, atMax);
        return PwmCheck.Problem(servo) is { } problem ? throw node.Error($"{axis.Name()} {problem}.") : servo;
    }

    private static (double, double) ReadPair(ISetting node, double min, double max) =>
        node.List() is [var first, var second]
        ? (first.Number(min, max), second.Number(min, max))
        : throw node.Error($"{node.Name} must be two numbers in brackets, one for each end of the servo's range.");

    /// <summary>In hexadecimal, as boards and <c>i2cdetect</c> give it, or in decimal.</summary>
    private static int ReadAddress(ISetting node)
    {
        const int First = 0x40, Last = 0x7F;
        var text = node.Text();
        bool IsTyped(int address) =>
            text.Equals($"0x{address:x2}", StringComparison.OrdinalIgnoreCase) || text == $"{address}";

        return Enumerable.Range(First, Last - First + 1).Where(IsTyped).ToList() is [var typed]
            ? typed
            : throw node.Error($"address must be from 0x{First:x2} to 0x{Last:x2}.");
    }
}
