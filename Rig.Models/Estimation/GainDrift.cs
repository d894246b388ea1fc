using System.Runtime.CompilerServices;
using Rig.Models.Numerics;

namespace Rig.Models.Estimation;

/// <summary>
/// A correction for a unit whose rate wanders or adapts. The fit mistakes part of either for tuning, and leaves no
/// residual to show it. So the log gain may be given a random walk, straight between knots, and the
/// <see cref="AdaptationShapes"/>. Restricted likelihood chooses which, and the walk's size.
/// </summary>
/// <param name="Step">In the <see cref="LawParameters"/>.</param>
/// <param name="Covariance">Of those, with these allowed for.</param>
/// <param name="Remainder">The scores that these do not explain.</param>
internal sealed record GainDrift(double[] Step, SquareMatrix Covariance, ScoreBlocks Remainder)
{
    /// <summary>About how many times more of a walk a fit absorbs, for each degree of freedom, than its residuals show.</summary>
    public const double HiddenVariance = 10;

    private const int Knots = 40;
    private const int Law = LawParameters.Count;
    private const int FirstKnot = Law + AdaptationShapes.Count;
    private const int Size = FirstKnot + Knots;

    /// <summary>The log likelihood by which a walk must beat noise that is independent from knot to knot, and adaptation must beat a walk alone.</summary>
    private const double Evidence = 2;

    /// <summary>The size of the walk is itself an estimate.</summary>
    private const double Allowance = 1.5;

    /// <summary>Null unless the scores show a wander.</summary>
    public static GainDrift? Find(ScoreBlocks blocks, NormalEquations equations)
    {
        if (blocks.Count < 2 * Knots)
        {
            return null;
        }

        var (places, shapes) = (Places(blocks), AdaptationShapes.Of(blocks));
        var (joint, descent) = Joint(blocks, places, shapes, equations);
        var (walk, adapting) = (Best(joint, descent, isWalk: true, adapts: false), Best(joint, descent, isWalk: true, adapts: true));
        var (best, likelihood) = adapting.LogLikelihood - Evidence > walk.LogLikelihood ? (adapting.Curvature, adapting.LogLikelihood - Evidence) : walk;
        if (!(likelihood > Best(joint, descent, isWalk: false, adapts: false).LogLikelihood + Evidence))
        {
            return null;
        }

        var step = best.Solve(descent, 0);
        return new GainDrift(step[..Law], best.LeadingInverse(Law).Scaled(Allowance), blocks.Shifted(step.AsSpan(0, Law), LogGains(step, places, shapes)));
    }

    private static double[] LogGains(double[] step, double[] places, double[] shapes)
    {
        var logGains = new double[places.Length];
        for (var block = 0; block < places.Length; block++)
        {
            var left = FirstKnot + (int)places[block];
            logGains[block] = double.Lerp(step[left], step[left + 1], places[block] % 1);
            for (var shape = 0; shape < AdaptationShapes.Count; shape++)
            {
                logGains[block] += step[Law + shape] * shapes[block * AdaptationShapes.Count + shape];
            }
        }

        return logGains;
    }

    /// <summary>Where each block lies among knots that are evenly spaced in time.</summary>
    private static double[] Places(ScoreBlocks blocks)
    {
        var (places, totalS) = (new double[blocks.Count], 0.0);
        for (var block = 0; block < places.Length; block++)
        {
            (places[block], totalS) = (totalS + blocks.DurationS(block) / 2, totalS + blocks.DurationS(block));
        }

        for (var block = 0; block < places.Length; block++)
        {
            places[block] *= (Knots - 1) / totalS;
        }

        return places;
    }

