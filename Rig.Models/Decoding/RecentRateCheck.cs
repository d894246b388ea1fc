using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Models.Decoding;

/// <summary>
/// Checks the decoded path against the fibres' plain recent rates, which need no path to be read. A filter follows
/// slopes, so after a break in the spikes it can settle on the wrong side of the sphere.
/// </summary>
internal sealed class RecentRateCheck
{
    public const double WindowS = 0.25;

    /// <summary>The error allowed in a log rate, for motion within the window and for the search's grid.</summary>
    private const double Slack = 0.1;

    /// <summary>A mean misfit past this is no chance, once there are many fibres.</summary>
    private const double LostMisfit = 1.2;

    private static readonly Vec3[] Grid = Sphere.Directions(500);

    private readonly List<(FittedTrain Train, double RateSps, double Variance)> _heard = [];

    public RecentRateCheck(IReadOnlyList<FittedTrain> trains, double nowS)
    {
        foreach (var train in trains)
        {
            var intervalsMs = train.Spikes.IntervalsMs(nowS - WindowS, nowS);
            if (intervalsMs.Length > 0 && 1000 / intervalsMs.Average() is var rateSps && double.IsFinite(rateSps))
            {
                var sd = train.Fit.Noise!.Scatter.SdAt(rateSps);
                _heard.Add((train, rateSps, sd * sd / intervalsMs.Length + Slack * Slack));
            }
        }
    }

    /// <param name="stimulus">At the middle of the window.</param>
    public bool RulesOut(FilterBank stimulus) => _heard.Count > 0 && Misfit(stimulus) > LostMisfit + 2.0 / _heard.Count;

    /// <summary>The direction of gravity that fits best, over the whole sphere.</summary>
    public Vec3 Search(Func<Vec3, FilterBank> stimulusAt) => Grid.MinBy(gravity => Misfit(stimulusAt(gravity)));

    /// <summary>The misfit grows only as a logarithm, so that a few bad fibres cannot decide.</summary>
    private double Misfit(FilterBank stimulus) => _heard.Average(fibre =>
    {
        var logRatio =
            Math.Log(fibre.RateSps / Math.Max(fibre.Train.Fit.Model.RateSps(stimulus), FibreObserver.SlowestSps));
        return Math.Log(1 + logRatio * logRatio / fibre.Variance);
    });
}
