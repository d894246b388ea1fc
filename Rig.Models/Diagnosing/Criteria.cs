namespace Rig.Models.Diagnosing;

// These thresholds decide what a diagnosis says. The other files keep the sizes of their own bins and search steps, and
// what a jump or a plateau in a trace looks like. After a change to any of them, run the mishaps benchmark.

/// <summary>The log odds against a repair before any spike is seen.</summary>
internal static class Costs
{
    /// <summary>For being one of a few usual mishaps, such as a swap of axes.</summary>
    public const double Choice = 2;

    /// <summary>For each number that is picked to fit, such as the size of a shift.</summary>
    public const double Number = 4;
}

/// <summary>When to search for a repair, when to raise an alarm, and when to name a cause.</summary>
internal static class Criteria
{
    /// <summary>A unit with fewer spikes is checked only for hum.</summary>
    public const int FewestSpikes = 100;

    /// <summary>Log odds of a response above which no wandering rate could have given it by chance.</summary>
    public const double SureResponse = 20;

    /// <summary>Log odds of a response below which noise can hide a swap or a clipped trace.</summary>
    public const double TellingResponse = 200;

    /// <summary>Repairs are searched if the bins scatter this many times more than their intervals predict.</summary>
    public const double MostScatter = 2;

    /// <summary>Repairs are searched if the trace covers no more than this share of the bins.</summary>
    public const double LeastCovered = 0.6;

    /// <summary>Repairs are searched if a slight shift gains these log odds.</summary>
    public const double Hint = 1;

    /// <summary>
    /// The log odds, after its cost, by which a repair must beat the data as given to raise an alarm. A repair of the
    /// clock needs twice as much if the data as given show no misfit.
    /// </summary>
    public const double Alarm = 5;

    /// <summary>A repair that leaves a misfit needs more, as it may only offset a fault of the model.</summary>
    public const double MisfitAlarm = 25;

    /// <summary>Two fibres always fit better than one, so a split must gain this share of the response.</summary>
    public const double PartsShare = 0.2;

    /// <summary>A cause is named only if it beats every other by these log odds, which is 20 to 1.</summary>
    public const double OverRivals = 3;

    /// <summary>No shift is tried if one sine fills this share of the time, as it would be only a phase.</summary>
    public const double OneSineShare = 0.85;

    /// <summary>A change in the firing this close to a jump of the trace is not blamed on the fibre.</summary>
    public const double AtJumpS = 3;
}

/// <summary>What a sound fibre may do by itself. A repair that explains no more than this raises no alarm.</summary>
internal static class SoundFibre
{
    /// <summary>Its rate may wander by this share of its mean.</summary>
    public const double WanderShare = 0.03;

    public const double LatencyS = 0.035;

    /// <summary>Its lead or lag may look like a shift of up to this long.</summary>
    public const double DynamicsS = 0.25;

    /// <summary>In sines or in noise, a shift of this much of a cycle is its phase.</summary>
    public const double PhaseCycles = 0.11;

    /// <summary>Motion above this frequency counts as noise, even if no sine is found in it.</summary>
    public const double NoiseHz = 0.3;
}

/// <summary>When a pause in the firing is taken for a span that was not recorded.</summary>
internal static class SilenceCriteria
{
    /// <summary>A pause is looked at if it lasts this long, and lacks this many spikes.</summary>
    public const double ShortestS = 0.3, MissingSpikes = 5;

    /// <summary>A sudden pause is this many times longer than any interval near it.</summary>
    public const double TimesLonger = 8;

    /// <summary>The motion does not explain a pause if the fit expects this share of the nearby rate in it.</summary>
    public const double ExpectedShare = 0.6;

    /// <summary>With no fit to go by, every pause must be sudden and last this long.</summary>
    public const double ShortestUnfittedS = 1;
}

/// <summary>When spikes are said to be locked to the mains.</summary>
internal static class MainsCriteria
{
    /// <summary>Spikes counted in wider bins are not judged, as 10 ms bins keep step with the mains.</summary>
    public const double WidestBinS = 0.006;

    /// <summary>The share of locked spikes that gets a warning, and the share that withholds the fit.</summary>
    public const double LeastShare = 0.2, MostlyShare = 0.5;

    /// <summary>The lock must be this many standard errors above chance.</summary>
    public const double LeastZ = 5;

    /// <summary>This share of the lock over half a second must remain over five seconds.</summary>
    public const double LastingShare = 0.75;

    /// <summary>How far the mains may be from 50 or 60 Hz.</summary>
    public const double MostOffHz = 0.25;

    /// <summary>A closer lock than this is not hum, but times that were rounded to a clock's tick.</summary>
    public const double ExactLock = 0.99999;
}
