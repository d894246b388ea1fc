using System.Runtime.CompilerServices;
using Rig.Models.Numerics;
using Rig.Models.Recordings;

namespace Rig.Models.Diagnosing;

/// <summary>
/// Scores a repair of the clock by a straight regression of the rates on either sense. It only tells a search where to
/// look, among thousands of repairs for which a <see cref="BinnedFit"/> would be too slow.
/// </summary>
internal sealed class QuickScore
{
    /// <summary>The x, y and z of a sense's usual drive, and of a quicker part of it that lets the fit lead.</summary>
    private const int Signals = 6;

    /// <summary>The signals of both senses, and one more that is 1 where the pose is unknown.</summary>
    private const int Columns = 2 * Signals + 1;

    private const int MostRows = 100_000;

    private readonly RateBins _bins;
    private readonly double _startS;
    private readonly double _rowS;
    private readonly int _rows;

    /// <summary>Running sums of the signals, so that a mean over any span takes two look-ups.</summary>
    private readonly double[] _sums;
    private readonly LeastSquares[] _fits = [new(2 + Signals), new(2 + Signals)];

    public QuickScore(RateBins bins, MotionTrack track)
    {
        const int Cupula = 5;
        (_bins, _startS) = (bins, track.StartS);
        _rows = Math.Min(2 * track.Count, MostRows);
        _rowS = (track.EndS - track.StartS) / _rows;
        _sums = new double[(_rows + 1) * Columns];
        var quicker = Enumerable.Range(0, Cupula)
            .MinBy(filter => Math.Abs(Math.Log(2 * Math.PI * bins.MotionHz * FilterBank.TimeConstantsS[filter])));
        var (forces, turns) = (new StimulusReader(track, Sense.Force), new StimulusReader(track, Sense.Turn));
        for (var row = 0; row < _rows; row++)
        {
            var timeS = _startS + (row + 0.5) * _rowS;
            var isKnown = forces.TryRead(timeS, out var force) & turns.TryRead(timeS, out var turn);
            var (a, b, c, d) = (force.Now, force.Output(quicker), turn.Output(Cupula), turn.Output(quicker));
            ReadOnlySpan<double> values = [a.X, a.Y, a.Z, b.X, b.Y, b.Z, c.X, c.Y, c.Z, d.X, d.Y, d.Z, isKnown ? 0 : 1];
            for (var column = 0; column < Columns; column++)
            {
                _sums[(row + 1) * Columns + column] = _sums[row * Columns + column] + values[column];
            }
        }
    }

    /// <summary>About the log odds against a steady rate, so a repair that covers more bins can gain more.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Of(Repair repair)
    {
        Span<double> means = stackalloc double[Columns];
        Span<double> terms = stackalloc double[2 + Signals];
        var (count, squares) = (0, 0.0);
        _fits[0].Clear();
        _fits[1].Clear();
        foreach (var bin in _bins.All)
        {
            var from = (repair.ToTrace(bin.FromS) - _startS) / _rowS;
            var to = (repair.ToTrace(bin.ToS) - _startS) / _rowS;
            if (!(from >= 0 && to > from && to < _rows) || repair.Skips(bin.FromS, bin.ToS))
            {
                continue;
            }

            for (var column = 0; column < Columns; column++)
            {
                means[column] = (SumTo(to, column) - SumTo(from, column)) / (to - from);
            }

            if (means[^1] > 0)
            {
                continue;
            }

            (terms[0], terms[1]) = (1, (bin.FromS - _bins.FirstS) / _bins.HeldS);
            for (var sense = 0; sense < _fits.Length; sense++)
            {
                means.Slice(sense * Signals, Signals).CopyTo(terms[2..]);
                _fits[sense].Add(terms, bin.Sps);
            }

            count++;
            squares += bin.Sps * bin.Sps;
        }

        var variance = squares - Math.Pow(_fits[0].Targets[0], 2) / count;
        var left = squares - Math.Max(_fits[0].Solve(), _fits[1].Solve());
        return count < BinnedFit.FewestBins
            ? double.NegativeInfinity
            : count / 2.0 * Math.Log((variance + 1e-9 * squares) / (left + 1e-9 * squares));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double SumTo(double row, int column) =>
        double.Lerp(_sums[(int)row * Columns + column], _sums[((int)row + 1) * Columns + column], row - (int)row);
}
