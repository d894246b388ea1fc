using Rig.Models.Estimation.Assumptions;
using Rig.Models.Recordings;
using static Rig.Models.Diagnosing.SilenceCriteria;

namespace Rig.Models.Diagnosing;

/// <summary>
/// Finds the spans in which no spike was recorded, as between trials. The fibre is fitted without any of its pauses,
/// and the fit then says whether the motion could have caused them.
/// </summary>
internal static class Silences
{
    private const int Neighbours = 6;

    /// <summary>The index of the first spike after each such span, in order.</summary>
    public static List<int> Unobserved(SpikeTrain spikes, MotionTrack track)
    {
        var pauses = Pauses(spikes, track);
        if (!pauses.Exists(pause => pause.IsSudden))
        {
            return [];
        }

        var all = pauses.ConvertAll(pause => pause.Spike);
        var judge = new RepairJudge(new RateBins(Without(spikes, all), track), new Repair(Cause.None, track));
        if (judge.Given.Fit is not { } fit || judge.ResponseLogOdds(judge.Given) < Thresholds.RespondsLogOdds)
        {
            // A train that bursts has pauses of every length, so with no fit all of them must be long and sudden.
            return pauses.TrueForAll(pause => pause is { IsSudden: true, Seconds: > ShortestUnfittedS }) ? all : [];
        }

        // If the motion explains most of the sudden pauses, it has probably caused the others too.
        var sudden = pauses.FindAll(pause => pause.IsSudden);
        return 2 * sudden.Count(pause => ExpectedSps(pause) > ExpectedShare * pause.SlowerSps) > sudden.Count
            ? pauses.FindAll(pause => ExpectedSps(pause) * pause.Seconds > MissingSpikes)
                .ConvertAll(pause => pause.Spike)
            : [];

        double ExpectedSps(Pause pause)
        {
            const int Points = 16;
            var timesS = Enumerable.Range(0, Points)
                .Select(point => spikes.TimeS(pause.Spike - 1) + pause.Seconds * (point + 0.5) / Points);
            return fit.Model.RatesSps(track, [.. timesS]).Average();
        }
    }

    /// <summary>The same spikes, with a gap before each of the given indices.</summary>
    public static SpikeTrain Without(SpikeTrain spikes, List<int> afterGaps)
    {
        if (afterGaps is [])
        {
            return spikes;
        }

        var builder = new SpikeTrainBuilder();
        for (var i = 0; i < spikes.Count; i++)
        {
            builder.Add(spikes.TimeS(i), afterGap: !spikes.EndsInterval(i) || afterGaps.BinarySearch(i) >= 0);
        }

        return builder.Snapshot();
    }

    private static List<Pause> Pauses(SpikeTrain spikes, MotionTrack track)
    {
        List<Pause> pauses = [];
        var usualSps = spikes.Count / (spikes.TimeS(spikes.Count - 1) - spikes.TimeS(0));
        var end = Math.Min(spikes.IndexAtOrAfter(track.EndS), spikes.Count - Neighbours);
        for (var i = Math.Max(spikes.IndexAtOrAfter(track.StartS), Neighbours) + 1; i < end; i++)
        {
            if (Seconds(i) <= ShortestS || !spikes.EndsInterval(i))
            {
                continue;
            }

            var beforeSps = Neighbours / (spikes.TimeS(i - 1) - spikes.TimeS(i - 1 - Neighbours));
            var afterSps = Neighbours / (spikes.TimeS(i + Neighbours) - spikes.TimeS(i));
            if (Seconds(i) * Math.Max(beforeSps, afterSps) > MissingSpikes)
            {
                // A fibre that the motion silences slows down first.
                var longestS = Enumerable.Range(1, Neighbours).Max(by => Math.Max(Seconds(i - by), Seconds(i + by)));
                var slowerSps = Math.Min(beforeSps, afterSps);
                var isSudden = slowerSps > usualSps / 2 && Seconds(i) > TimesLonger * longestS;
                pauses.Add(new Pause(i, Seconds(i), slowerSps, isSudden));
            }
        }

        return pauses;

        double Seconds(int spike) => spikes.TimeS(spike) - spikes.TimeS(spike - 1);
    }

    /// <param name="Spike">The one that ends it.</param>
    /// <param name="SlowerSps">The lower of the rates just before it and just after.</param>
    private sealed record Pause(int Spike, double Seconds, double SlowerSps, bool IsSudden);
}
