using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;
using Rig.Models.Geometry;

namespace Rig.Simulation;

/// <summary>
/// Each source of noise draws from its own stream, so that changing one leaves the others as they were.
/// </summary>
internal static class RandomStreams
{
    public static Random For(int seed, string purpose)
    {
        // FNV-1a, because string.GetHashCode differs from one process to the next.
        var hash = 2166136261u;
        foreach (var letter in $"{purpose}:{seed}")
        {
            hash = (hash ^ letter) * 16777619u;
        }

        return new Xoshiro256StarStar((int)hash, threadSafe: false);
    }

    public static double NextGaussian(this Random random) => Normal.Sample(random, 0, 1);

    /// <summary>With mean 1.</summary>
    public static double NextExponential(this Random random) => -Math.Log(1 - random.NextDouble());

    public static double NextBetween(this Random random, double low, double high) =>
        low + (high - low) * random.NextDouble();

    /// <summary>Uniform on the sphere.</summary>
    public static Vec3 NextDirection(this Random random) =>
        new Vec3(random.NextGaussian(), random.NextGaussian(), random.NextGaussian()).Normalized();
}
