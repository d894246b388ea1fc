using Rig.Models.Numerics;

namespace Rig.Models.Estimation;

/// <summary>A fitted law with its uncertainty, whether or not it fixes a direction.</summary>
/// <param name="Covariance">Of the <see cref="LawParameters"/> about <paramref name="Law"/>.</param>
/// <param name="Rivals">Other optima that the data do not rule out.</param>
/// <param name="Tuned">The rate follows tilt by more than chance.</param>
internal sealed record LawFit(RateLaw Law, SquareMatrix Covariance, double ConeDeg, IReadOnlyList<RateLaw> Rivals, PoseSpread Poses, bool Tuned)
{
    /// <summary>How the intervals scatter; null for a fit to mean rates.</summary>
    public IntervalNoise? Noise { get; init; }

    public int Intervals { get; init; }
}
