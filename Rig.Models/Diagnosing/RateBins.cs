using System.Runtime.CompilerServices;
using Rig.Models.Estimation.Observing;
using Rig.Models.Recordings;

namespace Rig.Models.Diagnosing;

/// <summary>A run of whole intervals, on the spikes' own clock.</summary>
/// <param name="Precision">One over the scatter that the nearby intervals lead one to expect of its root rate.</param>
internal readonly record struct RateBin(double FromS, double ToS, double Sps, double Precision)
{
    public double MiddleS => (FromS + ToS) / 2;
}

/// <summary>
/// A unit's mean rate in bins. Every repair is fitted to the same bins, so that their evidence can be compared.
/// </summary>
internal sealed class RateBins
{
    private const int UsualBins = 200, MostBins = 900;

    /// <summary>A long recording is judged on stretches of so many bins, spread over its motion.</summary>
    private const int StretchBins = 75;

    /// <summary>A bin spans at most this much of a cycle of the motion.</summary>
    private const double MostCycles = 0.17;

    private readonly SpikeTrain _spikes;

    public RateBins(SpikeTrain spikes, MotionTrack track)
    {
        _spikes = spikes;
        var traceS = track.EndS - track.StartS;
        var (first, last) = HeldSpikes();
        (FirstS, LastS) = (spikes.TimeS(first), spikes.TimeS(last));
        MotionHz = Math.Max(Hz(track, Sense.Force), Hz(track, Sense.Turn));
        BinS = Math.Max(MotionTrack.StepS, Math.Min(Math.Min(traceS, HeldS) / UsualBins, MostCycles / MotionHz));

        List<(int First, int Last)> runs = [];
        last = Math.Min(last, spikes.IndexAtOrAfter(track.EndS + traceS));
        first = Math.Max(first, spikes.IndexAtOrAfter(track.StartS - traceS));
        for (var spike = first + 1; spike <= last; spike++)
        {
            var spanS = spikes.TimeS(spike) - spikes.TimeS(first);
            if (!spikes.EndsInterval(spike))
            {
                first = spike;
            }
            else if (spanS >= (spike - first > 1 ? BinS : 2 * BinS))
            {
                runs.Add((first, spike));
                first = spike;
            }
        }

        All = (runs.Count > MostBins ? Thinned(runs, track) : runs).ConvertAll(Bin).ToArray();

        // A rate that quick motion cuts off at zero does not follow a bin's mean stimulus.
        var isCutOff = MotionHz > 0.3 && Array.Exists(All, bin => bin.ToS - bin.FromS > 2 * BinS);
        PieceS = isCutOff ? BinS / 4 : BinS;
    }

    public RateBin[] All { get; }

    /// <summary>The usual length of a bin.</summary>
    public double BinS { get; }

    /// <summary>The rate is predicted for pieces of a bin that are this long.</summary>
    public double PieceS { get; }

    public double MotionHz { get; }

    /// <summary>When the fibre was first held. The stray spikes before it was found do not count.</summary>
    public double FirstS { get; }

    public double LastS { get; }

    public double HeldS => LastS - FirstS;

    /// <summary>The bins in which the pose is known under a repair.</summary>
    public bool[] CoveredBy(Repair repair)
    {
        var covered = new bool[All.Length];
        for (var i = 0; i < All.Length; i++)
        {
            covered[i] = IsKnown(All[i].FromS) && IsKnown(All[i].MiddleS) && IsKnown(All[i].ToS)
                && !repair.Skips(All[i].FromS, All[i].ToS);
        }

        return covered;

        bool IsKnown(double spikeS) => repair.Track.IndexAt(repair.ToTrace(spikeS)) is >= 0 and var index
            && index < repair.Track.Count && repair.Track.Samples.TiltAt(index).IsKnown;
    }

