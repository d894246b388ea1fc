using Rig.Models.Geometry;
using Rig.Models.Numerics;

namespace Rig.Models.Estimation;

/// <summary>
/// How far what the otoliths felt strayed from its mean, as RMS along its widest and thinnest directions.
/// </summary>
/// <param name="Normal">The thinnest direction: the normal of the plane nearest to all the poses.</param>
public sealed record PoseSpread(Vec3 MeanG, Vec3 LastG, double WidestG, double ThinnestG, Vec3 Normal)
{
    /// <summary>About the noise of a 10-bit encoder, in g.</summary>
    private const double NoiseG = 0.003;

    /// <summary>The RMS spread of tilts of about 20°.</summary>
    private const double SmallG = 0.25;

    public bool IsStill => WidestG < 2 * Noise;

    public bool IsPlanar => ThinnestG < Noise;

    /// <summary>Less spread than this is no motion. The spread of another stimulus has its own.</summary>
    internal double Noise { get; init; } = NoiseG;

    internal Vec3 WidestAxis { get; init; }

    internal double MiddleG { get; init; }

    internal bool IsLinear => MiddleG < Noise;

    internal bool IsSmall => WidestG < SmallG;

    internal static PoseSpread Of(Observations data) => Of(data.Count, index => data.Middle(index).Now);

    public static PoseSpread Of(int count, Func<int, Vec3> feltG)
    {
        Vec3 sum = default;
        var moments = new SquareMatrix(3);
        for (var i = 0; i < count; i++)
        {
            var felt = feltG(i);
            sum += felt;
            moments.AddOuter(1.0 / count, [felt.X, felt.Y, felt.Z]);
        }

        var mean = 1.0 / count * sum;
        moments.AddOuter(-1, [mean.X, mean.Y, mean.Z]);
        for (var axis = 0; axis < 3; axis++)
        {
            moments[axis, axis] += 1e-10;
        }

        var (widest, normal) = (LeadingAxis(moments), LeadingAxis(moments.Inverse()));
        return new PoseSpread(mean, feltG(count - 1), Rms(moments, widest), Rms(moments, normal), normal)
        {
            WidestAxis = widest,
            MiddleG = Rms(moments, normal.Cross(widest)),
        };
    }

    /// <summary>The part of a direction that lies along the line, or in the plane, of most of the motion.</summary>
    internal Vec3 MainPart(Vec3 direction)
    {
        const double MainShare = 0.25;
        return MiddleG < MainShare * WidestG ? direction.Dot(WidestAxis) * WidestAxis
            : ThinnestG < MainShare * WidestG ? direction - direction.Dot(Normal) * Normal
            : direction;
    }

    /// <summary>The image of a direction in the plane of the poses.</summary>
    public Vec3 Mirror(Vec3 vector) => vector - 2 * vector.Dot(Normal) * Normal;

    /// <summary>
    /// How far a stimulus lies outside the slab and the ball that hold the poses, or from the last pose if that is
    /// nearer.
    /// </summary>
    public double DistanceBeyond(Vec3 feltG)
    {
        const double Reach = 2.5;
        var offset = feltG - MeanG;
        var outsideG = Math.Max(Math.Abs(offset.Dot(Normal)) - Reach * ThinnestG, offset.Length - Reach * WidestG);
        return Math.Max(0, Math.Min(outsideG, (feltG - LastG).Length) - NoiseG);
    }

    private static double Rms(SquareMatrix moments, Vec3 axis) =>
        Math.Sqrt(Math.Max(0, moments.Form(axis.ToArray(), axis.ToArray())));

    /// <summary>By power iteration, from a start that lies in no plane a protocol would use.</summary>
    private static Vec3 LeadingAxis(SquareMatrix m)
    {
        var x = new Vec3(m[0, 0], m[0, 1], m[0, 2]);
        var y = new Vec3(m[1, 0], m[1, 1], m[1, 2]);
        var z = new Vec3(m[2, 0], m[2, 1], m[2, 2]);
        var axis = new Vec3(0.43, 0.59, 0.71);
        for (var i = 0; i < 40; i++)
        {
            axis = new Vec3(x.Dot(axis), y.Dot(axis), z.Dot(axis)).Normalized();
        }

        return axis;
    }
}
