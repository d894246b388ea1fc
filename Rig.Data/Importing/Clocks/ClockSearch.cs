using Rig.Models.Recordings;

namespace Rig.Data.Importing.Clocks;

/// <summary>
/// Looks for a match of the clocks under which one unit follows one window of motion far better than it does now.
/// </summary>
internal sealed class ClockSearch(SpikeTrain spikes, MotionTrack track, MotionBins motion)
{
    /// <summary>A cell may answer this late, and the trace may be this late for having been filtered.</summary>
    private const double LatencyS = 0.25;

    private const double TraceDelayS = 0.1;

    /// <summary>In units of what chance gives one parameter. The search itself gains some of it.</summary>
    private const double ClearGain = 45;

    /// <summary>The same when the spikes' first and last times also point to the match.</summary>
    private const double GainWithSpans = 20;

    /// <summary>Matches closer than this fit alike, and the simpler is taken.</summary>
    private const double AlikeGain = 12;
    private const double AlikeShareOfMisfit = 0.3;
    private const double AlikeShareOfGain = 0.08;

    /// <summary>
    /// Of the rate's variance. Less would not move a vector by a degree, and may be the model's own fault.
    /// </summary>
    private const double SmallestGain = 0.002;

    private const double WhiteRoughness = 0.9;
    private const double LeastCoverage = 0.6;
    private const double FullCoverage = 0.9;
    private const double MostUnexplained = 0.9;
    private const double WidestScale = 2.2;
    private const int MaxSteps = 400;

    private static readonly double[] CommonRatesKHz = [20, 24.4140625, 25, 30, 32, 40, 44.1, 48, 50];

    /// <summary>The scales that undo taking one common sample rate for another.</summary>
    private static readonly double[] Mislabelled =
        [.. CommonRatesKHz.SelectMany(label => CommonRatesKHz.Select(real => label / real)).Distinct()];

    private readonly Alignment _alignment = new(spikes, motion);
    private double _neededS;

    /// <summary>The fit with the clocks as they are.</summary>
    public AlignedFit Given { get; private set; }

    /// <summary>
    /// Whether the unit follows the motion, as the clocks are, so closely that they must be about right.
    /// </summary>
    public bool Agrees => Given.Unexplained < 0.5 && Given.Roughness > 0.25 || Given.Unexplained < 0.05;

    private double FirstS => _alignment.Held.FromS;

    private double LastS => _alignment.Held.ToS;

    /// <summary>Two recorders that were started together agree here, whatever their rates.</summary>
    private double AnchorS => Math.Abs(track.StartS) < track.EndS - track.StartS ? 0 : track.StartS;

    /// <summary>The shift that would give the spikes the trace's own start and end; null if none does.</summary>
    public static double? SpanShiftS(SpikeTrain spikes, MotionTrack track)
    {
        const double SameSpanS = 0.3;
        var (startS, endS) = (track.StartS - spikes.TimeS(0), track.EndS - spikes.TimeS(spikes.Count - 1));
        return Math.Abs(startS - endS) < SameSpanS && Math.Abs(startS + endS) / 2 > LatencyS + SameSpanS
            ? (startS + endS) / 2
            : null;
    }

    /// <summary>Null unless another match is clearly better.</summary>
    public ClockMatch? Find()
    {
        Given = NearGiven(double.NegativeInfinity, double.PositiveInfinity);
        var spanShiftS = SpanShiftS(spikes, track);
        var isNoise = Given.Roughness > WhiteRoughness && double.IsFinite(Given.Unexplained);
        if (Given.Unexplained < SmallestGain || (isNoise && spanShiftS is null))
        {
            return null;
        }

        _neededS = LeastCoverage * Math.Min(Math.Min(LastS - FirstS, motion.EndS - motion.StartS),
            Math.Max(_alignment.CoveredS, (LastS - FirstS) / 2));
        var spanScale = (track.EndS - track.StartS) / (LastS - FirstS);
        var (shifted, scaled) =
            (Refine(Shifts(), shifts: true, scales: false), Refine(Scales(), shifts: false, scales: true));
        var bySpans = new ClockMatch(spanScale, track.StartS - spanScale * FirstS);
        var both = ((ClockMatch[])[shifted.Match, scaled.Match, bySpans])
            .Select(start => Refine([start], shifts: true, scales: true))
            .MinBy(fit => fit.Unexplained);
        var common = Mislabelled.MinBy(scale => Math.Abs(scale - scaled.Match.Scale));
        AlignedFit[] simplestFirst = [.. spanShiftS is { } shiftS
            ? [Try(new(1, shiftS))]
            : (AlignedFit[])[], shifted, Try(Scaling(common)), scaled, both];
        var best = simplestFirst.MinBy(fit => fit.Unexplained);
        var alike = best.Unexplained + Math.Max(
            AlikeGain * best.Noise, Math.Min(AlikeShareOfMisfit * best.Unexplained,
                AlikeShareOfGain * (Given.Unexplained - best.Unexplained)));
        var chosen = Array.Find(simplestFirst, fit => fit.Unexplained <= alike);
        var needed = chosen.Match == new ClockMatch(1, spanShiftS ?? double.NaN) ? GainWithSpans : NeededGain(chosen);
        return chosen.Unexplained < Math.Min(MostUnexplained, Given.Unexplained) && Gain(chosen.Match) > needed
            ? chosen.Match
            : null;
    }

