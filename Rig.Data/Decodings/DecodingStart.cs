using Rig.Data.Common;
using Rig.Models.Decoding;
using Rig.Models.Recordings;

namespace Rig.Data.Decodings;

/// <summary>The time that parts a recording into what is fitted and what is decoded.</summary>
internal static class DecodingStart
{
    private const double ShortestFitS = 1;

    /// <param name="askedS">Null for half way from the trace's start to the last spike, to the nearest second.</param>
    public static double At(double? askedS, IEnumerable<SpikeTrain> spikes, MotionTrack motion)
    {
        // If nothing overlaps the fault is in the clocks, of which the import has more to say.
        var overlapping = spikes.Where(train => train.IndexAtOrAfter(motion.EndS) > train.IndexAtOrAfter(motion.StartS))
            .ToList();
        if (overlapping.Count == 0)
        {
            return askedS ?? motion.EndS;
        }

        var lastS = overlapping.Max(train => train.TimeS(train.Count - 1));
        var fromS = askedS ?? Math.Round(Math.Min((motion.StartS + lastS) / 2, motion.EndS));
        var subject = askedS is null ? $"Half way, at {fromS} s," : $"--from {fromS}";
        if (HeadDecoder.FitsUntilS(fromS) < motion.StartS + ShortestFitS)
        {
            throw new BadInputException(
                $"{subject} leaves nothing to fit: the trace begins at {motion.StartS:0.###} s.");
        }

        return fromS < lastS
            ? fromS
            : throw new BadInputException($"{subject} leaves nothing to decode: the last spike is at {lastS:0.###} s.");
    }
}
