using System.Numerics;
using System.Runtime.CompilerServices;
using Rig.Models.Recordings;
using static Rig.Models.Diagnosing.MainsCriteria;

namespace Rig.Models.Diagnosing;

/// <summary>
/// Spikes that keep one phase of the mains. A regular fibre may fire at 50 spikes/s too, but its phase slips within
/// seconds, because the errors of its intervals add up.
/// </summary>
/// <param name="Share">About how many of the spikes are locked.</param>
internal sealed record MainsLock(int Hz, double Share)
{
    private const double BlockS = 0.5;
    private const int FarBlocks = 10, MostBlocks = 240;

    public bool IsMost => Share > MostlyShare;

    /// <summary>Null if there is none. Hum may trigger once in a cycle, or twice.</summary>
    public static MainsLock? Of(SpikeTrain spikes) => spikes.Count == 0
        ? null
        : Of(spikes, 50, 1) ?? Of(spikes, 60, 1) ?? Of(spikes, 50, 2) ?? Of(spikes, 60, 2);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static MainsLock? Of(SpikeTrain spikes, int hz, int harmonic)
    {
        var firstS = spikes.TimeS(0);
        var blocks = (int)Math.Min(MostBlocks, (spikes.TimeS(spikes.Count - 1) - firstS) / BlockS);
        var (sums, counts) = (new Complex[blocks], new double[blocks]);
        for (var i = 0; i < spikes.Count && (spikes.TimeS(i) - firstS) / BlockS is var block && block < blocks; i++)
        {
            var (sin, cos) = double.SinCosPi(2 * harmonic * hz * (spikes.TimeS(i) - firstS));
            sums[(int)block] += new Complex(cos, sin);
            counts[(int)block]++;
        }

        var (near, far) = (Coherence(1), Coherence(FarBlocks));
        var isLocked = blocks > FarBlocks + 2
            && far.Mean.Magnitude > Math.Max(LeastShare * LeastShare, LastingShare * near.Mean.Magnitude)
            && far.Z > LeastZ && near.Z > LeastZ && near.Mean.Magnitude < ExactLock
            && Math.Abs(near.Mean.Phase) < 2 * Math.PI * harmonic * MostOffHz * BlockS;
        return isLocked ? new MainsLock(hz, Math.Sqrt(near.Mean.Magnitude)) : null;

        (Complex Mean, double Z) Coherence(int lag)
        {
            var (sum, pairs) = (Complex.Zero, 1e-9);
            for (var block = lag; block < blocks; block++)
            {
                sum += sums[block] * Complex.Conjugate(sums[block - lag]);
                pairs += counts[block] * counts[block - lag];
            }

            return (sum / pairs, sum.Magnitude / Math.Sqrt(pairs));
        }
    }
}
