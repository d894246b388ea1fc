using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Models.Estimation;

/// <summary>The frequency about which a stimulus has its power. It is exact for a steady sine.</summary>
internal static class MotionFrequency
{
    private const double LeastHz = 0.001, MostHz = 8;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Hz(Observations data)
    {
        var (sum, squares, passed) = (default(Vec3), 0.0, Vector256<float>.Zero);
        for (var i = 0; i < data.Count; i++)
        {
            ref readonly var stimulus = ref data.Middle(i);
            sum += stimulus.Now;
            squares += stimulus.Now.Dot(stimulus.Now);
            passed += stimulus.X * stimulus.X + stimulus.Y * stimulus.Y + stimulus.Z * stimulus.Z;
        }

        // A high-pass filter leaves half the power at its corner, so the one nearest to that says the most.
        var power = Math.Max(squares - sum.Dot(sum) / data.Count, 1e-30);
        var filter = Enumerable.Range(0, FilterBank.Filters).MinBy(each => Math.Abs(passed[each] / power - 0.5));
        var share = Math.Clamp(passed[filter] / power, 0.01, 0.99);
        return Math.Clamp(Math.Sqrt(share / (1 - share)) / (2 * Math.PI * FilterBank.TimeConstantsS[filter]), LeastHz, MostHz);
    }
}
