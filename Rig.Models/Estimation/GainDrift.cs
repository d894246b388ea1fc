namespace Rig.Models.Estimation;

/// <summary>
/// A correction for a unit whose whole rate wanders. The fit mistakes part of a slow wander for tuning, and leaves no
/// residual to show it. So the log gain, straight between knots, is given a random walk whose size is chosen by
/// restricted likelihood.
/// </summary>
/// <param name="Step">In the <see cref="LawParameters"/>.</param>
/// <param name="Covariance">Of those, with the wander allowed for.</param>
/// <param name="Remainder">The scores that the wander does not explain.</param>
internal sealed record GainDrift(double[] Step, SquareMatrix Covariance, ScoreBlocks Remainder)
{
    /// <summary>About how many times more of a walk a fit absorbs, for each degree of freedom, than its residuals show.</summary>
    public const double HiddenVariance = 10;

    private const int Knots = 40;
    private const int Law = LawParameters.Count;

    /// <summary>The log likelihood by which a walk must beat no noise, and noise that is independent from knot to knot.</summary>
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

        var places = Places(blocks);
        var (curvature, descent) = Joint(blocks, places, equations);
        var (walk, walkLikelihood) = Best(curvature, descent, isWalk: true);
        if (!(walkLikelihood > Best(curvature, descent, isWalk: false).LogLikelihood + Evidence))
        {
            return null;
        }

        var step = walk.Solve(descent, 0);
        var logGains = Array.ConvertAll(places, place => double.Lerp(step[Law + (int)place], step[Law + (int)place + 1], place % 1));
        return new GainDrift(step[..Law], walk.LeadingInverse(Law).Scaled(Allowance), blocks.Shifted(step.AsSpan(0, Law), logGains));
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

    /// <summary>The curvature and the downhill gradient of the loss, in the law and in each knot's log gain.</summary>
    private static (SquareMatrix Curvature, double[] Descent) Joint(ScoreBlocks blocks, double[] places, NormalEquations equations)
    {
        var (joint, descent) = (new SquareMatrix(Law + Knots), new double[Law + Knots]);
        for (var p = 0; p < Law; p++)
        {
            descent[p] = -equations.Gradient[p];
            for (var q = 0; q <= p; q++)
            {
                joint[p, q] = equations.Curvature[p, q];
            }
        }

        for (var block = 0; block < places.Length; block++)
        {
            var (left, fraction) = (Law + (int)places[block], places[block] % 1);
            joint[left + 1, left] += fraction * (1 - fraction) * blocks.Weight(block);
            for (var knot = left; knot <= left + 1; knot++)
            {
                var share = knot == left ? 1 - fraction : fraction;
                descent[knot] -= share * blocks.Score(block);
                joint[knot, knot] += share * share * blocks.Weight(block);
                for (var p = 0; p < Law; p++)
                {
                    joint[knot, p] += share * blocks.Coupling(block)[p];
                }
            }
        }

        return (joint, descent);
    }

    /// <summary>Climbs from a negligible size of noise until the likelihood has passed its peak.</summary>
    private static (SquareMatrix Curvature, double LogLikelihood) Best(SquareMatrix joint, double[] descent, bool isWalk)
    {
        var knotWeight = 0.0;
        for (var i = Law; i < Law + Knots; i++)
        {
            knotWeight += joint[i, i] / Knots;
        }

        var (best, bestLikelihood) = (joint, double.NegativeInfinity);
        for (var size = isWalk ? 0.001 : 0.01; size < 1e5; size *= 1.8)
        {
            var curvature = WithPrior(joint, knotWeight / size, isWalk);
            var (step, likelihood) = (curvature.Solve(descent, 0), (Knots * Math.Log(knotWeight / size) - curvature.LogDeterminant()) / 2);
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

    /// <summary>Either prior has the determinant precision^knots. A walk is tied to average zero, so that f0 and K stay the means.</summary>
    private static SquareMatrix WithPrior(SquareMatrix joint, double precision, bool isWalk)
    {
        var (result, mean) = (joint.Scaled(1), new double[Law + Knots]);
        for (var i = Law; i < Law + Knots; i++)
        {
            mean[i] = 1.0 / Knots;
            result[i, i] += isWalk && i is > Law and < Law + Knots - 1 ? 2 * precision : precision;
            result[i, i - 1] -= isWalk && i > Law ? precision : 0;
        }

        result.AddOuter(isWalk ? precision : 0, mean);
        return result;
    }
}
