using Rig.Models.Estimation.Assumptions;
using Rig.Models.Estimation.Model;
using Rig.Models.Estimation.Noise;
using Rig.Models.Estimation.Observing;
using Rig.Models.Recordings;

namespace Rig.Models.Estimation.Fitting;

/// <summary>A fitted model with its uncertainty, whether or not it fixes a direction.</summary>
/// <param name="Rivals">Other optima that the data do not rule out.</param>
/// <param name="Spread">Of the stimulus that the model senses.</param>
/// <param name="Responds">The rate follows motion by more than chance.</param>
internal sealed record FibreFit(
    Belief Belief, double ConeDeg, IReadOnlyList<RateModel> Rivals, StimulusSpread Spread, bool Responds)
{
    public RateModel Model => Belief.Model;

    /// <summary>False if a fibre of the other kind would fit about as well.</summary>
    public bool IsKindClear { get; init; } = true;

    /// <summary>How the intervals scatter; null for a fit to mean rates.</summary>
    public IntervalNoise? Noise { get; init; }

    public int Intervals { get; init; }

    /// <summary>The spread of force, whatever the model senses.</summary>
    public StimulusSpread Tilts { get; init; } = Spread;

    /// <summary>The spread of angular velocity; null for a fit to held poses.</summary>
    public StimulusSpread? Turns { get; init; }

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

            var weakestSps = Math.Min(
                Thresholds.WeakSpsPerG * Tilts.Thinnest,
                Thresholds.WeakSpsPerDegPerS * FilterBank.TurnDegPerS * Turns.Thinnest);
            var signalToNoise = weakestSps / Math.Exp(Noise.Scatter.LogRate) / Noise.Scatter.Sd;
            return Intervals * signalToNoise * signalToNoise > Thresholds.PlainChiSquare;
        }
    }
}
