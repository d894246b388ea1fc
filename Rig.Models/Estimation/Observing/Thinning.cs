using Rig.Models.Recordings;

namespace Rig.Models.Estimation.Observing;

/// <summary>
/// Picks blocks of intervals to stand for a long recording, at a cost that does not grow with it. Half are spread
/// evenly and half follow the motion, so that a short sweep is not lost in an hour of rest.
/// </summary>
internal static class Thinning
{
    private const int BlockSize = 32;
    private const int MaxCells = 2048;
    private const double EncoderNoiseG = 0.01;

    /// <summary>A cell of quick motion counts as much as one in which the head tilts by about 10°.</summary>
    private const double QuickMotionG = 0.2;

    private const double GoldenRatio = 0.6180339887498949;

    public static int Size(SpikeRange[] ranges)
    {
        var size = 0;
        foreach (var range in ranges)
        {
            size += range.End - range.First;
        }

        return size;
    }

    public static SpikeRange[] Select(UnitRecording recording, IntervalReader reader, SpikeRange all, int maxIntervals)
    {
        var count = all.End - all.First;
        if (count <= maxIntervals)
        {
            return [all];
        }

        var weights = CellWeights(recording, reader, all, out var totalWeight);
        var blocks = new SpikeRange[Math.Max(1, maxIntervals / BlockSize)];
        var (cell, before, end) = (0, 0.0, all.First);
        for (var block = 0; block < blocks.Length; block++)
        {
            // An irrational offset within each stratum, so that the blocks cannot keep step with a repeating protocol.
            var target = (block + (block + 1) * GoldenRatio % 1) / blocks.Length * totalWeight;
            while (cell < weights.Length - 1 && before + weights[cell] <= target)
            {
                before += weights[cell++];
            }

            var within = weights[cell] > 0 ? (target - before) / weights[cell] : 0;
            var wanted = all.First + (int)((cell + within) / weights.Length * count);
            var first = Math.Max(end, Math.Min(wanted, all.End - (blocks.Length - block) * BlockSize));
            end = Math.Min(first + BlockSize, all.End);
            blocks[block] = new SpikeRange(first, end);
        }

        return blocks;
    }

    private static double[] CellWeights(
        UnitRecording recording, IntervalReader reader, SpikeRange all, out double totalWeight)
    {
        const double Unusable = -1;
        var count = all.End - all.First;
        var weights = new double[Math.Clamp(count / BlockSize, 1, MaxCells)];
        var (usable, travelG) = (0, 0.0);
        for (var cell = 0; cell < weights.Length; cell++)
        {
            var fromS = recording.Spikes.TimeS(all.First + (int)((long)cell * count / weights.Length));
            var toS = recording.Spikes.TimeS(all.First + (int)((cell + 1L) * count / weights.Length) - 1);
            var (from, to) = (recording.Motion.At(fromS), recording.Motion.At(toS));
            var isUsable = (from.IsKnown && !reader.IsLeftOut(fromS, fromS))
                || (to.IsKnown && !reader.IsLeftOut(toS, toS));

            // A turn about the vertical leaves the force as it was, and quick motion comes back within a cell.
            var movedG = recording.Motion.HasQuickMotion(fromS, fromS)
                ? QuickMotionG
                : Math.Max((to.FeltG - from.FeltG).Length, Math.Abs(to.Pose.YawDeg - from.Pose.YawDeg) * Math.PI / 180);
            weights[cell] = Unusable;
            if (isUsable)
            {
                weights[cell] = movedG > EncoderNoiseG ? movedG : 0;
                travelG += weights[cell];
                usable++;
            }
        }

        totalWeight = 0;
        for (var cell = 0; cell < weights.Length; cell++)
        {
            weights[cell] = weights[cell] == Unusable ? 0 : 1.0 / usable + weights[cell] / (travelG + EncoderNoiseG);
            totalWeight += weights[cell];
        }

        return weights;
    }
}
