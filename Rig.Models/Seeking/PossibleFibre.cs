using System.Runtime.CompilerServices;
using Rig.Models.Estimation.Averaging;
using Rig.Models.Estimation.Fitting;
using Rig.Models.Estimation.Model;
using Rig.Models.Estimation.Noise;
using Rig.Models.Estimation.Solving;
using Rig.Models.Geometry;
using Rig.Models.Numerics;
using Rig.Models.Recordings;

namespace Rig.Models.Seeking;

/// <summary>A model that the unit may obey, and what time spent under a stimulus would teach if it did.</summary>
internal sealed class PossibleFibre(RateModel model, IntervalScatter scatter, double informationPerInterval)
{
    /// <summary>A plan must not lean on a null so deep that it would hardly yield an interval.</summary>
    private const double SlowSps = 3;

    /// <summary>Plans leave the quadrature out, for speed. The fit's own cone calibrates them.</summary>
    private const int PlannedParameters = Parameter.FirstQuadrature;

    private const double UncertainFromDeg = 8;
    private const double LargestTurnRad = 0.7;

    private static readonly IntervalScatter Regular = new(0.05, 0, 0);
    private static readonly Vec3[] Tetrahedron = [new(1, 1, 1), new(1, -1, -1), new(-1, 1, -1), new(-1, -1, 1)];

    public Sense Sense => model.Sense;

    /// <summary>
    /// The best fit first, then its rivals and, while an otolith's cone is wide, points around it. While the kind is
    /// unknown, fibres of both kinds in directions all round.
    /// </summary>
    public static PossibleFibre[] From(FibreFit? fit, HeadMount mount)
    {
        var (scatter, information) = (fit?.Noise?.Scatter ?? Regular, fit?.Noise?.Loss.Information ?? 1);
        return [.. Models(fit, Kinematics.Gravity(Pose.Level, mount)).Select(model =>
            new PossibleFibre(model, scatter, information))];
    }

    /// <summary>The planned parameters' part of a matrix over all of them.</summary>
    public static SquareMatrix Planned(SquareMatrix whole)
    {
        var part = new SquareMatrix(PlannedParameters);
        for (var row = 0; row < PlannedParameters; row++)
        {
            for (var column = 0; column <= row; column++)
            {
                part[row, column] = whole[row, column];
            }
        }

        return part;
    }

    /// <summary>What is known before any spike.</summary>
    public SquareMatrix Prior() => Planned(FibreForms.ForPlanning(model).Precision);

    /// <summary>Adds the Fisher information of some seconds under a stimulus.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Learn(SquareMatrix information, in FilterBank stimulus, double seconds)
    {
        Span<double> gradient = stackalloc double[Parameter.Count];
        var rateSps = model.RateSps(stimulus, gradient);
        var perSps = 1 / Math.Max(rateSps, SlowSps);
        var steepness =
            Math.Pow(perSps * double.Hypot(gradient[Parameter.FirstTurn], gradient[Parameter.SecondTurn]), 2);
        var precision = informationPerInterval / scatter.Variance(1 / perSps, steepness);
        information.AddOuter(seconds * rateSps * precision * perSps * perSps, gradient[..PlannedParameters]);
    }

    private static List<RateModel> Models(FibreFit? fit, Vec3 levelG)
    {
        if (fit is not { Responds: true, IsKindClear: true })
        {
            return
            [
                .. Tetrahedron[..3].Select(corner => FibreForms.Typical(Sense.Force, levelG, corner.Normalized())),
                .. Tetrahedron[2..].Select(corner => FibreForms.Typical(Sense.Turn, default, corner.Normalized())),
            ];
        }

        List<RateModel> models = [fit.Model, .. fit.Rivals.Take(2)];
        if (fit.ConeDeg > UncertainFromDeg && fit.Model.Sense == Sense.Force)
        {
            var (major, _, angle) = Cone.Ellipse(fit.Belief.Covariance);
            var turn = Math.Min(Math.Sqrt(major), LargestTurnRad);
            var (sin, cos) = Math.SinCos(angle);
            models.Add(fit.Model.Moved([turn * cos, turn * sin]));
            models.Add(fit.Model.Moved([-turn * cos, -turn * sin]));
        }

        return models;
    }
}
