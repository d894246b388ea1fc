using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Models.Responses;

/// <summary>Finds where the head keeps turning back, as in noise and natural movement but not in sweeps.</summary>
internal static class RestlessMotion
{
    private const double BlockS = 0.25;

    /// <summary>This divides no usual period, so no quick sine is always sampled at one phase.</summary>
    private const double SampleS = 0.0137;

    /// <summary>Force is judged by its change over this time, which misses no sine below 20 Hz.</summary>
    private const double ForceLagS = 0.04;

    /// <summary>
    /// Motion must be this many times the least stimulus, and this many times the trace's noise below
    /// <see cref="NoiseHz"/>.
    /// </summary>
    private const double Clearance = 3, NoiseHz = 3;

    private const int FewestReversals = 12;
    private const double LongestSwingS = 5;

    /// <param name="longestLullS">A longer time without motion ends a span.</param>
    public static IEnumerable<(double FromS, double ToS)> Find(
        MotionTrack motion, double fromS, double toS, double longestLullS)
    {
        var (startS, endS) = (double.NaN, double.NegativeInfinity);
        Swings[] senses = [new(motion, Sense.Turn), new(motion, Sense.Force)];
        (fromS, toS) = (Math.Max(fromS, motion.StartS), Math.Min(toS, motion.EndS));
        for (var blockS = fromS; !double.IsNaN(startS) || blockS < toS; blockS += BlockS)
        {
            var blockEndS = Math.Min(blockS + BlockS, toS);
            if (senses[0].Moves(blockS, blockEndS) | senses[1].Moves(blockS, blockEndS))
            {
                (startS, endS) = (double.IsNaN(startS) ? blockS : startS, blockEndS);
            }
            else if (!double.IsNaN(startS) && blockS - endS >= longestLullS)
            {
                var reversals = Math.Max(senses[0].TakeReversals(), senses[1].TakeReversals());
                if (reversals >= Math.Max(FewestReversals, (endS - startS) / LongestSwingS))
                {
                    yield return (startS, endS);
                }

                startS = double.NaN;
            }
        }
    }

    /// <summary>The times at which a sense turns back, where it swings by more than a share of a given sine.</summary>
    /// <param name="peak">In deg/s or g.</param>
    public static IEnumerable<double> ReversalsS(
        MotionTrack motion, Sense sense, double fromS, double toS, double peak, double hz)
    {
        var floor = sense == Sense.Turn ? peak : 2 * peak * Math.Abs(double.SinPi(hz * ForceLagS));
        var swings = new Swings(motion, sense, floor);
        for (var timeS = Math.Max(fromS, motion.StartS); timeS < Math.Min(toS, motion.EndS); timeS += SampleS)
        {
            if (swings.Moves(timeS, timeS + SampleS / 2) && swings.TakeReversals() > 0)
            {
                yield return timeS;
            }
        }
    }

    /// <summary>Follows one sense through time, and counts how often it turns back.</summary>
    private sealed class Swings(MotionTrack motion, Sense sense, double floor = 0)
    {
        private Vec3 _heading;
        private int _reversals;
        private double _least;
        private double _leastUntilS = double.NegativeInfinity;

        public bool Moves(double fromS, double toS)
        {
            if (fromS > _leastUntilS)
            {
                var noise = Senses.HeadAxes.Sum(axis => sense.NoiseAlong(axis, NoiseHz / 1.7, motion, fromS + 2));
                var smallest = (sense == Sense.Turn ? Clearance : 1) * sense.LeastStimulus();
                _least = Math.Max(Clearance * Math.Sqrt(NoiseHz * noise), Math.Max(smallest, floor));
                _leastUntilS = fromS + 2;
            }

            var (power, count, reversals, heading) = (0.0, 0, 0, _heading);
            for (var timeS = fromS; timeS < toS; timeS += SampleS, count++)
            {
                var value = ValueAt(timeS);
                var squared = value.Dot(value);
                power += double.IsNaN(squared) ? 0 : squared;
                if (squared > _least * _least && value.Dot(heading) <= 0)
                {
                    (heading, reversals) = (value, reversals + 1);
                }
            }

            var moves = power > count * _least * _least;
            (_heading, _reversals) = moves ? (heading, _reversals + reversals) : (_heading, _reversals);
            return moves;
        }

        public int TakeReversals()
        {
            (var reversals, _reversals) = (_reversals, 0);
            return reversals;
        }

        private Vec3 ValueAt(double timeS) => sense == Sense.Turn
            ? motion.InDetailAt(timeS).TurnDegPerS
            : motion.InDetailAt(timeS).FeltG - motion.InDetailAt(timeS - ForceLagS).FeltG;
    }
}
