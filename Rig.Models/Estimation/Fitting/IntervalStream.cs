using Rig.Models.Estimation.Averaging;
using Rig.Models.Estimation.Model;
using Rig.Models.Estimation.Noise;
using Rig.Models.Estimation.Observing;
using Rig.Models.Estimation.Solving;
using Rig.Models.Recordings;

namespace Rig.Models.Estimation.Fitting;

/// <summary>Tallies more intervals than are held in memory, under noise that was learned from some of them.</summary>
internal sealed class IntervalStream(UnitRecording recording, SpikeRange[] ranges, IntervalNoise noise)
{
    /// <summary>A pass over more than this is shared between two cores.</summary>
    private const int SharedIntervals = 30_000;

    private const int ChunkIntervals = 256;
    private const int MostPasses = 4;

    /// <summary>
    /// A step that promises less than this is a few standard errors long, and the posterior can take it.
    /// </summary>
    private const double SettledGain = 30;

    /// <summary>The tally near the optimum, which Newton steps reach from the fit to fewer intervals.</summary>
    public ScoreTally Settled(RateModel start, FibrePrior prior)
    {
        var tally = Tally(start);
        var (step, gain) = Descend(tally);
        for (var pass = 1; pass < MostPasses && gain > SettledGain; pass++)
        {
            var next = Tally(tally.Model.Moved(step));
            var descent = Descend(next);
            if (!(descent.Gain < gain))
            {
                break;
            }

            (tally, step, gain) = (next, descent.Step, descent.Gain);
        }

        return tally;

        (double[] Step, double Gain) Descend(ScoreTally at)
        {
            var equations = prior.EquationsAt(at.Model);
            equations.Add(1, at.Equations);
            return equations.Descend();
        }
    }

    private ScoreTally Tally(RateModel model)
    {
        var size = Thinning.Size(ranges);
        if (ranges.Length > 1 || size <= SharedIntervals)
        {
            return Tally(model, ranges);
        }

        // A long recording is always halved, whatever the cores, so that its sums are the same on every machine.
        var middle = ranges[0].First + size / 2;
        var later = Task.Run(() => Tally(model, [ranges[0] with { First = middle }]));
        var tally = Tally(model, [ranges[0] with { End = middle }]);
        tally.Append(later.GetAwaiter().GetResult());
        return tally;
    }

    private ScoreTally Tally(RateModel model, SpikeRange[] part)
    {
        var tally = new ScoreTally(model, noise.Loss, ScoreTally.BlockSizeFor(Thinning.Size(ranges)));
        var reader = new IntervalReader(recording);
        var chunk = new Observations(ChunkIntervals, RateScale.Log);
        foreach (var range in part)
        {
            for (var next = range.First; next < range.End; chunk.Clear())
            {
                next = reader.Read(range with { First = next }, model.Sense, chunk);
                noise.Wander?.Discount(chunk);
                tally.Add(chunk, noise.Scatter);
            }
        }

        return tally;
    }
}
