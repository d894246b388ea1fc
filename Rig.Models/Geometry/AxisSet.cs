using System.Collections;
using System.Collections.Immutable;
using System.Numerics;

namespace Rig.Models.Geometry;

/// <summary>Some of the axes, such as those of one rig. They are always listed as pitch, roll, sled, yaw.</summary>
internal readonly record struct AxisSet : IReadOnlyList<Axis>
{
    private const int AxisCount = 4;

    /// <summary>The list for each value of the bits, so that looping over a set allocates nothing.</summary>
    private static readonly ImmutableArray<Axis>[] Lists =
    [
        .. Enumerable.Range(0, 1 << AxisCount)
            .Select(bits => Enum.GetValues<Axis>().Where(axis => (bits & Bit(axis)) != 0).ToImmutableArray()),
    ];

    private readonly int _bits;

    private AxisSet(int bits) => _bits = bits;

    public static AxisSet Every => new((1 << AxisCount) - 1);

    /// <summary>Pitch and roll: the axes that turn the head against gravity.</summary>
    public static AxisSet Gimbal => new(Bit(Axis.Pitch) | Bit(Axis.Roll));

    /// <summary>The axes of this set that are measured in degrees.</summary>
    public AxisSet Turning => new(_bits & ~Bit(Axis.Sled));

    /// <summary>The axes of this set that turn the head against gravity.</summary>
    public AxisSet Tilting => new(_bits & Gimbal._bits);

    public int Count => Lists[_bits].Length;

    public ReadOnlySpan<Axis> Span => Lists[_bits].AsSpan();

    public string[] Names => [.. this.Select(axis => axis.Name())];

    public Axis this[int index] => Lists[_bits][index];

    public static AxisSet operator |(AxisSet a, AxisSet b) => new(a._bits | b._bits);

    public static AxisSet operator -(AxisSet a, AxisSet b) => new(a._bits & ~b._bits);

    public static AxisSet Of(params IEnumerable<Axis> axes) => new(axes.Aggregate(0, (bits, axis) => bits | Bit(axis)));

    public static AxisSet Where(Func<Axis, bool> isIn) => Of(Every.Where(isIn));

    public AxisSet With(Axis axis, bool isIn = true) => new(isIn ? _bits | Bit(axis) : _bits & ~Bit(axis));

    public bool Contains(Axis axis) => (_bits & Bit(axis)) != 0;

    /// <summary>
    /// The number of the motor, servo or analog input that an axis takes unless a rig file says otherwise. Pitch has 0,
    /// roll has 1 and the sled has 2. Yaw has 2 if there is no sled, and otherwise the first number that is free.
    /// </summary>
    public int SlotOf(Axis axis) => axis != Axis.Yaw ? (int)axis
        : !Contains(Axis.Sled) ? (int)Axis.Sled
        : BitOperations.TrailingZeroCount(~With(Axis.Yaw, false)._bits);

    /// <summary>The axis that takes a slot, or that would take it if the rig had the axis.</summary>
    public Axis InSlot(int slot) => Contains(Axis.Yaw) && SlotOf(Axis.Yaw) == slot ? Axis.Yaw : (Axis)slot;

    public override string ToString() => string.Join(", ", Names);

    public ImmutableArray<Axis>.Enumerator GetEnumerator() => Lists[_bits].GetEnumerator();

    IEnumerator<Axis> IEnumerable<Axis>.GetEnumerator() => Lists[_bits].AsEnumerable().GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => Lists[_bits].AsEnumerable().GetEnumerator();

    private static int Bit(Axis axis) => 1 << (int)axis;
}
