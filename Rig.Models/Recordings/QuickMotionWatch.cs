using System.Runtime.CompilerServices;
using Rig.Models.Geometry;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;
using Vector256 = System.Runtime.Intrinsics.Vector256;

namespace Rig.Models.Recordings;

/// <summary>
/// Says when the dials have motion that smoothing would lose, which is any above about 1.5 Hz. It must stand clear of
/// the encoder's noise and its counts, and be more than a trifle beside the slower motion.
/// </summary>
internal sealed class QuickMotionWatch(FineSignal dials, double detailContrast)
{
    private const double ForgottenPerStep = 0.05;

    /// <summary>How far above the noise each must stand. The detail's band is narrow, so it varies more.</summary>
    private const double DetailRatio = 4, RippleRatio = 2.5;

    /// <summary>Rounding to counts has a variance of a twelfth of a count squared, all perhaps in one band.</summary>
    private const double CountsSquared = 1.5 / 12;

    /// <summary>The power that smoothing takes from a sine of 1.6 Hz, over that of the sine's speed.</summary>
    private const double LeastDetailS2 = 5e-5;

    /// <summary>The same for a ripple of about 10 Hz that has a tenth of the slow motion's speed.</summary>
    private const double LeastRippleS2 = 3e-6;

    /// <summary>A trace that is sampled more slowly holds no quick motion.</summary>
    private const double SlowestSampleS = 0.045;

    private Lanes _detailPower;
    private Lanes _ripplePower;
    private Lanes _speedPower;

    /// <param name="detail">What the sharp smoothing keeps and the quiet one loses, from 1.5 to about 6 Hz.</param>
    /// <param name="ripple">What even the sharp smoothing loses.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool IsQuick(Pose detail, Pose ripple, Pose velocity)
    {
        Follow(ref _detailPower, detail);
        Follow(ref _ripplePower, ripple);
        Follow(ref _speedPower, velocity);
        var speed = Vector256.MaxNative(_speedPower, velocity.ToLanes() * velocity.ToLanes());
        var noise = dials.NoiseVariance / FineSignal.CellsPerStep;
        var counts = CountsSquared * dials.Resolution * dials.Resolution;
        var leastDetail = Largest(DetailRatio * detailContrast * noise, counts, LeastDetailS2 * speed);
        var leastRipple = Largest(RippleRatio * noise, counts, LeastRippleS2 * speed);
        return dials.SampleS < SlowestSampleS
            && (Vector256.GreaterThanAny(_detailPower, leastDetail)
                || Vector256.GreaterThanAny(_ripplePower, leastRipple));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Largest(Lanes a, Lanes b, Lanes c) => Vector256.MaxNative(a, Vector256.MaxNative(b, c));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Follow(ref Lanes power, Pose value) => power +=
        ForgottenPerStep * (value.ToLanes() * value.ToLanes() + Vector256.Create(AdaptiveFilter.LeastPower) - power);
}
