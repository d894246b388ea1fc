using System.Numerics;
using Rig.Models.Geometry;

namespace Rig.Models.Responses;

/// <summary>The fundamental of a periodic vector: <see cref="Cos"/> · cos θ + <see cref="Sin"/> · sin θ.</summary>
internal readonly record struct VectorSine(Vec3 Cos, Vec3 Sin)
{
    /// <summary>The direction of the widest swing, signed so that its largest component is positive.</summary>
    public Vec3 Direction
    {
        get
        {
            var (sin, cos) = Math.SinCos(Math.Atan2(2 * Cos.Dot(Sin), Cos.Dot(Cos) - Sin.Dot(Sin)) / 2);
            return Senses.Positive(At(sin, cos).Normalized());
        }
    }

    public double Amplitude => Math.Sqrt(Cos.Dot(Cos) + Sin.Dot(Sin));

    /// <param name="cycle">Values at even steps of θ, from 0.</param>
    public static VectorSine Of(IReadOnlyList<Vec3> cycle)
    {
        Vec3 inPhase = default, quadrature = default;
        for (var i = 0; i < cycle.Count; i++)
        {
            var (sin, cos) = double.SinCosPi(2.0 * i / cycle.Count);
            inPhase += 2 * cos / cycle.Count * cycle[i];
            quadrature += 2 * sin / cycle.Count * cycle[i];
        }

        return new VectorSine(inPhase, quadrature);
    }

    public Vec3 At(double sin, double cos) => cos * Cos + sin * Sin;

    /// <summary>One component, as the z of Re(z · exp(iθ)).</summary>
    public Complex Along(Vec3 direction) => new(Cos.Dot(direction), -Sin.Dot(direction));
}
