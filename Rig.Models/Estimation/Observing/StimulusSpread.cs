using Rig.Models.Estimation.Assumptions;
using Rig.Models.Geometry;
using Rig.Models.Numerics;
using Rig.Models.Recordings;

namespace Rig.Models.Estimation.Observing;

/// <summary>
/// How far a stimulus strayed from its mean, as RMS along its principal axes, in the unit of its <see cref="Sense"/>.
/// </summary>
/// <param name="Normal">The thinnest direction: the normal of the plane nearest to all the stimuli.</param>
internal sealed record StimulusSpread(Vec3 Mean, Vec3 Last, double Widest, double Thinnest, Vec3 Normal)
{
    /// <summary>An axis takes part in the motion if its spread is at least this share of the widest.</summary>
    private const double MainShare = 0.25;

    public bool IsStill => Widest < 2 * Noise;

    public bool IsPlanar => Thinnest < Noise;

    /// <summary>Less spread than this is no motion. The spread of another stimulus has its own.</summary>
    public double Noise { get; init; } = Thresholds.ForceNoiseG;

    public Vec3 WidestAxis { get; init; }

    public double Middle { get; init; }

    public bool IsLinear => Middle < Noise;

    /// <summary>The axis of a stimulus that moved along one line only.</summary>
    public Vec3? Line => IsLinear && !IsStill ? WidestAxis : null;

    public bool IsSmall => Widest < Thresholds.SmallTiltG;

    /// <summary>The principal axes, widest first.</summary>
    public Vec3[] Axes => [WidestAxis, Normal.Cross(WidestAxis), Normal];

    /// <summary>The one, two or three axes that take part in the motion.</summary>
    public Vec3[] MainAxes => Axes[..(Middle < MainShare * Widest ? 1 : Thinnest < MainShare * Widest ? 2 : 3)];

    /// <summary>The motion would drive a fibre of any direction.</summary>
    public bool IsAllRound => !IsPlanar && MainAxes.Length == 3;

    public static StimulusSpread Of(Observations data) => Of(data.Count, index => data.Middle(index).Now);

    public static StimulusSpread Of(int count, Func<int, Vec3> stimulus)
    {
        Vec3 sum = default;
        var moments = new SquareMatrix(3);
        for (var i = 0; i < count; i++)
        {
            var value = stimulus(i);
            sum += value;
            moments.AddOuter(1.0 / count, [value.X, value.Y, value.Z]);
        }

        var mean = 1.0 / count * sum;
        moments.AddOuter(-1, [mean.X, mean.Y, mean.Z]);
        for (var axis = 0; axis < 3; axis++)
        {
            moments[axis, axis] += 1e-10;
        }

        var (widest, normal) = (moments.LeadingAxis(), moments.Inverse().LeadingAxis());
        return new StimulusSpread(mean, stimulus(count - 1), Rms(moments, widest), Rms(moments, normal), normal)
        {
            WidestAxis = widest,
            Middle = Rms(moments, normal.Cross(widest)),
        };
    }

    /// <summary>The part of a direction that lies along the line, or in the plane, of most of the motion.</summary>
    public Vec3 MainPart(Vec3 direction) =>
        Middle < MainShare * Widest ? direction.Dot(WidestAxis) * WidestAxis
        : Thinnest < MainShare * Widest ? direction - direction.Dot(Normal) * Normal
        : direction;

    /// <summary>The image of a direction in the plane of the poses.</summary>
    public Vec3 Mirror(Vec3 vector) => vector - 2 * vector.Dot(Normal) * Normal;

    /// <summary>
    /// How far a stimulus lies outside the slab and the ball that hold the poses, or from the last pose if that is
    /// nearer.
    /// </summary>
    public double DistanceBeyond(Vec3 feltG)
    {
        const double Reach = 2.5;
        var offset = feltG - Mean;
        var outsideG = Math.Max(Math.Abs(offset.Dot(Normal)) - Reach * Thinnest, offset.Length - Reach * Widest);
        return Math.Max(0, Math.Min(outsideG, (feltG - Last).Length) - Thresholds.ForceNoiseG);
    }

    private static double Rms(SquareMatrix moments, Vec3 axis) =>
        Math.Sqrt(Math.Max(0, moments.Form(axis.ToArray(), axis.ToArray())));
}
