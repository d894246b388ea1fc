using System.Runtime.CompilerServices;
using Rig.Models.Recordings;

namespace Rig.Data.Importing.Clocks;

/// <summary>A way to put spikes on a trace's clock: each time is multiplied by the scale, and then shifted.</summary>
internal readonly record struct ClockMatch(double Scale, double ShiftS)
{
    public static ClockMatch Same => new(1, 0);

    public double ToTrace(double spikeS) => Scale * spikeS + ShiftS;

    public double ToSpikes(double traceS) => (traceS - ShiftS) / Scale;
}

/// <summary>How well the motion explains a rate, with the clocks matched in one way.</summary>
/// <param name="Unexplained">The share of the rate's variance that is left; infinite if too little overlaps.</param>
/// <param name="Noise">
/// The share that one more free parameter would explain by chance, however the misfit is correlated.
/// </param>
/// <param name="Roughness">Near 1 if what is left is noise, and near 0 if it is a smooth misfit.</param>
internal readonly record struct AlignedFit(ClockMatch Match, double Unexplained, double Noise, double Roughness);

/// <summary>
/// Fits one unit's binned rate to the motion, for any match of the clocks. The model is loose enough for any real
/// afferent: one direction, gravity or turning, any lead, a bent rate law and a drift. It cannot lag, or look ahead.
/// </summary>
internal sealed class Alignment(SpikeTrain spikes, MotionBins motion)
{
    private const int Signals = MotionBins.Signals;
    private const int Filters = MotionBins.Filters;

    /// <summary>A constant, a drift, the signals and the rate.</summary>
    private const int Terms = Signals + 3;

    private const int FewestBins = 40;
    private const int Rounds = 5;
    private const int Blocks = 20;
    private const int Bends = 6;

    private readonly double[] _rates = new double[motion.Count];
    private readonly double[] _drives = new double[motion.Count];
    private readonly int[] _bins = new int[motion.Count];
    private readonly double[]?[] _wholeGrams = new double[]?[motion.Senses.Length];
    private readonly bool[] _isUsed = new bool[motion.Count];
    private int _count;

    /// <summary>
    /// The span in which the fibre was held. The stray spikes before it was found or after it was lost do not count.
    /// </summary>
    public (double FromS, double ToS) Held { get; } = HeldSpanS(spikes);

    /// <summary>The seconds of the window that the last fit covered.</summary>
    public double CoveredS => _count * motion.BinS;

    /// <param name="fromS">With <paramref name="toS"/>, limits the spikes that count, on their own clock.</param>
    public AlignedFit Fit(ClockMatch match, double fromS = double.NegativeInfinity,
        double toS = double.PositiveInfinity)
    {
        BinRates(match, Math.Max(fromS, Held.FromS), Math.Min(toS, Held.ToS));
        var best = new AlignedFit(match, double.PositiveInfinity, double.PositiveInfinity, 1);
        for (var sense = 0; sense < motion.Senses.Length && _count >= FewestBins; sense++)
        {
            Drive(sense);
            best = Bend(match) is var fit && fit.Unexplained < best.Unexplained ? fit : best;
        }

        return best;
    }

    private static (double FromS, double ToS) HeldSpanS(SpikeTrain spikes)
    {
        const int Burst = 12;
        const double TimesSlower = 4;
        var starts = Enumerable.Range(0, spikes.Count - Burst);
        List<double> burstsS = [.. starts.Where(i => i % (spikes.Count / 500 + 1) == 0).Select(BurstS).Order()];
        var usualS = burstsS[burstsS.Count / 2];
        var (first, last) = (starts.First(IsFiring), starts.Last(IsFiring));

        // The outermost burst may reach a few strays, unless the train begins or ends with it.
        return (spikes.TimeS(first == 0 ? 0 : first + Burst),
            spikes.TimeS(last + Burst + 1 == spikes.Count ? last + Burst : last));

        double BurstS(int i) => spikes.TimeS(i + Burst) - spikes.TimeS(i);

        bool IsFiring(int i) => BurstS(i) <= TimesSlower * usualS;
    }

    /// <summary>
    /// Finds a direction and the filters' weights by turns. Returns the sum of squares that they explain.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Alternate(ReadOnlySpan<double> gram, Span<double> weights, Span<double> direction)
    {
        Span<double> small = stackalloc double[Filters * Filters];
        var explained = 0.0;
        for (var round = 0; round < 2 * Rounds; round++)
        {
            var isDirection = round % 2 == 0;
            var solved = isDirection ? direction : weights;
            var n = solved.Length;
            small.Clear();
            solved.Clear();
            for (var i = 0; i < Signals; i++)
            {
                var (row, held) = isDirection ? (i % 3, weights[i / 3]) : (i / 3, direction[i % 3]);
                solved[row] += held * gram[(i + 2) * Terms + Terms - 1];
                for (var j = 0; j < Signals; j++)
                {
                    var (column, other) = isDirection ? (j % 3, weights[j / 3]) : (j / 3, direction[j % 3]);
                    small[row * n + column] += held * other * gram[(i + 2) * Terms + j + 2];
                }
            }

            explained = isDirection
                ? SmallSolver.Solve(small[..(n * n)], solved)
                : SmallSolver.SolveNonNegative(small, solved);
        }

        return explained;
    }

