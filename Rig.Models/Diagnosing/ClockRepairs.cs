using Rig.Models.Recordings;

namespace Rig.Models.Diagnosing;

/// <summary>
/// The ways in which the spikes' clock may differ from the trace's. A repair that is known to be common, or that the
/// files' own times point to, costs less than one that is picked to fit.
/// </summary>
internal sealed class ClockRepairs(RateBins bins, MotionTrack track, double? equalSpansShiftS)
{
    private const double WidestScale = 2.2;
    private const int MostStarts = 1000;

    private static readonly double[] CommonRatesKHz = [20, 24.4140625, 25, 30, 32, 40, 44.1, 48, 50];

    /// <summary>A shift by which the motion changes little.</summary>
    private double StepS => Math.Max(MotionTrack.StepS, Math.Min(0.1 / bins.MotionHz, TraceS / 80));

    private double TraceS => track.EndS - track.StartS;

    private double HeldS => bins.HeldS;

    /// <summary>The shift that would give the spikes the trace's own start and end; null if none does.</summary>
    public static double? EqualSpansShiftS(SpikeTrain spikes, MotionTrack track)
    {
        const double SameSpanS = 0.3, LeastS = 0.55;
        var (atStartS, atEndS) = (track.StartS - spikes.TimeS(0), track.EndS - spikes.TimeS(spikes.Count - 1));
        var shiftS = (atStartS + atEndS) / 2;
        return Math.Abs(atStartS - atEndS) < SameSpanS && Math.Abs(shiftS) > LeastS ? shiftS : null;
    }

    /// <summary>The few shifts that show whether a search is worth while.</summary>
    public Repair[] Hints() =>
        equalSpansShiftS is { } shiftS ? [Shift(shiftS), Shift(-StepS), Shift(StepS)] : [Shift(-StepS), Shift(StepS)];

    /// <param name="mayShift">False in one steady sine, where a shift is the same as a phase.</param>
    public IEnumerable<RepairFamily> All(bool mayShift) =>
    [
        .. equalSpansShiftS is { } shiftS ? [RepairFamily.Only(Shift(shiftS) with { Cost = 0 })] : (RepairFamily[])[],
        .. mayShift ? Shifts() : [],
        .. Stretches(),
        .. Steps(),
    ];

    private static IEnumerable<double[]> Each(IEnumerable<double> values) => values.Select(value => new[] { value });

    private IEnumerable<RepairFamily> Shifts()
    {
        var (atStartS, atEndS) = (track.StartS - bins.FirstS, track.EndS - bins.LastS);
        var shiftsS = Outward(Math.Max(TraceS, HeldS) / 2, MostStarts).ToList();
        yield return new(x => Shift(x[0]), Each([.. shiftsS, atStartS, atEndS]), StepS);

        // The first number shifts the middle and the second moves the ends apart, so each is found by itself.
        var middleS = (bins.FirstS + bins.LastS) / 2;
        yield return new(
            x => new(Cause.ShiftAndStretch, track, 2 * Costs.Number + Costs.Choice / 2)
            {
                Scale = 1 + 2 * x[1] / HeldS,
                ShiftS = x[0] - 2 * x[1] / HeldS * middleS,
            },
            Outward(HeldS / 8, 15)
                .SelectMany(_ => shiftsS.Take(MostStarts / 10), (apartS, shiftS) => new[] { shiftS, apartS })
                .Append([(atStartS + atEndS) / 2, (TraceS - HeldS) / 2]),
            StepS,
            StepS);
    }

    private IEnumerable<RepairFamily> Stretches()
    {
        // Two recorders that were started together agree at their start, whatever their rates.
        var anchorS = Math.Abs(track.StartS) < TraceS ? 0 : track.StartS;
        var reachS = track.EndS - anchorS;
        var mislabelled = CommonRatesKHz.SelectMany(label => CommonRatesKHz.Select(real => label / real))
            .Where(scale => scale is not 1 and > 1 / WidestScale and < WidestScale).Distinct();
        var scales = Outward(reachS * Math.Log(WidestScale), MostStarts).Select(endS => Math.Exp(endS / reachS));
        yield return new(x => Stretch(x[0], Costs.Choice), Each(mislabelled));
        yield return new(
            x => Stretch(x[0], Costs.Number), Each(scales.Append(reachS / (bins.LastS - anchorS))), StepS / reachS);

        Repair Stretch(double scale, double cost) =>
            new(Cause.Stretch, track, cost) { Scale = scale, ShiftS = anchorS * (1 - scale) };
    }

    private IEnumerable<RepairFamily> Steps()
    {
        // The quick score is a poor guide to when a step came, so each third is searched by itself.
        var stepsS = Outward(HeldS / 4, MostStarts / 3).Skip(1).Append(track.EndS - bins.LastS).ToList();
        var places = Math.Clamp(MostStarts / 3 / stepsS.Count, 1, 5);
        foreach (var fromS in Enumerable.Range(0, 3).Select(third => bins.FirstS + HeldS * third / 3))
        {
            var timesS = Enumerable.Range(0, places).Select(i => fromS + HeldS / 3 * (i + 0.5) / places);
            yield return new(
                x => Step(x[0], x[1]),
                stepsS.SelectMany(_ => timesS, (stepS, atS) => new[] { stepS, atS }),
                StepS,
                HeldS / 25);
        }

        if (JumpS() is { } jumpS)
        {
            yield return new(x => Step(-Math.Abs(x[0]), jumpS) with { Cost = Costs.Number }, Each(stepsS), StepS);
        }
    }

    private Repair Shift(double shiftS) => new(Cause.Shift, track, Costs.Number) { ShiftS = shiftS };

    /// <summary>A trace that was paused usually jumps. A pause of the trace with no jump costs more.</summary>
    private Repair Step(double stepS, double atS) => new(Cause.Step, track, (stepS < 0 ? 3 : 2) * Costs.Number)
    {
        StepS = stepS,
        AtS = Math.Clamp(atS, bins.FirstS + HeldS / 20, bins.LastS - HeldS / 20),
    };

    /// <summary>When the trace makes one change far larger than any other, as after a pause; or else null.</summary>
    public double? JumpS()
    {
        const int Reach = 2, Apart = 10;
        const double TimesLarger = 2;
        var changes = new double[track.Count];
        for (var i = Reach; i < track.Count - Reach; i++)
        {
            var change = (track.Samples[i + Reach].Pose - track.Samples[i - Reach].Pose).Abs();
            changes[i] = double.MaxNumber(0, change.PitchDeg + change.RollDeg + change.YawDeg);
        }

        var largest = changes.Max();
        var around = Enumerable.Range(0, track.Count).Where(i => changes[i] > largest / TimesLarger).ToList();
        return around is [var first, .., var last] && last - first < Apart
            ? (track.TimeS(first) + track.TimeS(last)) / 2
            : null;
    }

    /// <summary>Whole steps to either side. The nearest come first, since a repeated motion matches at many.</summary>
    private IEnumerable<double> Outward(double reachS, int most) =>
        Enumerable.Range(1, (int)Math.Min(most, 2 * reachS / StepS + 1))
            .Select(i => StepS * (i % 2 == 0 ? -i / 2 : i / 2));
}
