using MathNet.Numerics.Distributions;
using Rig.Models.Geometry;

namespace Rig.Engine.Reproducing.Common;

internal static class Draws
{
    public static double Gaussian(this Random random) => Normal.Sample(random, 0, 1);

    public static double Between(this Random random, double low, double high) =>
        double.Lerp(low, high, random.NextDouble());

    public static Vec3 Direction(this Random random) =>
        new Vec3(random.Gaussian(), random.Gaussian(), random.Gaussian()).Normalized();

    /// <summary>
    /// Makes things on all cores, in order. Each has its own stream, so the seed still fixes them all.
    /// </summary>
    public static T[] Many<T>(this Random random, int count, Func<int, Random, T> make)
    {
        var streams = Enumerable.Range(0, count).Select(_ => new Random(random.Next())).ToArray();
        var made = new T[count];
        Parallel.For(0, count, i => made[i] = make(i, streams[i]));
        return made;
    }
}