    /// <summary>
    /// Counts fractions of intervals, which are far less noisy than whole spikes for a regular fibre.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BinRates(ClockMatch match, double fromS, double toS)
    {
        _count = 0;
        var before = double.NaN;
        var next = spikes.IndexAtOrAfter(match.ToSpikes(motion.StartS));
        for (var edge = 0; edge <= motion.Count; edge++)
        {
            var timeS = match.ToSpikes(motion.StartS + edge * motion.BinS);
            for (; next < spikes.Count && spikes.TimeS(next) < timeS; next++)
            {
                before = spikes.EndsInterval(next) ? before : double.NaN;
            }

            var count = timeS >= fromS && timeS <= toS && next < spikes.Count && spikes.EndsInterval(next)
                ? next - (spikes.TimeS(next) - timeS) / (spikes.TimeS(next) - spikes.TimeS(next - 1))
                : double.NaN;
            if (edge > 0 && (_isUsed[edge - 1] = motion.IsKnown[edge - 1] && !double.IsNaN(count - before)))
            {
                _bins[_count] = edge - 1;
                _rates[_count++] = count - before;
            }

            before = count;
        }
    }

    private double Drift(int bin) => (double)bin / motion.Count - 0.5;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddBin(Span<double> gram, double[] signals, int bin, double sign)
    {
        Span<double> terms = stackalloc double[Terms - 1];
        (terms[0], terms[1]) = (1, Drift(bin));
        signals.AsSpan(bin * Signals, Signals).CopyTo(terms[2..]);
        for (var i = 0; i < terms.Length; i++)
        {
            var row = gram.Slice(i * Terms, terms.Length);
            var factor = sign * terms[i];
            for (var j = 0; j < row.Length; j++)
            {
                row[j] += factor * terms[j];
            }
        }
    }

    /// <summary>The products of the terms over the bins in use, less what the constant and the drift explain.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillGram(Span<double> gram, int sense)
    {
        var signals = motion.Senses[sense];
        if (_wholeGrams[sense] is not { } whole)
        {
            _wholeGrams[sense] = whole = new double[Terms * Terms];
            for (var bin = 0; bin < motion.Count; bin++)
            {
                AddBin(whole, signals, bin, 1);
            }
        }

        whole.CopyTo(gram);
        for (var (bin, used) = (0, 0); bin < motion.Count; bin++)
        {
            if (!_isUsed[bin])
            {
                AddBin(gram, signals, bin, -1);
                continue;
            }

            var rate = _rates[used++];
            gram[Terms - 1] += rate;
            gram[2 * Terms - 1] += rate * Drift(bin);
            for (var i = 0; i < Signals; i++)
            {
                gram[(i + 3) * Terms - 1] += rate * signals[bin * Signals + i];
            }
        }

        for (var pivot = 0; pivot < 2; pivot++)
        {
            for (var row = pivot + 1; row < Terms - 1; row++)
            {
                var factor = gram[row * Terms + pivot] / gram[pivot * Terms + pivot];
                for (var column = pivot; column < Terms; column++)
                {
                    gram[row * Terms + column] -= factor * gram[pivot * Terms + column];
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Drive(int sense)
    {
        Span<double> gram = stackalloc double[Terms * Terms];
        Span<double> weights = stackalloc double[Filters];
        Span<double> direction = stackalloc double[3];
        Span<double> best = stackalloc double[Signals];
        FillGram(gram, sense);
        var most = -1.0;
        for (var start = 0; start < Filters; start += 2)
        {
            weights.Clear();
            weights[start] = 1;
            if (Alternate(gram, weights, direction) is var explained && explained > most)
            {
                most = explained;
                for (var i = 0; i < Signals; i++)
                {
                    best[i] = weights[i / 3] * direction[i % 3];
                }
            }
        }

        var signals = motion.Senses[sense];
        for (var used = 0; used < _count; used++)
        {
            var drive = 0.0;
            var own = signals.AsSpan(_bins[used] * Signals, Signals);
            for (var i = 0; i < own.Length; i++)
            {
                drive += best[i] * own[i];
            }

            _drives[used] = drive;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void BendTerms(int used, Span<double> terms)
    {
        var (drive, drift) = (_drives[used], Drift(_bins[used]));
        terms[0] = 1;
        terms[1] = drift;
        terms[2] = drive;
        terms[3] = drive * drive;
        terms[4] = drive * drive * drive;
        terms[5] = drive * drift;
    }

    /// <summary>Lets the rate be a cubic of the drive, with a drifting gain, and judges what is left.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private AlignedFit Bend(ClockMatch match)
    {
        Span<double> gram = stackalloc double[Bends * Bends];
        Span<double> weights = stackalloc double[Bends];
        Span<double> terms = stackalloc double[Bends];
        var squares = 0.0;
        for (var used = 0; used < _count; used++)
        {
            BendTerms(used, terms);
            squares += _rates[used] * _rates[used];
            for (var i = 0; i < Bends; i++)
            {
                weights[i] += terms[i] * _rates[used];
                for (var j = 0; j < Bends; j++)
                {
                    gram[i * Bends + j] += terms[i] * terms[j];
                }
            }
        }

        var variance = squares - weights[0] * weights[0] / _count + 1e-9 * squares;
        SmallSolver.Solve(gram, weights);
        var perBlock = _count / Blocks + 1;
        var (left, rough, lumpy, block, last) = (0.0, 0.0, 0.0, 0.0, 0.0);
        for (var used = 0; used < _count; used++)
        {
            BendTerms(used, terms);
            var residual = _rates[used];
            for (var i = 0; i < Bends; i++)
            {
                residual -= weights[i] * terms[i];
            }

            left += residual * residual;
            rough += (residual - last) * (residual - last) / 2;
            block += residual;
            last = residual;
            if ((used + 1) % perBlock == 0 || used + 1 == _count)
            {
                lumpy += block * block;
                block = 0;
            }
        }

        // A misfit that swings within a block is as correlated as its neighbouring bins are.
        var roughness = rough / left;
        var inflated = Math.Max(lumpy, left * Math.Clamp(2 / roughness - 1, 1, perBlock));
        return new AlignedFit(match, left / variance, inflated / _count / variance, roughness);
    }
}
