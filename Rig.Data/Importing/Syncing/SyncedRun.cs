using Rig.Data.RunFolders;
using Rig.Models.Aligning;
using Rig.Models.Discriminating;
using Rig.Models.Recordings;

namespace Rig.Data.Importing.Syncing;

/// <summary>One of Rig's runs, and where it lies on another recorder's clock.</summary>
internal sealed class SyncedRun : SourceRun
{
    /// <summary>A match holds this far beyond its pulses, so that it covers the ends of a run and its rest.</summary>
    private const double ReachS = 6;

    /// <summary>If more pulses than this go unmatched beyond a match, the clock has probably jumped.</summary>
    private const int MostStrays = 2;

    private readonly List<(PulseMatch Match, double FromS, double ToS)> _spans;

    /// <param name="heardS">All the other recorder's pulses.</param>
    public SyncedRun(string folder, RunManifest manifest, double[] sentS, double[] heardS)
        : base(folder, WithoutOwnUnit(manifest))
    {
        SentS = sentS;
        EndS = manifest.DurationS ?? sentS.LastOrDefault();
        _spans = PulseMatch.FindAll(heardS, sentS).ConvertAll(one => (one, one.Pairs[0].RigS, one.Pairs[^1].RigS));
        if (_spans is [{ Match.Pairs: [var first, ..] }, ..] && _spans[^1].Match.Pairs[^1] is var last)
        {
            var hasRest = first.RigS + manifest.RestBeforeS < ReachS + 1
                && heardS[0] + first.OffsetS < 1 - manifest.RestBeforeS;
            var startS = hasRest ? -manifest.RestBeforeS : 0;
            _spans[0] = _spans[0] with { FromS = Reaches(first, 0) ? startS : first.RigS };
            _spans[^1] = _spans[^1] with { ToS = Reaches(last, EndS) ? EndS : last.RigS };
        }

        bool Reaches(PulsePair from, double toS)
        {
            var (lowS, highS) = toS < from.RigS ? (toS, from.RigS) : (from.RigS + SyncPulses.DeadTimeS, toS);
            var unmatched = PulseMatch.Starts(heardS.Where(s => s + from.OffsetS > lowS && s + from.OffsetS < highS));
            return highS - lowS < ReachS && unmatched.Length <= MostStrays + (toS < from.RigS ? 1 : 0);
        }
    }

    public double[] SentS { get; }

    public double EndS { get; }

    public int Matched => _spans.Sum(span => span.Match.Pairs.Count);

    public override double OffsetS => ToOtherS(_spans[0].Match.Pairs[0], _spans[0].Match, 0);

    public double DriftPpm => _spans.Sum(span => span.Match.DriftPpm * span.Match.Pairs.Count) / Matched;

    public double ResidualS => _spans.Max(span => span.Match.ResidualS);

    public override double RestS => Math.Max(Math.Min(-_spans[0].FromS, OffsetS - TakenUntilS), 0);

    public override List<(double FromS, double ToS)> Holes =>
    [
        .. _spans.Select(span => span.ToS).Prepend(0).Zip(_spans.Select(span => span.FromS).Append(EndS))
            .Where(hole => hole.Second > hole.First),
    ];

    /// <summary>The other recorder's time at the last moment that can be placed.</summary>
    public double OtherEndS => ToOtherS(_spans[^1].Match.Pairs[^1], _spans[^1].Match, _spans[^1].ToS);

    /// <summary>Runs that follow at once overlap a little. Spikes before this belong to the run before.</summary>
    public double TakenUntilS { get; set; } = double.NegativeInfinity;

    public override bool Keeps(string? stream) => stream != "spikes";

    public override bool Fires(SpikeTrain spikes) => OnOtherClock()
        .Any(span => spikes.IndexAtOrAfter(span.ToS) > spikes.IndexAtOrAfter(Math.Max(span.FromS, OffsetS)));

    public override SpikeTrain Place(SpikeTrain spikes)
    {
        var placed = new SpikeTrainBuilder();
        foreach (var (match, fromS, toS) in OnOtherClock())
        {
            var (first, end) = (spikes.IndexAtOrAfter(fromS), spikes.IndexAtOrAfter(toS));
            for (var i = first; i < end; i++)
            {
                placed.Add(match.ToRigS(spikes.TimeS(i)), afterGap: i == first || !spikes.EndsInterval(i));
            }
        }

        return placed.Snapshot();
    }

    public override IEnumerable<WaveformSlice> Place(IReadOnlyList<WaveformSlice> slices) =>
        from span in OnOtherClock()
        from slice in slices
        where slice.StartS >= span.FromS && slice.EndS <= span.ToS
        select slice with { StartS = span.Match.ToRigS(slice.StartS), EndS = span.Match.ToRigS(slice.EndS) };

    private static RunManifest WithoutOwnUnit(RunManifest manifest)
    {
        var devices = manifest.Devices?.DeepClone().AsObject();
        devices?.Remove("discriminator");
        return manifest with { Devices = devices, Truth = null };
    }

    private static double ToOtherS(PulsePair near, PulseMatch match, double rigS)
    {
        var roughS = rigS - near.OffsetS;
        return roughS + rigS - match.ToRigS(roughS);
    }

    private IEnumerable<(PulseMatch Match, double FromS, double ToS)> OnOtherClock() => _spans.Select(span => (
        span.Match,
        Math.Max(ToOtherS(span.Match.Pairs[0], span.Match, span.FromS), TakenUntilS),
        ToOtherS(span.Match.Pairs[^1], span.Match, span.ToS)));
}
