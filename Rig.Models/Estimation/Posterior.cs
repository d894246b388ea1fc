using Rig.Models.Numerics;

namespace Rig.Models.Estimation;

/// <summary>What the data say once every <see cref="Explanation"/> is weighed by its evidence.</summary>
/// <param name="Overall">Its covariance takes in how far the explanations disagree.</param>
/// <param name="Loose">
/// What the loosest form says alone, which borrows little from what fibres are usually like.
/// </param>
/// <param name="Best">The likeliest explanation.</param>
/// <param name="Wander">Under that explanation.</param>
/// <param name="StrayVariance">How far the residuals surely stray beyond their scatter, over long stretches.</param>
internal sealed record Posterior(
    Belief Overall, Belief Loose, Explanation Best, WanderPath Wander, double StrayVariance)
{
    /// <summary>An explanation with less of the evidence than this is left out.</summary>
    private const double NegligibleShare = 2e-4;

    /// <summary>Serial correlation can raise the blocks' scatter this many times. More is misfit.</summary>
    private const double CorrelatedScatter = 4;

    /// <summary>
    /// A real wander is only roughly of a kind that is tried, so once a steady rate is less likely than
    /// <see cref="PlausibleShare"/> the variance grows toward this many times.
    /// </summary>
    private const double WanderAllowance = 1.8;

    private const double PlausibleShare = 0.1;

    /// <summary>The log odds by which slow noise must beat none, to count as misfit.</summary>
    private const double SureLogOdds = 5;

    /// <param name="forms">The loosest first.</param>
    public static Posterior Of(ScoreTally tally, FibrePrior[] forms)
    {
        var explanations = new Explanations(tally, forms);
        var all = explanations.All();
        var best = all.MaxBy(explanation => explanation.LogEvidence)!;
        return new Posterior(
            Average(tally.Model, explanations, all),
            Average(tally.Model, explanations, all.FindAll(explanation => ReferenceEquals(explanation.Form, forms[0]))),
            best,
            new WanderPath(explanations.Blocks, best),
            Stray(explanations, all, best));
    }

    /// <summary>The log probability of the data, whichever explanation holds.</summary>
    public static double LogEvidenceOf(ScoreTally tally, FibrePrior[] forms) =>
        LogSum(new Explanations(tally, forms).All());

    private static double LogSum(List<Explanation> all)
    {
        var best = all.Max(explanation => explanation.LogEvidence);
        return best + Math.Log(all.Sum(explanation => Math.Exp(explanation.LogEvidence - best)));
    }

    private static Belief Average(FibreModel model, Explanations explanations, List<Explanation> all)
    {
        const int FewestBlocks = 8;
        var allowance = Cone.SmallSampleFactor(Math.Max(explanations.Blocks.Count, FewestBlocks));
        var logSum = LogSum(all);
        var kept = all.FindAll(explanation => !(explanation.LogEvidence - logSum < Math.Log(NegligibleShare)));
        logSum = LogSum(kept);
        var shares = kept.ConvertAll(explanation => Math.Exp(explanation.LogEvidence - logSum));
        var steadyShare = kept.Zip(shares).Sum(pair => pair.First.Noise.Slow == SlowNoise.None ? pair.Second : 0);
        allowance *= double.Lerp(WanderAllowance, 1, Math.Min(1, steadyShare / PlausibleShare));
        var step = LikeliestStep(kept, shares);
        var covariance = new SquareMatrix(Parameter.Count);
        foreach (var (explanation, share) in kept.Zip(shares))
        {
            covariance.Add(share * allowance, explanations.Covariance(explanation));
            covariance.AddOuter(share, [.. explanation.Step.Zip(step, (own, chosen) => own - chosen)]);
        }

        return new Belief(model.Moved(step), covariance);
    }

    /// <summary>
    /// Leans toward the likeliest form, since one form is true and a plain mean would lie between them. It still moves
    /// smoothly as evidence comes, which the likeliest form alone would not.
    /// </summary>
    private static double[] LikeliestStep(List<Explanation> explanations, List<double> shares)
    {
        var formShares = explanations.Zip(shares)
            .AggregateBy(pair => pair.First.Form, 0.0, (sum, pair) => sum + pair.Second)
            .ToDictionary();
        var weights = explanations
            .Zip(shares, (explanation, share) => share * Math.Pow(formShares[explanation.Form], 2))
            .ToList();
        var (step, total) = (new double[Parameter.Count], weights.Sum());
        foreach (var (explanation, weight) in explanations.Zip(weights))
        {
            SquareMatrix.AddScaled(step, weight / total, explanation.Step);
        }

        return step;
    }

    private static double Stray(Explanations explanations, List<Explanation> all, Explanation best)
    {
        var blocks = explanations.Blocks;
        var scatter = Math.Min(best.Noise.Scatter, CorrelatedScatter * explanations.IndependentScatter);
        var mayBeSteady = all.Exists(explanation =>
            explanation.Noise.Slow == SlowNoise.None && explanation.LogEvidence > best.LogEvidence - SureLogOdds);
        if (blocks.Count == 0 || (mayBeSteady && scatter == best.Noise.Scatter))
        {
            return 0;
        }

        var chiSquare = blocks.Sum(block => block.Score * block.Score / block.Weight);
        return Math.Max(0, chiSquare - blocks.Count * scatter) / blocks.Sum(block => block.Weight);
    }
}
