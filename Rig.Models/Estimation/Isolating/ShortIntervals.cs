using System.Runtime.CompilerServices;
using MathNet.Numerics.Statistics;
using Rig.Models.Estimation.Assumptions;

namespace Rig.Models.Estimation.Isolating;

/// <summary>
/// Counts false spikes by the short intervals that they make (Hill and colleagues 2011). A fibre's own intervals thin
/// out toward zero, while spikes from elsewhere add much the same number at every length. This floor is fitted
/// together with the fibre's own tail, so a regular fibre lends most of each interval as its refractory period.
/// </summary>
internal sealed class ShortIntervals
{
    /// <summary>Of the intervals at each rate, this share is looked at.</summary>
    private const double ShortShare = 0.32;

    private const int Bins = 16;

    /// <summary>So many intervals in a row are taken to have one rate.</summary>
    private const int BlockSize = 24;

    /// <summary>Below this share of the mean rate, the intervals may be an intruder's alone.</summary>
    private const double SlowShare = 0.5;

    private const int BandsPerOctave = 2;
    private const int FewestInBand = 40;

    /// <summary>The shares of false spikes that are tried.</summary>
    private static readonly double[] Shares =
    [
        0, 0.001, 0.0025, 0.005, IsolationLimits.Strays, 0.02, 0.035, 0.05, 0.07, IsolationLimits.Intruder, 0.13, 0.16,
        0.2, 0.24, 0.29, 0.35, 0.42, 0.5,
    ];

    /// <summary>The fibre's own tail starts at one of these shares of the window.</summary>
    private static readonly double[] Onsets = [0, 0.2, 0.4, 0.6, 0.75];

    /// <summary>It then grows, at first, as one of these powers.</summary>
    private static readonly double[] Powers = [1, 1.25, 1.5, 1.8, 2.2, 2.7, 3.3, 4.2, 5.5, 8, 13, 22, 45];

    /// <summary>Of each share: with any tail, and with one that a vestibular afferent would usually have.</summary>
    private readonly double[] _logLikelihoods = new double[Shares.Length], _ifUsual = new double[Shares.Length];

    private ShortIntervals()
    {
    }

    /// <summary>The likeliest share of the spikes that is false.</summary>
    public double Share { get; private set; }

    public (double Low, double High) ShareCi95 { get; private set; }

    /// <summary>Null if the train is too short, or fires too fast to leave any room after the dead time.</summary>
    public static ShortIntervals? Of(double[] intervalsS)
    {
        var (deadS, totalS) = (IsolationLimits.MostDeadS, 0.0);
        foreach (var intervalS in intervalsS)
        {
            deadS = intervalS >= IsolationLimits.LeastDeadS ? Math.Min(deadS, intervalS) : deadS;
            totalS += intervalS;
        }

        var (found, used, meanSps) = (new ShortIntervals(), 0, intervalsS.Length / totalS);
        foreach (var band in ByRate(intervalsS, SlowShare * meanSps))
        {
            used += found.Add(band, deadS, meanSps) ? band.Count : 0;
        }

        return used < IsolationLimits.FewestIntervals ? null : found.Summarised();
    }

    /// <summary>How much likelier <see cref="Share"/> is than one of the shares tried, as a logarithm.</summary>
    public double LogOddsAgainst(double share) => _logLikelihoods.Max() - _logLikelihoods[Array.IndexOf(Shares, share)];

    /// <summary>The intervals in bands of rate. A thin band joins the next faster one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static List<List<double>> ByRate(double[] intervalsS, double leastSps)
    {
        const int Bands = 12 * BandsPerOctave;
        var bands = new List<double>[Bands];
        foreach (var block in intervalsS.Chunk(BlockSize))
        {
            // False spikes hardly move the median, and so do not choose their own band.
            var rateSps = 1 / ArrayStatistics.MedianInplace(block);
            if (rateSps > leastSps)
            {
                (bands[(int)Math.Clamp(BandsPerOctave * Math.Log2(rateSps), 0, Bands - 1)] ??= []).AddRange(block);
            }
        }

        List<List<double>> joined = [];
        foreach (var band in bands)
        {
            if (band is not null && joined is [.., { Count: < FewestInBand } thin])
            {
                thin.AddRange(band);
            }
            else if (band is not null)
            {
                joined.Add(band);
            }
        }

        return joined;
    }

