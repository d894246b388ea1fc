namespace Rig.Models.Estimation.Assumptions;

/// <summary>Each way in which a cone or an interval is made wider than the posterior alone would make it.</summary>
internal static class Widenings
{
    /// <summary>
    /// A real wander is only roughly of a kind that is tried. So the variance grows toward this many times, once the
    /// probability of a steady rate falls below <see cref="PlausiblySteadyShare"/>.
    /// </summary>
    public const double WanderAllowance = 1.8, PlausiblySteadyShare = 0.1;

    /// <summary>
    /// No filter can lead by just a quarter cycle at a flat gain. So about this share of a flat quadrature may be in
    /// phase with the main response, where it turns the vector unseen.
    /// </summary>
    public const double InPhaseShare = 0.4;

    /// <summary>
    /// In quick motion the stimulus over an interval depends on the interval's length, so the fit claims more
    /// information than it has. The variance grows by this much where all the motion is quick.
    /// </summary>
    public const double QuickAllowance = 1.7;

    /// <summary>
    /// Quick motion has parts above 20 Hz, and below the trace's noise, which the track leaves out. They differ by
    /// axis, and so turn the direction by about this much.
    /// </summary>
    public const double QuickTrackSdDeg = 0.22;

    /// <summary>A wide ellipse rests on a rough linear step, so over this range the cone grows to enclose it.</summary>
    public const double EncloseFromDeg = 8, EncloseByDeg = 16;

    /// <summary>A wider cone is checked by profile likelihood. Across a narrower one the loss is quadratic.</summary>
    public const double ProfileFromDeg = 1.5;

    /// <summary>Another optimum this far behind in log likelihood is 400 times less likely, and ruled out.</summary>
    public const double RivalLoss = 6;

    /// <summary>
    /// Eight filters on a smoothed track follow a true response no closer than this, and this more for each Hz. Above
    /// 2 Hz the track is not smoothed, so the error grows no further.
    /// </summary>
    public const double RippleSd = 0.01, RippleSdPerHz = 0.018, MostRippleSd = 0.05;
}
