using System.Runtime.CompilerServices;
using Rig.Models.Geometry;
using Rig.Models.Numerics;
using Rig.Models.Recordings;

namespace Rig.Models.Estimation;

/// <summary>
/// Looks for signs that a unit is not the kind that the shear-force law describes. A sign must be beyond chance and
/// also large beside the modulation that the law explains, since a long recording of any real unit shows some misfit.
/// </summary>
internal static class LawCheck
{
    private const int GroupSize = 4;
    private const int Regressors = LawParameters.Count + 3;
    private const double TurningChiSquare = 20;
    private const double TurningShare = 0.08;
    private const double MisfitShare = 0.15;
    private const double LongestLeadS = 1.6;
    private const double LargestFoldInN = 2.8;

    /// <summary>The tangent of the largest phase lead that still counts as a response to tilt.</summary>
    private const double LargestLeadRatio = 1.7;

    /// <summary>How the law fails, in words; null if it holds.</summary>
    public static string? Misfit(IntervalFit fit, ScoreTally tally, MotionTrack motion)
    {
        if (fit.Poses.IsStill)
        {
            return null;
        }

        var covariance = tally.Equations.Curvature.Inverse();
        var (turning, excess) = (Turning(fit, motion), new Dispersion(tally.Blocks, covariance).ExcessChiSquare());
        var followsTurning = turning > TurningChiSquare && turning > TurningShare * tally.ModulationChiSquare;
        if (followsTurning && turning > excess / 2)
        {
            return "its rate follows angular velocity, as a canal afferent's does";
        }

        if (followsTurning || excess > MisfitShare * tally.ModulationChiSquare)
        {
            return "its rate strays from the fit for long stretches, by much more than its intervals scatter";
        }

        return tally.ModulationChiSquare > Verdict.TunedChiSquare ? Implausible(fit, covariance) : null;
    }

    private static string? Implausible(IntervalFit fit, SquareMatrix covariance)
    {
        var law = fit.Law;
        var leadS = Math.Max(0, Math.Abs(law.LeadS) - Math.Sqrt(covariance[5, 5]) / 2);
        var logFold = Math.Max(0, Math.Abs(Math.Log(law.N / LawParameters.TypicalN)) - Math.Sqrt(covariance[4, 4]) / 2);
        var (leadShare, foldShare) = (leadS / LongestLeadS, logFold / Math.Log(LargestFoldInN));
        if (double.Hypot(leadShare, foldShare) <= 1 && leadS * RootMeanSquareRate(fit.Data, law.Vector, fit.Poses) <= LargestLeadRatio)
        {
            return null;
        }

        return foldShare > Math.Max(leadShare, 0.7)
            ? $"its tuning is far from a cosine (n = {law.N:G2})"
            : $"its rate follows the change of tilt more than tilt itself (a lead of {law.LeadS:F1} s)";
    }

    /// <summary>The RMS rate of change of the shear over its standard deviation: its typical angular frequency.</summary>
    private static double RootMeanSquareRate(Observations data, Vec3 vector, PoseSpread poses)
    {
        double rates = 0, shears = 1e-12;
        for (var i = 0; i < data.Count; i += GroupSize)
        {
            var (rate, shear) = (vector.Dot(data.Middle(i).FeltRateGPerS), vector.Dot(data.Middle(i).FeltG - poses.MeanG));
            (rates, shears) = (rates + rate * rate, shears + shear * shear);
        }

        return Math.Sqrt(rates / shears);
    }

    /// <summary>The score test for adding a term in the head's angular velocity to the rate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Turning(IntervalFit fit, MotionTrack motion)
    {
        const double HalfWindowS = 0.05;
        var (data, prior) = (fit.Data, new NormalEquations());
        var (information, score, row) = (new SquareMatrix(Regressors), new double[Regressors], new double[Regressors]);
        for (var first = 0; first + GroupSize <= data.Count; first += GroupSize)
        {
            var middle = first + GroupSize / 2;
            var omega = motion.AngularVelocityDegPerS(data[middle].StartS - HalfWindowS, data[middle].StartS + HalfWindowS);
            for (var i = first; i < first + GroupSize && double.IsFinite(omega.Length); i++)
            {
                var (term, perSps) = (fit.Noise.Loss.At(data[i].Standardized).Unstandardized(data[i].Precision), 1 / data[i].PredictedSps);
                data.Jacobian(i).CopyTo(row);
                (row[^3], row[^2], row[^1]) = (perSps * omega.X, perSps * omega.Y, perSps * omega.Z);
                information.AddOuter(term.Weight, row);
                for (var p = 0; p < Regressors; p++)
                {
                    score[p] += term.Slope * row[p];
                }
            }
        }

        // The unit prior on the gains, in spikes/s per deg/s, spans those of canal afferents.
        LawParameters.AddPrior(fit.Law, prior);
        for (var p = 0; p < Regressors; p++)
        {
            information[p, p] += p < LawParameters.Count ? prior.Curvature[p, p] : 1;
            score[p] += p < LawParameters.Count ? prior.Gradient[p] : 0;
        }

        return information.Inverse().Form(score, score);
    }
}
