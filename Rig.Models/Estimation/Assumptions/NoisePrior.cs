namespace Rig.Models.Estimation.Assumptions;

/// <summary>What is believed of a train's own noise: the scatter of its intervals, and a rate that wanders.</summary>
internal static class NoisePrior
{
    /// <summary>Until the residuals' density is learned, so heavy-tailed a t forgives stray spikes.</summary>
    public const double StudentFreedom = 3;

    /// <summary>Three Gaussians can follow the skew of any interval law that afferents show.</summary>
    public const int MostGaussians = 3;

    /// <summary>Keeps a Gaussian from collapsing onto one value of a coarsely stamped interval.</summary>
    public const double LeastGaussianSd = 0.3;

    /// <summary>A missed or false spike changes a log interval by about this much.</summary>
    public const double OutlierWidth = 0.6;

    /// <summary>A train with no stray spike so far may still have one among the intervals not yet seen.</summary>
    public const double LeastOutlierShare = 0.002;

    /// <summary>
    /// The rounding of a 10-bit encoder. It matters only near the null, where the rate changes many-fold in a degree.
    /// </summary>
    public const double PoseNoiseRad = 0.0015;

    /// <summary>
    /// Intervals are summed in blocks, whose scatter takes in any correlation between neighbours. So many blocks
    /// measure that scatter to about 10%.
    /// </summary>
    public const int MostBlocks = 240, LeastBlockSize = 4;

    /// <summary>
    /// A short record has few blocks, so single intervals also say what the scatter is, with the weight of this many.
    /// </summary>
    public const double IntervalsWorthBlocks = 15;

    /// <summary>The prior probability that the rate does not wander: even odds.</summary>
    public const double SteadyShare = 0.5;

    /// <summary>The prior probability of one size of wander at one time scale. About 25 such are plausible.</summary>
    public const double WanderingShare = 0.02;

    /// <summary>
    /// The least wander tried, as a share of what white noise adds to a mean over the wander's time scale. Less would
    /// not change the cone.
    /// </summary>
    public const double LeastWander = 0.15;

    /// <summary>A walk or a drift shows only the part of its variance that builds up within the recording.</summary>
    public const double SeenShare = 0.02;

    /// <summary>
    /// The wander's time scales, as shares of the recording. Three is as good as a random walk, and infinity a drift.
    /// </summary>
    public static ReadOnlySpan<double> MemoryShares => [1 / 150.0, 1 / 30.0, 1 / 6.0, 3, double.PositiveInfinity];
}
