using Rig.Models.Recordings;
using Rig.Models.Responses;

namespace Rig.Data.Importing.Clocks;

/// <summary>What the spikes themselves say of their clock and the trace's.</summary>
/// <param name="Better">The match under which they follow the motion far better; null if none was found.</param>
/// <param name="Agrees">They follow it so closely, as they are, that the clocks must be about right.</param>
internal readonly record struct ClockVerdict(ClockMatch? Better, bool Agrees);

/// <summary>
/// Checks that spikes and a trace share a clock, by whether the rates follow the motion best as they stand.
/// </summary>
internal sealed class ClockCheck
{
    private const int FewestSpikes = 100;
    private const double WindowS = 300;

    /// <summary>A sorter's hundreds of units share a clock, which the busiest few will show.</summary>
    private const int MostSearched = 8;

    /// <summary>A unit is held to its own clock only if it fits this much worse under the others' match.</summary>
    private const double DissentGain = -20;

    private readonly MotionTrack _track;
    private readonly MotionBins[] _windows;

    public ClockCheck(MotionTrack track)
    {
        _track = track;

        // A long recording is judged where its motion starts and where it ends, between which a drift shows.
        var (firstS, lastS) = track.EndS - track.StartS <= WindowS ? (track.StartS, track.EndS) : MovingSpanS(track);
        _windows = lastS - firstS <= WindowS
            ? [new(track, firstS, lastS)]
            : [new(track, firstS, firstS + WindowS), new(track, lastS - WindowS, lastS)];
    }

    public ClockVerdict[] Of(IReadOnlyList<SpikeTrain> units)
    {
        var verdicts = new ClockVerdict[units.Count];
        var busiest = Enumerable.Range(0, units.Count).OrderByDescending(i => units[i].Count).Take(MostSearched)
            .ToList();
        busiest.ForEach(i => verdicts[i] = Of(units[i]));
        var differing = busiest.FindAll(i => verdicts[i].Better is not null);
        if (differing.Count == 0)
        {
            return verdicts;
        }

        var shared = verdicts[differing[0]].Better!.Value;
        return [.. verdicts.Select((verdict, i) => verdict.Better is not null ? verdict : Dissents(units[i], shared)
            ? verdict
            : new(shared, false))];
    }

    private static (double FirstS, double LastS) MovingSpanS(MotionTrack track)
    {
        const double MarginS = 10;
        const double MovedDeg = 1.5;
        const double MovedM = 0.01;
        return (Math.Max(track.StartS, FirstMoveS(0, 1) - MarginS),
            Math.Min(track.EndS, FirstMoveS(track.Count - 1, -1) + MarginS));

        double FirstMoveS(int from, int by)
        {
            for (var i = from; i >= 0 && i < track.Count; i += by)
            {
                if ((track[i].Pose - track[from].Pose).Abs() is { PitchDeg: > MovedDeg } or { RollDeg: > MovedDeg }
                    or { YawDeg: > MovedDeg } or { SledM: > MovedM })
                {
                    return track.TimeS(i);
                }
            }

            return track.TimeS(from);
        }
    }

    private bool Dissents(SpikeTrain spikes, ClockMatch shared) =>
        spikes.Count >= FewestSpikes
            && _windows.Any(window => new ClockSearch(spikes, _track, window).Gain(shared) < DissentGain);

    private ClockVerdict Of(SpikeTrain spikes)
    {
        // A window that the spikes do not reach would match whatever part of them repeats its motion.
        var reached = _windows.Where(window => _windows.Length == 1
            || spikes.IndexAtOrAfter(window.EndS) - spikes.IndexAtOrAfter(window.StartS) >= FewestSpikes).ToList();
        if (spikes.Count < FewestSpikes || reached.Count == 0)
        {
            return default;
        }

        var searches = reached.ConvertAll(window => new ClockSearch(spikes, _track, window));
        var finds = searches.Select(search => search.Find()).Select(match => MovesFar(match) ? match : null);
        return finds.ToList() switch
        {
            [{ } only] when IsCellsLag(only) => default,
            [{ Scale: not 1 } first, _] => new(first, false),
            [{ } first, { } last] => new(Joining(first, last), false),
            [null, { } last] when searches[0].Agrees => new(Joining(ClockMatch.Same, last), false),
            var matches => matches.Find(match => match is not null) is { } match
                ? new(match, false)
                : new(null, searches.Exists(search => search.Agrees)),
        };
    }

    /// <summary>
    /// A few tens of milliseconds may be the fibre's own dynamics, which a loose model follows only roughly.
    /// </summary>
    private bool MovesFar(ClockMatch? match)
    {
        const double FibresOwnS = 0.05;
        return match is { } found
            && new[] { _track.StartS, _track.EndS }.Any(timeS => Math.Abs(found.ToSpikes(timeS) - timeS) > FibresOwnS);
    }

    /// <summary>
    /// In slow sines alone, a central neuron's lag cannot be told from a shift, and is the thing to be measured.
    /// </summary>
    private bool IsCellsLag(ClockMatch match)
    {
        const double LongestLagCycles = 0.1;
        var sines = TraceSteps.Of(new(SpikeTrain.FromTimes([]), _track, [])).Select(step => step.Sine)
            .OfType<SineShape>().ToList();
        return match is { Scale: 1, ShiftS: < 0 }
            && sines.Sum(sine => sine.Cycles / sine.Hz) > (_track.EndS - _track.StartS) / 2
            && sines.TrueForAll(sine => -match.ShiftS * sine.Hz < LongestLagCycles);
    }

    /// <summary>The one match that agrees with each window's in the middle of that window.</summary>
    private ClockMatch Joining(ClockMatch first, ClockMatch last)
    {
        const double SameShiftS = 0.5;
        var (earlyS, lateS) =
            ((_windows[0].StartS + _windows[0].EndS) / 2, (_windows[1].StartS + _windows[1].EndS) / 2);
        var scale = (lateS - earlyS) / (last.ToSpikes(lateS) - first.ToSpikes(earlyS));
        return Math.Abs(last.ToSpikes(lateS) - first.ToSpikes(lateS)) < SameShiftS || !(Math.Abs(scale - 1) < 0.1)
            ? first
            : new(scale, earlyS - scale * first.ToSpikes(earlyS));
    }
}