    /// <summary>The curvature and the downhill gradient of the loss, in the law, the shares of adaptation and each knot's log gain.</summary>
    private static (SquareMatrix Curvature, double[] Descent) Joint(ScoreBlocks blocks, double[] places, double[] shapes, NormalEquations equations)
    {
        var (joint, descent) = (new SquareMatrix(Size), new double[Size]);
        for (var p = 0; p < Law; p++)
        {
            descent[p] = -equations.Gradient[p];
            for (var q = 0; q <= p; q++)
            {
                joint[p, q] = equations.Curvature[p, q];
            }
        }

        // Each block's log gain is a sum of a few unknowns, each with its factor.
        var (unknowns, factors) = (new int[AdaptationShapes.Count + 2], new double[AdaptationShapes.Count + 2]);
        for (var block = 0; block < places.Length; block++)
        {
            for (var shape = 0; shape < AdaptationShapes.Count; shape++)
            {
                (unknowns[shape], factors[shape]) = (Law + shape, shapes[block * AdaptationShapes.Count + shape]);
            }

            (unknowns[^2], factors[^2]) = (FirstKnot + (int)places[block], 1 - places[block] % 1);
            (unknowns[^1], factors[^1]) = (unknowns[^2] + 1, 1 - factors[^2]);
            AddBlock(blocks, block, unknowns, factors, joint, descent);
        }

        return (joint, descent);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddBlock(ScoreBlocks blocks, int block, int[] unknowns, double[] factors, SquareMatrix joint, double[] descent)
    {
        var (score, weight) = (blocks.Score(block), blocks.Weight(block));
        var coupling = blocks.Coupling(block);
        for (var i = 0; i < unknowns.Length; i++)
        {
            descent[unknowns[i]] -= factors[i] * score;
            for (var p = 0; p < Law; p++)
            {
                joint[unknowns[i], p] += factors[i] * coupling[p];
            }

            for (var j = 0; j <= i; j++)
            {
                joint[unknowns[i], unknowns[j]] += factors[i] * factors[j] * weight;
            }
        }
    }

    /// <summary>Climbs from a negligible size of noise until the likelihood has passed its peak.</summary>
    private static (SquareMatrix Curvature, double LogLikelihood) Best(SquareMatrix joint, double[] descent, bool isWalk, bool adapts)
    {
        var knotWeight = 0.0;
        for (var i = FirstKnot; i < Size; i++)
        {
            knotWeight += joint[i, i] / Knots;
        }

        var sharePrecision = adapts ? 1 / (AdaptationShapes.ShareSd * AdaptationShapes.ShareSd) : 1e16;
        var (best, bestLikelihood) = (joint, double.NegativeInfinity);
        for (var size = isWalk ? 0.001 : 0.01; size < 1e5; size *= 1.8)
        {
            var curvature = WithPrior(joint, sharePrecision, knotWeight / size, isWalk);
            var logPrior = AdaptationShapes.Count * Math.Log(sharePrecision) + Knots * Math.Log(knotWeight / size);
            var (step, likelihood) = (curvature.Solve(descent, 0), (logPrior - curvature.LogDeterminant()) / 2);
            for (var i = 0; i < step.Length; i++)
            {
                likelihood += step[i] * descent[i] / 2;
            }

            if (likelihood > bestLikelihood)
            {
                (best, bestLikelihood) = (curvature, likelihood);
            }
            else if (!(likelihood > bestLikelihood - 1))
            {
                break;
            }
        }

        return (best, bestLikelihood);
    }

    /// <summary>Either prior on the knots has the determinant precision^knots. A walk is tied to average zero, so that f0 and K stay the means.</summary>
    private static SquareMatrix WithPrior(SquareMatrix joint, double sharePrecision, double precision, bool isWalk)
    {
        var (result, mean) = (joint.Scaled(1), new double[Size]);
        for (var i = Law; i < FirstKnot; i++)
        {
            result[i, i] += sharePrecision;
        }

        for (var i = FirstKnot; i < Size; i++)
        {
            mean[i] = 1.0 / Knots;
            result[i, i] += isWalk && i is > FirstKnot and < Size - 1 ? 2 * precision : precision;
            result[i, i - 1] -= isWalk && i > FirstKnot ? precision : 0;
        }

        result.AddOuter(isWalk ? precision : 0, mean);
        return result;
    }
}
