namespace Rig.Models.Intervals;

/// <summary>
/// How well a CV is known. That depends on the kurtosis, since a few long intervals make most of a CV.
/// </summary>
/// <param name="Count">How many intervals the CV was taken from.</param>
internal readonly record struct CvError(double Cv, double MeanMs, double Count, double Kurtosis)
{
    /// <summary>A short sample usually lacks its law's rare long intervals, and so understates the kurtosis.</summary>
    private const double LeastKurtosis = 4;

    /// <summary>The standard error of the mean rate of these intervals.</summary>
    public double RateSdSps => 1000 / MeanMs * Cv / Math.Sqrt(Count);

    /// <summary>The standard error of the CV's logarithm.</summary>
    public double LogSd => Math.Sqrt((double.MaxNumber(Kurtosis, LeastKurtosis) - 1) / (4 * Count));
}
