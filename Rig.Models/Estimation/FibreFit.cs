using Rig.Models.Recordings;

namespace Rig.Models.Estimation;

/// <summary>A fitted model with its uncertainty, whether or not it fixes a direction.</summary>
/// <param name="Rivals">Other optima that the data do not rule out.</param>
/// <param name="Spread">Of the stimulus that the model senses.</param>
/// <param name="Responds">The rate follows motion by more than chance.</param>
internal sealed record FibreFit(
    Belief Belief, double ConeDeg, IReadOnlyList<FibreModel> Rivals, PoseSpread Spread, bool Responds)
{
    /// <summary>Below the gains of the weakest afferents.</summary>
    private const double WeakSpsPerG = 12, WeakSpsPerDegPerS = 0.1;

    /// <summary>A response with this χ² cannot be missed.</summary>
    private const double PlainChiSquare = 56;

    public FibreModel Model => Belief.Model;

    /// <summary>False if a fibre of the other kind would fit about as well.</summary>
    public bool IsKindClear { get; init; } = true;

    /// <summary>How the intervals scatter; null for a fit to mean rates.</summary>
    public IntervalNoise? Noise { get; init; }

    public int Intervals { get; init; }

    /// <summary>The spread of force, whatever the model senses.</summary>
    public PoseSpread Tilts { get; init; } = Spread;

    /// <summary>The spread of angular velocity; null for a fit to held poses.</summary>
    public PoseSpread? Turns { get; init; }

    /// <summary>The frequency about which the stimulus has its power; zero for held poses.</summary>
    public double MotionHz { get; init; }

    public bool IsStill => Tilts.IsStill && Turns is null or { IsStill: true };

    /// <summary>No response shows, where even the weakest afferent's would have, in any direction.</summary>
    public bool IsSurelyUntuned
    {
        get
        {
            if (Responds || Noise is null || Turns is null)
            {
                return false;
            }

            var weakestSps =
                Math.Min(WeakSpsPerG * Tilts.ThinnestG, WeakSpsPerDegPerS * FilterBank.TurnDegPerS * Turns.ThinnestG);
            var signalToNoise = weakestSps / Math.Exp(Noise.Scatter.LogRate) / Noise.Scatter.Sd;
            return Intervals * signalToNoise * signalToNoise > PlainChiSquare;
        }
    }
}
