using Rig.Models.Recordings;
using Rig.Models.Responses;

namespace Rig.Models.Diagnosing;

/// <summary>
/// What is wrong with one unit's spikes, or between them and a trace, as far as the data can show. It looks in turn
/// for hum, for spans that were not recorded, for an artefact of a sine, and for a <see cref="Diagnosing.Mismatch"/>.
/// </summary>
internal sealed record UnitDiagnosis
{
    /// <summary>Only this many of the busiest units are searched. The others share their recorder.</summary>
    private const int MostSearched = 8;

    public MainsLock? Mains { get; private init; }

    public NarrowPeak? Peak { get; private init; }

    /// <summary>The index of the first spike after each span that was not recorded.</summary>
    public List<int> AfterUnobserved { get; private init; } = [];

    public Mismatch? Mismatch { get; private init; }

    /// <summary>With no repair, the spikes follow the motion so closely that the clocks must agree.</summary>
    public bool Agrees { get; private init; }

    /// <summary>One for each unit, in their order.</summary>
    /// <param name="track">Empty if there is no trace.</param>
    /// <param name="binS">The width of the bins in which the spikes were counted, if they were.</param>
    public static UnitDiagnosis[] Of(IReadOnlyList<SpikeTrain> units, MotionTrack track, double binS = 0)
    {
        var sines = new Lazy<List<FoundSine>>(() => TraceSines.Of(track));
        var found = new (UnitDiagnosis Diagnosis, Lazy<MismatchFinder>? Finder)[units.Count];
        Repair? shared = null;
        foreach (var (rank, i) in Enumerable.Range(0, units.Count).OrderByDescending(i => units[i].Count).Index())
        {
            found[i] = Of(units[i], track, binS, sines, isSearched: rank < MostSearched);
            shared ??= found[i].Diagnosis.Mismatch?.Named;
        }

        // A cause that is named for one unit holds for the others, unless their own spikes reject it.
        return Array.ConvertAll(found, each =>
            shared is null || each.Diagnosis.Mismatch is not null || each.Finder?.Value.Rejects(shared) == true
                ? each.Diagnosis
                : each.Diagnosis with { Mismatch = new([shared], shared), AfterUnobserved = [], Agrees = false });
    }

    private static (UnitDiagnosis, Lazy<MismatchFinder>?) Of(
        SpikeTrain spikes, MotionTrack track, double binS, Lazy<List<FoundSine>> sines, bool isSearched)
    {
        var diagnosis = new UnitDiagnosis { Mains = binS < MainsCriteria.WidestBinS ? MainsLock.Of(spikes) : null };
        if (spikes.Count < Criteria.FewestSpikes || track.Count < 2 || diagnosis.Mains is { IsMost: true })
        {
            return (diagnosis, null);
        }

        var afterUnobserved = Silences.Unobserved(spikes, track);
        var finder = new Lazy<MismatchFinder>(() => new(Silences.Without(spikes, afterUnobserved), track, sines));
        var peak = (sines.IsValueCreated || (isSearched && finder.Value.Swings) ? sines.Value : [])
            .Select(sine => NarrowPeak.Of(spikes, sine.Stretch.Hz, sine.Stretch.CycleStartsS))
            .FirstOrDefault(each => each is not null);
        if (peak is not null)
        {
            return (diagnosis with { Peak = peak }, finder);
        }

        // Silences are judged by a fit, so they are named only if the rest then fits.
        diagnosis = isSearched && finder.Value.Find() is { } mismatch
            ? diagnosis with { Mismatch = mismatch }
            : diagnosis with { AfterUnobserved = afterUnobserved, Agrees = isSearched && finder.Value.Agrees };
        return (diagnosis, finder);
    }
}