    /// <summary>Adds what one band says of each share, with the tail that best suits that share.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Add(List<double> band, double deadS, double meanSps)
    {
        var endS = ArrayStatistics.OrderStatisticInplace([.. band], (int)(ShortShare * band.Count) + 1);
        var binS = (endS - deadS) / Bins;
        if (band.Count < FewestInBand || endS < deadS + IsolationLimits.RefractoryS / 2)
        {
            return false;
        }

        Span<double> counts = stackalloc double[Bins], tail = stackalloc double[Bins];
        foreach (var intervalS in band)
        {
            if (intervalS >= deadS && intervalS < endS)
            {
                counts[Math.Min((int)((intervalS - deadS) / binS), Bins - 1)]++;
            }
        }

        var floors = Floors(counts, band.Count, meanSps * binS);
        Span<double> best = stackalloc double[Shares.Length], usual = stackalloc double[Shares.Length];
        best.Fill(double.NegativeInfinity);
        usual.Fill(double.NegativeInfinity);
        foreach (var onset in Onsets)
        {
            foreach (var power in Powers)
            {
                var leastS = power < IsolationLimits.LeastPower ? IsolationLimits.RefractoryS : 0;
                var isUsual = power >= IsolationLimits.UsualPower || onset * endS >= IsolationLimits.UsualRefractoryS;
                FillTail(tail, deadS, binS, Math.Max(leastS, onset * endS), power);
                for (var s = 0; s < Shares.Length; s++)
                {
                    var fit = LogLikelihood(counts, floors[s], tail);
                    (best[s], usual[s]) = (Math.Max(best[s], fit), isUsual ? Math.Max(usual[s], fit) : usual[s]);
                }
            }
        }

        for (var s = 0; s < Shares.Length; s++)
        {
            _logLikelihoods[s] += best[s] - IsolationLimits.UnusualLogOddsPerBand;
            _ifUsual[s] += usual[s];
        }

        return true;
    }

    /// <summary>For each share, the intervals that its false spikes would put in each bin.</summary>
    /// <param name="spikesPerBin">The mean rate times the width of a bin.</param>
    private static double[][] Floors(Span<double> counts, int intervals, double spikesPerBin)
    {
        var floors = Array.ConvertAll(Shares, _ => new double[Bins]);
        for (var s = 0; s < Shares.Length; s++)
        {
            var (falsePerBin, open) = (Shares[s] * spikesPerBin, (double)intervals);
            for (var bin = 0; bin < Bins; open -= counts[bin++])
            {
                // A false spike ends any interval that is still open, and a true one ends one that a false one began.
                var afterFalse = (1 - Shares[s]) * intervals * Math.Exp(-falsePerBin * bin);
                floors[s][bin] = falsePerBin * (open + afterFalse);
            }
        }

        return floors;
    }

    /// <summary>Of Poisson counts, where the fibre's own tail makes up all that the floor leaves.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double LogLikelihood(Span<double> counts, double[] floor, Span<double> tail)
    {
        double total = 0, wrong = 0;
        for (var bin = 0; bin < Bins; bin++)
        {
            (total, wrong) = (total + counts[bin], wrong + floor[bin]);
        }

        var own = Math.Max(0, total - wrong);
        var sum = -own - wrong;
        for (var bin = 0; bin < Bins; bin++)
        {
            sum += counts[bin] > 0 ? counts[bin] * Math.Log(floor[bin] + own * tail[bin] + 1e-9) : 0;
        }

        return sum;
    }

    /// <summary>The share of the fibre's own short intervals in each bin.</summary>
    private static void FillTail(Span<double> tail, double deadS, double binS, double onsetS, double power)
    {
        var (first, below) = (Below(0), Below(0));
        for (var bin = 0; bin < Bins; bin++)
        {
            var next = Below(bin + 1);
            (tail[bin], below) = ((next - below) / (1 - first), next);
        }

        // The tail bends over toward the mode, as a log-logistic law does. A pure power would need a floor to bend so.
        double Below(int edge)
        {
            var grown = Math.Pow(Math.Max(0, deadS + edge * binS - onsetS) / (deadS + Bins * binS - onsetS), power);
            return grown / (1 - ShortShare + ShortShare * grown);
        }
    }

    /// <summary>Finds the peak of the likelihood between the shares tried, and its 95% limits.</summary>
    private ShortIntervals Summarised()
    {
        const double Fall95 = 1.92;
        for (var s = 0; s < Shares.Length; s++)
        {
            _logLikelihoods[s] = Math.Max(_ifUsual[s], _logLikelihoods[s] - IsolationLimits.UnusualLogOdds);
        }

        var peak = Array.IndexOf(_logLikelihoods, _logLikelihoods.Max());
        Share = Shares[peak];
        if (peak > 0 && peak < Shares.Length - 1)
        {
            var (rise, fall) = (Slope(peak - 1), Slope(peak));
            var (before, after) = ((Shares[peak - 1] + Share) / 2, (Share + Shares[peak + 1]) / 2);
            Share = double.Lerp(before, after, rise / (rise - fall));
        }

        // No tail has exactly the shape that is fitted, so the share is never known to better than this.
        const double LeastError = 0.15;
        ShareCi95 = new(
            Math.Min(Limit(-1), (1 - LeastError) * Share), Math.Min(1, Math.Max(Limit(1), (1 + LeastError) * Share)));
        return this;

        double Slope(int s) => (_logLikelihoods[s + 1] - _logLikelihoods[s]) / (Shares[s + 1] - Shares[s]);

        double Limit(int step)
        {
            var (s, least) = (peak, _logLikelihoods[peak] - Fall95);
            for (; s + step >= 0 && s + step < Shares.Length; s += step)
            {
                var (here, next) = (_logLikelihoods[s], _logLikelihoods[s + step]);
                if (next < least)
                {
                    return double.Lerp(Shares[s], Shares[s + step], (here - least) / (here - next));
                }
            }

            return Shares[s];
        }
    }
}