    private static double Hz(MotionTrack track, Sense sense)
    {
        const int Points = 600, Quickest = 2, Spared = 15;
        const double LeastG = 1e-4, LeastDegPerS = 3;
        var reader = new StimulusReader(track, sense);
        var (stimuli, quickness, count) = (new FilterBank[Points], new double[Points], 0);
        for (var i = 0; i < Points; i++)
        {
            // Uneven times cannot keep step with a sine.
            var timeS = double.Lerp(track.StartS, track.EndS, (i + i * 0.618 % 1) / Points);
            if (reader.TryRead(timeS, out stimuli[count]))
            {
                quickness[count] = stimuli[count++].Output(Quickest).Length;
            }
        }

        // One jump in the trace would outweigh all its motion.
        double[] sorted = [.. quickness];
        Array.Sort(sorted);
        var points = new Observations(Points, RateScale.Root);
        for (var i = 0; i < count; i++)
        {
            if (quickness[i] <= 3 * sorted[^Spared])
            {
                points.Add(0, 0, 0, [stimuli[i]]);
            }
        }

        // A steady turn varies only by the encoder's noise, which is not its frequency.
        var least = sense == Sense.Force ? LeastG : LeastDegPerS / FilterBank.TurnDegPerS;
        return points.Count == 0 || StimulusSpread.Of(points).Widest < least ? 0 : MotionFrequency.Hz(points);
    }

    private (int First, int Last) HeldSpikes()
    {
        const int Burst = 12, Sampled = 200;
        const double TimesSlower = 4;
        var (first, last) = (0, _spikes.Count - 1 - Burst);
        var burstsS = new double[Sampled];
        for (var i = 0; i < Sampled; i++)
        {
            burstsS[i] = BurstS((int)((long)i * last / Sampled));
        }

        Array.Sort(burstsS);
        while (BurstS(first) > TimesSlower * burstsS[Sampled / 2])
        {
            first++;
        }

        while (BurstS(last) > TimesSlower * burstsS[Sampled / 2])
        {
            last--;
        }

        // The outermost burst may reach a few strays, unless the train begins or ends with it.
        return (first == 0 ? 0 : first + Burst, last + Burst + 1 == _spikes.Count ? last + Burst : last);

        double BurstS(int i) => _spikes.TimeS(i + Burst) - _spikes.TimeS(i);
    }

    private List<(int First, int Last)> Thinned(List<(int First, int Last)> runs, MotionTrack track)
    {
        const double StillG = 0.03, StillDegPerS = 4;
        const int Kept = MostBins / StretchBins;
        var stretches = runs.Chunk(StretchBins).ToList();
        var moving = stretches.FindAll(stretch =>
        {
            var samples = Array.ConvertAll(stretch, run => track.InDetailAt(_spikes.TimeS(run.First)));
            return Array.Exists(samples, sample =>
                (sample.FeltG - samples[0].FeltG).Length > StillG || sample.TurnDegPerS.Length > StillDegPerS);
        });
        stretches = moving.Count > 1 ? moving : stretches;
        return [.. Enumerable.Range(0, Kept).Select(i => i * (stretches.Count - 1) / (Kept - 1)).Distinct()
            .SelectMany(i => stretches[i])];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private RateBin Bin((int First, int Last) run)
    {
        const int Neighbours = 20;

        // No model follows a rate more closely than this.
        const double LeastSps = 0.3;
        double changes = 0, count = 0, seconds = 0;
        for (var i = Math.Max(2, run.First - Neighbours); i < Math.Min(_spikes.Count, run.Last + Neighbours); i++)
        {
            if (_spikes.EndsInterval(i) && _spikes.EndsInterval(i - 1))
            {
                var (earlierS, laterS) =
                    (_spikes.TimeS(i - 1) - _spikes.TimeS(i - 2), _spikes.TimeS(i) - _spikes.TimeS(i - 1));
                changes += Math.Pow((laterS - earlierS) / (laterS + earlierS + 1e-9), 2);
                (count, seconds) = (count + 1, seconds + Math.Min(laterS, 2 * BinS));
            }
        }

        var (fromS, toS) = (_spikes.TimeS(run.First), _spikes.TimeS(run.Last));
        var sps = (run.Last - run.First) / (toS - fromS);

        // The scatter comes from the nearby rate, so that a bin that is low by chance gets no extra weight.
        var nearSps = count > 0 ? count / seconds : sps;
        var sdSps = Math.Sqrt(2 * changes / Math.Max(count, 1) * nearSps / (toS - fromS) + LeastSps * LeastSps);
        var precision = (nearSps + Observations.SoftSps) / sdSps;

        // One silence must not decide between repairs, so it may miss by a good part of the rate around it.
        var isSilence = toS - fromS > 2 * BinS && sps < nearSps / 3;
        return new RateBin(fromS, toS, sps, isSilence ? 4 / Math.Log(1 + nearSps / Observations.SoftSps) : precision);
    }
}