    /// <summary>How much better another match is than the given one, on the spikes that both use.</summary>
    public double Gain(ClockMatch match)
    {
        // Otherwise a match could win by pushing a lost fibre's noise off the end.
        var fromS = Math.Max(motion.StartS, match.ToSpikes(motion.StartS));
        var toS = Math.Min(motion.EndS, match.ToSpikes(motion.EndS));
        var isShared = Math.Min(toS, LastS) - Math.Max(fromS, FirstS) > _neededS;
        (fromS, toS) = isShared ? (fromS, toS) : (double.NegativeInfinity, double.PositiveInfinity);
        var (given, other) =
            (NearGiven(fromS, toS), isShared || _neededS == 0 ? _alignment.Fit(match, fromS, toS) : Try(match));
        var gain = Math.Min(given.Unexplained, 1) - other.Unexplained;
        return Math.Abs(gain) > SmallestGain ? gain / Math.Min(other.Noise, gain < 0 ? given.Noise : other.Noise) : 0;
    }

    /// <summary>
    /// A rate that wanders matches some part of the motion by luck, and leaves a smooth misfit where a true match
    /// leaves
    /// noise. A large stretch has the most ways to be lucky.
    /// </summary>
    private static double NeededGain(AlignedFit fit)
    {
        const double SmoothestCounted = 0.5;
        const double LargeStretch = 0.16;
        var roughness = Math.Clamp(fit.Roughness, SmoothestCounted, 1);
        return ClearGain / (roughness * roughness) * (Math.Abs(Math.Log(fit.Match.Scale)) > LargeStretch ? 2 : 1);
    }

    private AlignedFit NearGiven(double fromS, double toS)
    {
        const double StepS = 0.05;
        return Enumerable.Range(0, (int)Math.Round((LatencyS + TraceDelayS) / StepS) + 1)
            .Select(step => _alignment.Fit(new(1, TraceDelayS - step * StepS), fromS, toS))
            .MinBy(fit => fit.Unexplained);
    }

    /// <summary>
    /// A part of the spikes is easier to fit than all of them, so a match that leaves many out counts for less.
    /// </summary>
    private AlignedFit Try(ClockMatch match)
    {
        var fit = _alignment.Fit(match);
        if (match.Scale is not (> 1 / WidestScale and < WidestScale) || _alignment.CoveredS < _neededS)
        {
            return new(match, double.PositiveInfinity, double.PositiveInfinity, 1);
        }

        var coverage = LeastCoverage * _alignment.CoveredS / _neededS;
        return fit with { Unexplained = Math.Pow(fit.Unexplained, Math.Min(1, coverage / FullCoverage)) };
    }

    /// <summary>Nearest first, since a repeated motion matches at many shifts.</summary>
    private IEnumerable<ClockMatch> Shifts()
    {
        var (leastS, mostS) = (motion.StartS + _neededS - LastS, motion.EndS - _neededS - FirstS);
        var around = Enumerable.Range(1, MaxSteps).Select(i => (i % 2 == 0 ? -i / 2 : i / 2) * motion.StepS);
        double[] ends = [track.StartS - FirstS, track.EndS - LastS];
        return around.Where(shiftS => shiftS >= leastS && shiftS <= mostS).Concat(ends)
            .Select(shiftS => new ClockMatch(1, shiftS));
    }

    private IEnumerable<ClockMatch> Scales()
    {
        var step = 2 * motion.StepS / (motion.EndS - AnchorS);
        var around = Enumerable.Range(1, MaxSteps).Select(i => Math.Exp((i % 2 == 0 ? -i / 2 : i / 2) * step));
        return around.Concat(Mislabelled).Append((track.EndS - AnchorS) / (LastS - AnchorS)).Select(Scaling);
    }

    private ClockMatch Scaling(double scale) => new(scale, AnchorS * (1 - scale));

    /// <summary>A pattern search from the best of some starts.</summary>
    private AlignedFit Refine(IEnumerable<ClockMatch> starts, bool shifts, bool scales)
    {
        const int MaxMoves = 40;
        var best = starts.Select(Try)
            .Aggregate((first, next) => next.Unexplained < first.Unexplained - Math.Min(first.Noise, 1) ? next : first);

        // With both free, stretching about the middle is independent of shifting.
        var pivotS = shifts ? (motion.StartS + motion.EndS) / 2 : AnchorS;
        for (var (stepS, moves) = (motion.StepS, 0); stepS > motion.BinS / 8 && moves < MaxMoves
            && double.IsFinite(best.Unexplained); moves++)
        {
            var (scale, shiftS) = best.Match;
            var stretch = stepS / (motion.EndS - pivotS);
            var next = ((int[])[-1, 1]).SelectMany(sign => (ClockMatch[])
                [
                    .. shifts ? [new(scale, shiftS + sign * stepS)] : (ClockMatch[])[],
                    .. scales ? [new(scale * (1 + sign * stretch), shiftS + sign * stretch * (shiftS - pivotS))]
                        : (ClockMatch[])[],
                ]).Select(Try).MinBy(fit => fit.Unexplained);
            (best, stepS) = next.Unexplained < best.Unexplained ? (next, stepS) : (best, stepS / 2);
        }

        return best;
    }
}
