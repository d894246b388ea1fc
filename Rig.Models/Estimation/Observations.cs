using System.Runtime.CompilerServices;
using Rig.Models.Geometry;

namespace Rig.Models.Estimation;

/// <summary>The stimulus during one piece of an observation.</summary>
internal readonly record struct Stimulus(Vec3 FeltG, Vec3 FeltRateGPerS);

/// <summary>One interval or one mean rate, and how it compares with the law last evaluated.</summary>
internal struct Observation
{
    public double StartS;
    public double DurationS;
    public double ObservedSps;
    public int FirstPiece;
    public int Pieces;

    public double PredictedSps;
    public double Residual;

    /// <summary>The residual's expected value.</summary>
    public double Centre;

    /// <summary>One over the residual's expected scatter.</summary>
    public double Precision;

    public readonly double EndS => StartS + DurationS;

    public readonly double Standardized => (Residual - Centre) * Precision;
}

/// <summary>What a law is fitted to, in order of time.</summary>
/// <param name="logarithmic">
/// The residual is ln(predicted / observed), which for an interval is the log of the rate's integral over it.
/// Otherwise it is predicted − observed.
/// </param>
internal sealed class Observations(int capacity, bool logarithmic)
{
    private readonly Observation[] _items = new Observation[capacity];
    private readonly double[] _jacobians = new double[capacity * LawParameters.Count];
    private Stimulus[] _pieces = new Stimulus[capacity + capacity / 4 + 1];
    private int _pieceCount;

    public int Count { get; private set; }

    public bool IsFull => Count == _items.Length;

    public ref Observation this[int index] => ref _items[index];

    /// <summary>The derivatives of a residual in the <see cref="LawParameters"/>.</summary>
    public Span<double> Jacobian(int index) => _jacobians.AsSpan(index * LawParameters.Count, LawParameters.Count);

    /// <summary>The stimulus halfway through an observation.</summary>
    public ref readonly Stimulus Middle(int index) => ref _pieces[_items[index].FirstPiece + _items[index].Pieces / 2];

    public void Clear() => Count = _pieceCount = 0;

    /// <param name="pieces">The stimulus in equal parts of the duration.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double startS, double durationS, double observedSps, ReadOnlySpan<Stimulus> pieces)
    {
        if (_pieceCount + pieces.Length > _pieces.Length)
        {
            var larger = new Stimulus[2 * (_pieceCount + pieces.Length)];
            Array.Copy(_pieces, larger, _pieceCount);
            _pieces = larger;
        }

        _items[Count++] = new Observation { StartS = startS, DurationS = durationS, ObservedSps = observedSps, FirstPiece = _pieceCount, Pieces = pieces.Length, Precision = 1 };
        foreach (ref readonly var piece in pieces)
        {
            _pieces[_pieceCount++] = piece;
        }
    }

    /// <summary>Sets every prediction, residual and Jacobian.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(RateLaw law)
    {
        var gradient = new LawGradient(law);
        Array.Clear(_jacobians, 0, Count * LawParameters.Count);
        for (var i = 0; i < Count; i++)
        {
            ref var item = ref _items[i];
            var jacobian = Jacobian(i);
            var sumSps = 0.0;
            for (var piece = item.FirstPiece; piece < item.FirstPiece + item.Pieces; piece++)
            {
                sumSps += gradient.Accumulate(_pieces[piece].FeltG, _pieces[piece].FeltRateGPerS, 1, jacobian);
            }

            item.PredictedSps = sumSps / item.Pieces;
            item.Residual = logarithmic ? Math.Log(item.PredictedSps / item.ObservedSps) : item.PredictedSps - item.ObservedSps;
            var scale = 1 / (logarithmic ? sumSps : item.Pieces);
            for (var p = 0; p < jacobian.Length; p++)
            {
                jacobian[p] *= scale;
            }
        }
    }
}
