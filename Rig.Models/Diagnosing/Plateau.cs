using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Models.Diagnosing;

/// <summary>Steps of a track in which an axis stays at its limit. The head may have stopped, or gone on.</summary>
/// <param name="Sign">1 at the upper limit, and -1 at the lower.</param>
/// <param name="SpeedIn">In degrees a step, on the way there; infinite if the trace starts there.</param>
/// <param name="SpeedOut">On the way back; infinite if the trace ends there.</param>
internal sealed record Plateau(int First, int End, int Sign, double SpeedIn, double SpeedOut)
{
    /// <summary>Plateaus that take less of the time than this could do no harm.</summary>
    public const double LeastTimeShare = 0.02;

    /// <param name="rangeDeg">The axis's range, made negative for its lower limit.</param>
    public static List<Plateau> At(MotionTrack track, Axis axis, double limitDeg, double rangeDeg)
    {
        // As shares of the range: how near the limit counts as flat, and how far a speed is measured over.
        const double Flat = 0.004, Slope = 0.04;
        List<Plateau> plateaus = [];
        for (var first = 0; first < track.Count; first++)
        {
            var end = first;
            while (end < track.Count && Depth(end) < Flat)
            {
                end++;
            }

            if (end > first)
            {
                // The peak of a sine is flat too, but the head comes to it slowly.
                var (speedIn, speedOut) = (Speed(first - 1, -1), Speed(end, 1));
                var missed = Math.Min(speedIn, speedOut) * (end - first - 1) / Math.Abs(rangeDeg);
                var isCut = missed is > 1.3 * Slope and < double.PositiveInfinity;
                plateaus.AddRange(isCut ? [new Plateau(first, end, Math.Sign(rangeDeg), speedIn, speedOut)] : []);
            }

            first = end;
        }

        return plateaus.Sum(each => each.End - each.First) > LeastTimeShare * track.Count ? plateaus : [];

        double Depth(int step) => (limitDeg - track.Samples[step].Pose[axis]) / rangeDeg;

        double Speed(int edge, int by)
        {
            var step = edge;
            while (step >= 0 && step < track.Count && !(Depth(step) > Depth(edge) + Slope))
            {
                step += by;
            }

            return step >= 0 && step < track.Count
                ? Math.Abs(rangeDeg * (Depth(step) - Depth(edge)) / (step - edge))
                : double.PositiveInfinity;
        }
    }

    /// <summary>
    /// Sets how far past the limit the head went. It may have slowed at once and turned back, as in a sine, or have
    /// kept its speed until it stopped some way beyond.
    /// </summary>
    /// <param name="mostDeg">Where it stopped; null if it turned back.</param>
    public void Continue(double[] beyondDeg, double? mostDeg)
    {
        const double Sharpness = 4;
        for (var step = First; step < End; step++)
        {
            var (going, coming) = (SpeedIn * (step - First + 0.5), SpeedOut * (End - step - 0.5));
            beyondDeg[step] = Sign * (mostDeg is { } most
                ? Math.Pow(Soft(going) + Soft(coming) + Soft(most), -1 / Sharpness)
                : 1 / (1 / going + 1 / coming));
        }

        static double Soft(double deg) => Math.Pow(deg, -Sharpness);
    }
}
