using System.Globalization;
using System.Text.RegularExpressions;
using Rig.Models.Geometry;

namespace Rig.Tests.Engine.Benches;

/// <summary>
/// The axes of a random test's rig, which depend on its seed. Steps are written for pitch and roll, and a third axis
/// copies what pitch does.
/// </summary>
internal sealed partial class DrawnAxes(int seed)
{
    private const double MetresPerDeg = 0.005;

    /// <summary>Half of all seeds have a third axis. The others have pitch and roll alone.</summary>
    public Axis? Third { get; } = (seed % 8) switch
    {
        0 or 2 or 6 => Axis.Yaw,
        4 => Axis.Sled,
        _ => null,
    };

    /// <summary>The axis to which mishaps happen.</summary>
    public Axis Victim => Third ?? Axis.Pitch;

    /// <summary>How far the furthest axis is from zero, with the sled's travel counted in degrees.</summary>
    public static double SizeDeg(Pose pose) => AxisSet.Every.Max(axis => Math.Abs(pose[axis]) / Scale(axis));

    public static double Scale(Axis axis) => axis.Turns() ? 1 : MetresPerDeg;

    /// <summary>The <c>axes</c> and <c>safety</c> of a rig file, with as much travel on each axis.</summary>
    public string Settings(double travelDeg)
    {
        var limits = AxisSet.Gimbal.With(Victim).Select(axis =>
            $"{axis.Name()}: {{min: {-travelDeg * Scale(axis)}, max: {travelDeg * Scale(axis)}}}");
        return $"axes: {{{string.Join(", ", limits)}}}\nsafety: {{sled_following_error: {3 * MetresPerDeg}}}\n";
    }

    public string Extend(string steps) => Third is not { } third ? steps : Pitch().Replace(steps, pitch =>
    {
        var deg = double.Parse(pitch.Groups[1].Value, CultureInfo.InvariantCulture);
        return $"{pitch.Value}, {third.Name()}: {deg * Scale(third)}";
    });

    public override string ToString() => AxisSet.Gimbal.With(Victim).ToString();

    [GeneratedRegex(@"pitch: (-?[\d.]+)")]
    private static partial Regex Pitch();
}
