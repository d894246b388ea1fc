using Rig.Models.Estimation.Assumptions;
using Rig.Models.Estimation.Model;
using Rig.Models.Estimation.Noise;
using Rig.Models.Estimation.Solving;
using Rig.Models.Numerics;

namespace Rig.Models.Estimation.Averaging;

/// <summary>What the data say once every <see cref="Hypothesis"/> is weighed by its evidence.</summary>
/// <param name="Overall">Its covariance takes in how far the hypotheses disagree.</param>
/// <param name="Loose">
/// What the loosest form says alone, which borrows little from what fibres are usually like.
/// </param>
/// <param name="Best">The likeliest hypothesis.</param>
/// <param name="Wander">Under that hypothesis.</param>
/// <param name="StrayVariance">How far the residuals surely stray beyond their scatter, over long stretches.</param>
internal sealed record Posterior(
    Belief Overall, Belief Loose, Hypothesis Best, WanderPath Wander, double StrayVariance)
{
    /// <summary>A hypothesis with less of the evidence than this is left out.</summary>
    private const double NegligibleShare = 2e-4;

    /// <param name="forms">The loosest first.</param>
    public static Posterior Of(ScoreTally tally, FibrePrior[] forms)
    {
        var hypotheses = new Hypotheses(tally, forms);
        var all = hypotheses.All();
        var best = all.MaxBy(hypothesis => hypothesis.LogEvidence)!;
        return new Posterior(
            Average(tally.Model, hypotheses, all),
            Average(tally.Model, hypotheses, all.FindAll(hypothesis => ReferenceEquals(hypothesis.Form, forms[0]))),
            best,
            best.Noise.Slow.Smoothed(hypotheses.Blocks, best.Step),
            Stray(hypotheses, all, best));
    }

    /// <summary>The log probability of the data, whichever hypothesis holds.</summary>
    public static double LogEvidenceOf(ScoreTally tally, FibrePrior[] forms) =>
        LogSum(new Hypotheses(tally, forms).All());

    private static double LogSum(List<Hypothesis> all)
    {
        var best = all.Max(hypothesis => hypothesis.LogEvidence);
        return best + Math.Log(all.Sum(hypothesis => Math.Exp(hypothesis.LogEvidence - best)));
    }

    private static Belief Average(RateModel model, Hypotheses hypotheses, List<Hypothesis> all)
    {
        const int FewestBlocks = 8;
        var allowance = Cone.SmallSampleFactor(Math.Max(hypotheses.Blocks.Count, FewestBlocks));
        var logSum = LogSum(all);
        var kept = all.FindAll(hypothesis => !(hypothesis.LogEvidence - logSum < Math.Log(NegligibleShare)));
        logSum = LogSum(kept);
        var shares = kept.ConvertAll(hypothesis => Math.Exp(hypothesis.LogEvidence - logSum));
        var steadyShare = kept.Zip(shares).Sum(pair => pair.First.Noise.Slow == SlowNoise.None ? pair.Second : 0);
        allowance *=
            double.Lerp(Widenings.WanderAllowance, 1, Math.Min(1, steadyShare / Widenings.PlausiblySteadyShare));
        var step = LikeliestStep(kept, shares);
        var covariance = new SquareMatrix(Parameter.Count);
        foreach (var (hypothesis, share) in kept.Zip(shares))
        {
            covariance.Add(share * allowance, hypotheses.Covariance(hypothesis));
            covariance.AddOuter(share, [.. hypothesis.Step.Zip(step, (own, chosen) => own - chosen)]);
        }

        return new Belief(model.Moved(step), covariance);
    }

    /// <summary>
    /// Leans toward the likeliest form, since one form is true and a plain mean would lie between them. It still moves
    /// smoothly as evidence comes, which the likeliest form alone would not.
    /// </summary>
    private static double[] LikeliestStep(List<Hypothesis> hypotheses, List<double> shares)
    {
        var formShares = hypotheses.Zip(shares)
            .AggregateBy(pair => pair.First.Form, 0.0, (sum, pair) => sum + pair.Second)
            .ToDictionary();
        var weights = hypotheses
            .Zip(shares, (hypothesis, share) => share * Math.Pow(formShares[hypothesis.Form], 2))
            .ToList();
        var (step, total) = (new double[Parameter.Count], weights.Sum());
        foreach (var (hypothesis, weight) in hypotheses.Zip(weights))
        {
            SquareMatrix.AddScaled(step, weight / total, hypothesis.Step);
        }

        return step;
    }

    private static double Stray(Hypotheses hypotheses, List<Hypothesis> all, Hypothesis best)
    {
        var blocks = hypotheses.Blocks;
        var scatter = Math.Min(best.Noise.Scatter, Thresholds.CorrelatedScatter * hypotheses.IndependentScatter);
        var mayBeSteady = all.Exists(hypothesis =>
            hypothesis.Noise.Slow == SlowNoise.None
            && hypothesis.LogEvidence > best.LogEvidence - Thresholds.StrayLogOdds);
        if (blocks.Count == 0 || (mayBeSteady && scatter == best.Noise.Scatter))
        {
            return 0;
        }

        var chiSquare = blocks.Sum(block => block.Score * block.Score / block.Weight);
        return Math.Max(0, chiSquare - blocks.Count * scatter) / blocks.Sum(block => block.Weight);
    }
}
