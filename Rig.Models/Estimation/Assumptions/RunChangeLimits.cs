namespace Rig.Models.Estimation.Assumptions;

/// <summary>When two runs differ too much to be pooled. <see cref="ChangeLimits"/> judges within one run.</summary>
internal static class RunChangeLimits
{
    /// <summary>A difference must exceed a healthy fibre's wander by this many standard errors.</summary>
    public const double Deviations = 3;

    /// <summary>How far a healthy fibre's gain, CV* and direction may wander.</summary>
    public const double GainWanderRatio = 1.15, CvWanderRatio = 2, DirectionWanderDeg = 5;

    /// <summary>A healthy fibre's resting rate may wander by the larger of these.</summary>
    public const double RestWanderShare = 0.15, RestWanderSps = 5;

    /// <summary>With fewer spikes in either run, CV* is not compared.</summary>
    public const int FewestSpikes = 100;

    /// <summary>Gains are not compared by a model whose prediction has a larger relative error than this.</summary>
    public const double VaguestShare = 0.3;

    /// <summary>Two motions are alike if their frequencies and their sizes are this close.</summary>
    public const double NearOctaves = 0.2;

    /// <summary>A model with no direction predicts only motion that leaves its line or plane by less.</summary>
    public const double MostOutside = 0.1;
}
