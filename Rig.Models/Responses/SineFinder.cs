using System.Numerics;

namespace Rig.Models.Responses;

/// <summary>Whole cycles of one sine, one after another.</summary>
/// <param name="StartS">When the first cycle starts.</param>
internal sealed record SineStretch(double Hz, double StartS, int Cycles)
{
    public double EndS => StartS + Cycles / Hz;

    /// <summary>The time for which the channel keeps the sine's period, which takes in any ramps.</summary>
    public (double FromS, double ToS) WithRamps { get; init; }

    public double[] CycleStartsS => [.. Enumerable.Range(0, Cycles).Select(cycle => StartS + cycle / Hz)];
}

/// <summary>Finds where one channel of a trace swings as a sine of steady frequency and amplitude.</summary>
internal sealed class SineFinder(TraceChannel channel)
{
    private const int FewestCycles = 2;

    /// <summary>A turning point must stand out from the noise by this many of its standard deviations.</summary>
    private const double TurnInNoises = 8;

    private const double PeriodTolerance = 0.06;
    private const double SwingTolerance = 0.05;

    /// <summary>What a sine may leave unexplained, as a share of its amplitude. A triangle wave leaves 0.086.</summary>
    private const double MaxDistortion = 0.065;

    /// <summary>A cycle with fewer samples fits a sine whatever its shape.</summary>
    private const double MostCyclesPerSample = 0.21;

    private readonly double[] _at = channel.Values;

    public List<SineStretch> Find()
    {
        var (crossings, found) = (Crossings(), new List<SineStretch>());
        var timesS = crossings.ConvertAll(crossing => crossing.TimeS);
        for (var first = 0; first + 2 < timesS.Count;)
        {
            var last = first + 2;
            while (last + 1 < timesS.Count && KeepsPeriod(first, last + 1))
            {
                last++;
            }

            if (last - first >= 2 * FewestCycles - 2)
            {
                var afterS = found.Count > 0 ? found[^1].EndS : channel.StartS;
                var (fromS, toS) = (timesS[first], timesS[last]);
                found.AddRange(Stretches(timesS.GetRange(first, last - first + 1), afterS)
                    .Select(sine => sine with { WithRamps = (fromS - 0.75 / sine.Hz, toS + 0.75 / sine.Hz) }));
            }

            first = Math.Max(first + 1, last - 1);
        }

        return Rejoined(found);

        bool KeepsPeriod(int first, int next)
        {
            var meanPeriodS = 2 * (timesS[next - 1] - timesS[first]) / (next - 1 - first);
            var jitter = channel.IsDetailed ? 2 * channel.Noise / crossings[next].Swing : 0;
            var periodS = timesS[next] - timesS[next - 2];
            return Math.Abs(periodS / meanPeriodS - 1) < double.Hypot(PeriodTolerance, jitter);
        }
    }

    /// <summary>When the channel is half way from each turning point to the next, and the swing between.</summary>
    private List<(double TimeS, double Swing)> Crossings()
    {
        var turn = Math.Max(channel.SmallestSwing, TurnInNoises * channel.Noise);
        var crossings = new List<(double, double)>();
        var (from, extreme, direction) = (-1, -1, 0);
        for (var i = 0; i < _at.Length; i++)
        {
            if (double.IsNaN(_at[i]))
            {
                continue;
            }

            from = from < 0 ? i : from;
            if (direction == 0)
            {
                direction = Math.Abs(_at[i] - _at[from]) > turn ? Math.Sign(_at[i] - _at[from]) : 0;
                extreme = i;
            }
            else if (direction * (_at[i] - _at[extreme]) > 0)
            {
                extreme = i;
            }
            else if (direction * (_at[extreme] - _at[i]) > turn)
            {
                crossings.Add(HalfWay(from, extreme));
                (from, extreme, direction) = (extreme, i, -direction);
            }
        }

        if (direction != 0)
        {
            crossings.Add(HalfWay(from, extreme));
        }

        return crossings;
    }

    /// <summary>Counts the samples on each side of the middle, because noise hardly changes that count.</summary>
    private (double TimeS, double Swing) HalfWay(int from, int to)
    {
        var (middle, sign) = ((_at[from] + _at[to]) / 2, Math.Sign(_at[to] - _at[from]));
        var before = from + Enumerable.Range(from + 1, to - from - 1).Count(i => sign * (_at[i] - middle) < 0);
        var share = (middle - _at[before]) / (_at[before + 1] - _at[before]);
        return (channel.TimeS(before + (share is >= 0 and <= 1 ? share : 0.5)), Math.Abs(_at[to] - _at[from]));
    }

