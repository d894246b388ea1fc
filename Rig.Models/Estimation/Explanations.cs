using Rig.Models.Numerics;

namespace Rig.Models.Estimation;

/// <summary>Some slow noise, with the white scatter that goes with it.</summary>
/// <param name="Share">Its prior probability.</param>
/// <param name="Equations">Of the blocks under it, for a scatter of 1.</param>
/// <param name="Scatter">The blocks' white variance, over what their weights claim.</param>
internal sealed record BlockNoise(
    SlowNoise Slow, double Share, NormalEquations Equations, double LogDeterminant, double Scatter);

/// <summary>One form of fibre under one kind of noise, fitted by a linear step from the tallied model.</summary>
/// <param name="LogEvidence">The log of its prior probability times that of the data.</param>
internal sealed record Explanation(FibrePrior Form, BlockNoise Noise, double[] Step, double LogEvidence);

/// <summary>Tries every form of fibre under every kind of noise that the data leave open.</summary>
internal sealed class Explanations
{
    /// <summary>The prior probability that the rate does not wander.</summary>
    private const double SteadyShare = 0.5;

    /// <summary>The same of each size of each <see cref="MemoryShares"/>.</summary>
    private const double WanderingShare = 0.02;

    /// <summary>
    /// The least wander tried, as a share of what white noise adds to a mean over the wander's memory.
    /// </summary>
    private const double LeastWander = 0.15;

    /// <summary>A walk or a drift shows only the part of its variance that builds up within the recording.</summary>
    private const double SeenShare = 0.02;

    private const double WanderStep = 3;
    private const int WanderSizes = 20;

    /// <summary>Noise whose log evidence is this far behind the best is not tried with every form.</summary>
    private const double Hopeless = 12;

    /// <summary>Single intervals say what the scatter is with the weight of this many blocks.</summary>
    private const double IntervalsWorthBlocks = 15;

    private readonly FibrePrior[] _forms;
    private readonly NormalEquations[] _formEquations;
    private readonly NormalEquations _withinBlocks = new();
    private readonly double _priorBlocks;

    // Hundreds of explanations are worked out in these.
    private readonly NormalEquations _sum = new();
    private readonly Cholesky _curvature = new(Parameter.Count);

    /// <param name="forms">The loosest first.</param>
    public Explanations(ScoreTally tally, FibrePrior[] forms)
    {
        _forms = forms;
        Blocks = tally.Blocks.FindAll(block => block.IsUsable);
        _formEquations = Array.ConvertAll(forms, form => form.EquationsAt(tally.Model));
        IndependentScatter = Blocks.Sum(block => block.SquaredScore) / (Blocks.Sum(block => block.Weight) + 1e-300);
        if (tally.Count > tally.Blocks.Count)
        {
            _priorBlocks = IntervalsWorthBlocks;
            var doubt = Math.Max(1, NeighbourScatter());
            _withinBlocks.Add(1 / doubt, tally.Equations);
            _withinBlocks.Add(-1 / doubt, SlowNoise.None.Whiten(Blocks).Equations);
            _withinBlocks.Loss = 0;
        }
    }

    public List<ScoreBlock> Blocks { get; }

    /// <summary>The scatter that the blocks would have if their observations were independent.</summary>
    public double IndependentScatter { get; }

    /// <summary>Memories as shares of the recording. Three recordings is as good as a random walk.</summary>
    private static ReadOnlySpan<double> MemoryShares => [1 / 150.0, 1 / 30.0, 1 / 6.0, 3, double.PositiveInfinity];

    public List<Explanation> All()
    {
        List<Explanation> trials = [Try(SlowNoise.None, SteadyShare)];
        var durationS = Blocks.Sum(block => block.DurationS);
        var weight = Blocks.Sum(block => block.Weight);
        foreach (var share in Blocks.Count > 1 ? MemoryShares : [])
        {
            var memoryS = share * durationS;
            var variance = LeastWander / (weight * (share < 1 ? share : SeenShare));
            var best = double.NegativeInfinity;
            for (var size = 0; size < WanderSizes; size++, variance *= WanderStep)
            {
                trials.Add(Try(new SlowNoise(memoryS, variance), WanderingShare));
                best = Math.Max(best, trials[^1].LogEvidence);
                if (!(trials[^1].LogEvidence > best - Hopeless / 2))
                {
                    break;
                }
            }
        }

        var leading = trials.Max(trial => trial.LogEvidence);
        return [.. trials
            .Where(trial => !(trial.LogEvidence < leading - Hopeless))
            .SelectMany(trial => Enumerable.Range(0, _forms.Length).Select(form => Explain(trial.Noise, form)))];
    }

    /// <summary>Of the parameters, were this explanation known to be the true one.</summary>
    public SquareMatrix Covariance(Explanation explanation)
    {
        Factor(explanation.Noise, Array.IndexOf(_forms, explanation.Form));
        return _curvature.Inverse();
    }

    /// <summary>The white scatter, from the differences between neighbours, which slow noise hardly reaches.</summary>
    private double NeighbourScatter()
    {
        var sum = 0.0;
        for (var i = 1; i < Blocks.Count; i++)
        {
            var (earlier, later) = (Blocks[i - 1], Blocks[i]);
            var difference = later.Score / later.Weight - earlier.Score / earlier.Weight;
            sum += difference * difference / (1 / later.Weight + 1 / earlier.Weight);
        }

        return sum / Math.Max(1, Blocks.Count - 1);
    }

    /// <summary>
    /// Finds the white scatter that goes with some slow noise, from what the loosest form leaves unexplained.
    /// </summary>
    private Explanation Try(SlowNoise slow, double share)
    {
        const double LeastScatter = 1e-9;
        const double FittedParameters = 6;
        var (equations, logDeterminant) = slow.Whiten(Blocks);
        var freedom = Math.Max(Blocks.Count - FittedParameters, Blocks.Count / 2.0);
        var noise = new BlockNoise(slow, share, equations, logDeterminant, ScatterLeaving(equations.Loss));
        for (var round = 0; round < 2; round++)
        {
            noise = noise with { Scatter = ScatterLeaving(equations.LossAfter(Explain(noise, 0).Step)) };
        }

        return Explain(noise, 0);

        double ScatterLeaving(double loss) =>
            Math.Max(LeastScatter, (2 * loss + _priorBlocks * IndependentScatter) / (freedom + _priorBlocks));
    }

    private Explanation Explain(BlockNoise noise, int form)
    {
        Factor(noise, form);
        var (step, gain) = _sum.Descend(_curvature);
        var scatterCost =
            (Blocks.Count + _priorBlocks) * Math.Log(noise.Scatter) + _priorBlocks * IndependentScatter / noise.Scatter;
        var freedomCost = _curvature.LogDeterminant - _forms[form].LogDeterminant;
        var logLikelihood = gain - _sum.Loss - (scatterCost + noise.LogDeterminant + freedomCost) / 2;
        return new Explanation(_forms[form], noise, step, logLikelihood + Math.Log(noise.Share * _forms[form].Share));
    }

    private void Factor(BlockNoise noise, int form)
    {
        _sum.Clear();
        _sum.Add(1 / noise.Scatter, noise.Equations);
        _sum.Add(1, _withinBlocks);
        _sum.Add(1, _formEquations[form]);
        _curvature.Factor(_sum.Curvature);
    }
}
