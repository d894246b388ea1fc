using Rig.Models.Estimation.Assumptions;
using Rig.Models.Estimation.Model;
using Rig.Models.Estimation.Solving;
using Rig.Models.Numerics;

namespace Rig.Models.Estimation.Averaging;

/// <summary>Some slow noise, with the white scatter that goes with it.</summary>
/// <param name="Share">Its prior probability.</param>
/// <param name="Equations">Of the blocks under it, for a scatter of 1.</param>
/// <param name="Scatter">The blocks' white variance, over what their weights claim.</param>
internal sealed record BlockNoise(
    SlowNoise Slow, double Share, NormalEquations Equations, double LogDeterminant, double Scatter);

/// <summary>One form of fibre under one kind of noise, fitted by a linear step from the tallied model.</summary>
/// <param name="LogEvidence">The log of its prior probability times that of the data.</param>
internal sealed record Hypothesis(FibrePrior Form, BlockNoise Noise, double[] Step, double LogEvidence);

/// <summary>Tries every form of fibre under every kind of noise that the data leave open.</summary>
internal sealed class Hypotheses
{
    private const double WanderStep = 3;
    private const int WanderSizes = 20;

    /// <summary>Noise whose log evidence is this far behind the best is not tried with every form.</summary>
    private const double Hopeless = 12;

    /// <summary>A hypothesis this far behind the best would be dropped from the average.</summary>
    private const double Unpromising = 7;

    private readonly FibrePrior[][] _forms;
    private readonly RateModel _model;
    private readonly Dictionary<FibrePrior, NormalEquations> _formEquations = [];
    private readonly NormalEquations _withinBlocks = new();
    private readonly double _priorBlocks;

    // Hundreds of hypotheses are worked out in these.
    private readonly NormalEquations _sum = new();
    private readonly Cholesky _curvature = new(Parameter.Count);

    /// <param name="forms">In rows, with the loosest row first and the loosest form first in each.</param>
    public Hypotheses(ScoreTally tally, FibrePrior[][] forms)
    {
        _forms = forms;
        Blocks = tally.Blocks.FindAll(block => block.IsUsable);
        _model = tally.Model;
        IndependentScatter = Blocks.Sum(block => block.SquaredScore) / (Blocks.Sum(block => block.Weight) + 1e-300);
        if (tally.Count > tally.Blocks.Count)
        {
            _priorBlocks = NoisePrior.IntervalsWorthBlocks;
            var overdispersion = Math.Max(1, NeighbourScatter());
            _withinBlocks.Add(1 / overdispersion, tally.Equations);
            _withinBlocks.Add(-1 / overdispersion, SlowNoise.None.Whiten(Blocks).Equations);
            _withinBlocks.Loss = 0;
        }
    }

    public List<ScoreBlock> Blocks { get; }

    /// <summary>The scatter that the blocks would have if their observations were independent.</summary>
    public double IndependentScatter { get; }

    public List<Hypothesis> All()
    {
        List<Hypothesis> trials = [Try(SlowNoise.None, NoisePrior.SteadyShare)];
        var durationS = Blocks.Sum(block => block.DurationS);
        var weight = Blocks.Sum(block => block.Weight);
        foreach (var share in Blocks.Count > 1 ? NoisePrior.MemoryShares : [])
        {
            var memoryS = share * durationS;
            var variance = NoisePrior.LeastWander / (weight * (share < 1 ? share : NoisePrior.SeenShare));
            var best = double.NegativeInfinity;
            for (var size = 0; size < WanderSizes; size++, variance *= WanderStep)
            {
                trials.Add(Try(new SlowNoise(memoryS, variance), NoisePrior.WanderingShare));
                best = Math.Max(best, trials[^1].LogEvidence);
                if (!(trials[^1].LogEvidence > best - Hopeless / 2))
                {
                    break;
                }
            }
        }

        var leading = trials.Max(trial => trial.LogEvidence);
        List<Hypothesis> all = [.. trials
            .Where(trial => !(trial.LogEvidence < leading - Hopeless))
            .SelectMany(trial => _forms.Select(row => Explain(trial.Noise, row[0])))];

        // The rest of a row are tried only where the row's loosest form has a chance.
        var least = all.Max(hypothesis => hypothesis.LogEvidence) - Unpromising;
        var promising = Enumerable.Range(0, all.Count).Where(i => all[i].LogEvidence > least).ToList();
        for (var column = 1; column < _forms[0].Length; column++)
        {
            all.AddRange(promising.ConvertAll(i => Explain(all[i].Noise, _forms[i % _forms.Length][column])));
        }

        return all;
    }

    /// <summary>Of the parameters, were this hypothesis known to be the true one.</summary>
    public SquareMatrix Covariance(Hypothesis hypothesis)
    {
        Factor(hypothesis.Noise, hypothesis.Form);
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
    private Hypothesis Try(SlowNoise slow, double share)
    {
        const double LeastScatter = 1e-9;
        const double FittedParameters = 6;
        var (equations, logDeterminant) = slow.Whiten(Blocks);
        var freedom = Math.Max(Blocks.Count - FittedParameters, Blocks.Count / 2.0);
        var noise = new BlockNoise(slow, share, equations, logDeterminant, ScatterLeaving(equations.Loss));
        for (var round = 0; round < 2; round++)
        {
            noise = noise with { Scatter = ScatterLeaving(equations.LossAfter(Explain(noise, _forms[0][0]).Step)) };
        }

        return Explain(noise, _forms[0][0]);

        double ScatterLeaving(double loss) =>
            Math.Max(LeastScatter, (2 * loss + _priorBlocks * IndependentScatter) / (freedom + _priorBlocks));
    }

    public Hypothesis Explain(BlockNoise noise, FibrePrior form)
    {
        Factor(noise, form);
        var (step, gain) = _sum.Descend(_curvature);
        var scatterCost =
            (Blocks.Count + _priorBlocks) * Math.Log(noise.Scatter) + _priorBlocks * IndependentScatter / noise.Scatter;
        var freedomCost = _curvature.LogDeterminant - form.LogDeterminant;
        var logLikelihood = gain - _sum.Loss - (scatterCost + noise.LogDeterminant + freedomCost) / 2;
        return new Hypothesis(form, noise, step, logLikelihood + Math.Log(noise.Share * form.Share));
    }

    private void Factor(BlockNoise noise, FibrePrior form)
    {
        _sum.Clear();
        _sum.Add(1 / noise.Scatter, noise.Equations);
        _sum.Add(1, _withinBlocks);
        if (!_formEquations.TryGetValue(form, out var prior))
        {
            prior = _formEquations[form] = form.EquationsAt(_model);
        }

        _sum.Add(1, prior);
        _curvature.Factor(_sum.Curvature);
    }
}