    private List<SineStretch> Stretches(List<double> crossingsS, double afterS)
    {
        // The outer crossings may belong to a ramp. The rest give the frequency, and the cycles' phases then refine it.
        var inner = crossingsS.Count > 4 ? crossingsS[1..^1] : crossingsS;
        var halves = (inner.Count - 1) / 2 * 2;
        var hz = halves / 2 / (inner[halves] - inner[0]);
        if (hz * channel.StepS > MostCyclesPerSample)
        {
            return [];
        }

        hz = Refined(hz, inner[0], halves / 2);

        // Cycles may start at any quarter, and one of these loses least at the ends.
        var fromS = Math.Max(crossingsS[0] - 1 / hz, afterS - channel.StepS / 2);
        var options = Enumerable.Range(0, 4).Select(quarter => inner[0] + quarter / (4 * hz))
            .Select(phaseS => phaseS + Math.Ceiling((fromS - phaseS) * hz) / hz)
            .Select(startS => Steady(hz, Math.Max(startS, channel.StartS), crossingsS[^1] + 1 / hz));
        return options.MaxBy(stretches => stretches.Sum(stretch => stretch.Cycles))!;
    }

    /// <summary>Jitter in a trace fails a cycle now and then, which would cut one sine into several.</summary>
    private List<SineStretch> Rejoined(List<SineStretch> pieces)
    {
        List<SineStretch> whole = [];
        foreach (var piece in pieces)
        {
            if (whole is [.., var last] && Joined(last, piece) is { } joined)
            {
                whole[^1] = joined;
            }
            else
            {
                whole.Add(piece);
            }
        }

        return whole;
    }

    /// <summary>Null unless one sine runs through both stretches and the few cycles between them.</summary>
    private SineStretch? Joined(SineStretch first, SineStretch second)
    {
        const double MostCyclesBetween = 3;
        var (hz, spanS) = (first.Cycles > second.Cycles ? first.Hz : second.Hz, second.EndS - first.StartS);
        if ((second.StartS - first.EndS) * hz > MostCyclesBetween
            || Math.Abs(first.Hz / second.Hz - 1) > PeriodTolerance)
        {
            return null;
        }

        hz = Refined(hz, first.StartS, (int)(spanS * hz));
        var joined = new SineStretch(hz, first.StartS, (int)(spanS * hz))
        {
            WithRamps = (first.WithRamps.FromS, second.WithRamps.ToS),
        };
        var swings = Array.ConvertAll(joined.CycleStartsS, startS => channel.Cycle(hz, startS).Swing);
        var mean = swings.Aggregate(Complex.Add) / swings.Length;
        var growth = swings.TakeLast(second.Cycles).Average(Complex.Abs)
            - swings.Take(first.Cycles).Average(Complex.Abs);
        var margin = SwingTolerance * mean.Magnitude;
        return Math.Abs(growth) < margin && swings.All(swing => (swing - mean).Magnitude < 4 * margin) ? joined : null;
    }

    private double Refined(double hz, double startS, int cycles)
    {
        var swings = Enumerable.Range(0, cycles).Select(cycle => channel.Cycle(hz, startS + cycle / hz).Swing).ToList();
        var reach = Math.Max(1, cycles / 2);
        var drift = swings.Zip(swings.Skip(reach), (earlier, later) => later * Complex.Conjugate(earlier))
            .Where(Complex.IsFinite)
            .Aggregate(Complex.Zero, Complex.Add);
        return drift == Complex.Zero ? hz : hz * (1 + drift.Phase / (2 * Math.PI * reach));
    }

    private List<SineStretch> Steady(double hz, double startS, double endS)
    {
        var (stretches, noise) = (new List<SineStretch>(), channel.Noise);
        var (first, sum) = (0, Complex.Zero);
        var count = (int)((endS - startS) * hz);
        for (var cycle = 0; cycle <= count; cycle++)
        {
            var fit = cycle < count ? channel.Cycle(hz, startS + cycle / hz) : default;
            var swing = fit.Swing;
            var isSine = swing.Magnitude > 2 * noise
                && fit.Residual < double.Hypot(MaxDistortion * swing.Magnitude, (channel.IsDetailed ? 3 : 1.6) * noise);
            var mean = cycle > first ? sum / (cycle - first) : swing;
            var margin = SwingTolerance * mean.Magnitude + 4 * noise * Math.Sqrt(2 * hz * channel.NoiseLastsS);
            if (isSine && Math.Abs(swing.Magnitude - mean.Magnitude) < margin && (swing - mean).Magnitude < 4 * margin)
            {
                sum += swing;
                continue;
            }

            if (cycle - first >= FewestCycles)
            {
                stretches.Add(new SineStretch(hz, startS + first / hz, cycle - first));
            }

            (first, sum) = isSine ? (cycle, swing) : (cycle + 1, Complex.Zero);
        }

        return stretches;
    }
}
