using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Rig.Models.Estimation.Model;
using Rig.Models.Numerics;
using Rig.Models.Recordings;

namespace Rig.Models.Estimation.Observing;

/// <summary>The scale on which a predicted rate is compared with an observed one.</summary>
internal enum RateScale
{
    /// <summary>For an interval, the residual is then the log of the rate's integral over it.</summary>
    Log,

    /// <summary>Evens out the scatter of mean rates, and tames bursts.</summary>
    Root,

    /// <summary>A log that silence leaves finite. On it, a gain that wanders adds about the same at any rate.</summary>
    SoftLog,
    Linear,
}

/// <summary>One interval or one mean rate, and how it compares with the model last evaluated.</summary>
internal struct Observation
{
    public double StartS;
    public double DurationS;
    public double ObservedSps;
    public int FirstPiece;
    public int Pieces;

    /// <summary>The track holds motion above about 1.5 Hz here.</summary>
    public bool IsQuick;

    /// <summary>What slow noise is thought to add to the residual, which is given without it.</summary>
    public double Wander;

    public double PredictedSps;

    /// <summary>The predicted rate in the first piece.</summary>
    public double OnsetSps;

    public double Residual;

    /// <summary>The square of the residual's change for a radian's turn of the direction.</summary>
    public double Steepness;

    /// <summary>The residual's expected value.</summary>
    public double Centre;

    /// <summary>One over the residual's expected scatter.</summary>
    public double Precision;

    public readonly double EndS => StartS + DurationS;

    /// <summary>
    /// The rate that sets an interval's scatter. In quick motion the mean rate depends on how long the interval turned
    /// out to be, and weights that follow the residual would bias the fit. The rate at its onset does not.
    /// </summary>
    public readonly double ScatterSps => IsQuick ? Math.Max(OnsetSps, PredictedSps / 4) : PredictedSps;

    public readonly double Standardized => (Residual - Centre) * Precision;
}

/// <summary>What a model is fitted to, in order of time.</summary>
internal sealed class Observations(int capacity, RateScale scale)
{
    /// <summary>Added to a rate under <see cref="RateScale.SoftLog"/>.</summary>
    public const double SoftSps = 15;

    /// <summary>Added to a rate under the root, so that silence is not infinitely precise.</summary>
    private const double RootOffsetSps = 5;

    private readonly Observation[] _items = new Observation[capacity];
    private FilterBank[] _pieces = GC.AllocateUninitializedArray<FilterBank>(capacity + capacity / 4 + 1);
    private int _pieceCount;

    public int Count { get; private set; }

    public int QuickCount { get; private set; }

    public bool IsFull => Count == _items.Length;

    public ref Observation this[int index] => ref _items[index];

    /// <summary>The stimulus in equal parts of an observation.</summary>
    public ReadOnlySpan<FilterBank> Pieces(int index) => _pieces.AsSpan(_items[index].FirstPiece, _items[index].Pieces);

    /// <summary>The stimulus halfway through an observation.</summary>
    public ref readonly FilterBank Middle(int index) =>
        ref _pieces[_items[index].FirstPiece + _items[index].Pieces / 2];

    public void Clear() => Count = QuickCount = _pieceCount = 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(
        double startS, double durationS, double observedSps, ReadOnlySpan<FilterBank> pieces, bool isQuick = false)
    {
        if (_pieceCount + pieces.Length > _pieces.Length)
        {
            Array.Resize(ref _pieces, 3 * (_pieceCount + pieces.Length) / 2);
        }

        _items[Count++] = new Observation
        {
            StartS = startS,
            DurationS = durationS,
            ObservedSps = observedSps,
            FirstPiece = _pieceCount,
            Pieces = pieces.Length,
            IsQuick = isQuick,
            Precision = 1,
        };
        QuickCount += isQuick ? 1 : 0;
        pieces.CopyTo(_pieces.AsSpan(_pieceCount));
        _pieceCount += pieces.Length;
    }

    /// <summary>Sets every prediction and residual.</summary>
    public void Evaluate(RateModel model)
    {
        Span<double> jacobian = stackalloc double[Parameter.Count];
        for (var i = 0; i < Count; i++)
        {
            Evaluate(i, model, jacobian);
        }
    }

    /// <summary>Sets one prediction and residual, and gives the residual's derivatives.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(int index, RateModel model, Span<double> jacobian)
    {
        ref var item = ref _items[index];
        var sumSps = 0.0;
        jacobian.Clear();
        foreach (ref readonly var piece in Pieces(index))
        {
            var rateSps = model.RateSps(piece, jacobian);
            item.OnsetSps = sumSps == 0 ? rateSps : item.OnsetSps;
            sumSps += rateSps;
        }

        var predictedSps = item.PredictedSps = sumSps / item.Pieces;
        (item.Residual, var perSps) = scale switch
        {
            RateScale.Log => (Math.Log(predictedSps / item.ObservedSps), 1 / predictedSps),
            RateScale.Root => (Root(predictedSps) - Root(item.ObservedSps), 0.5 / Root(predictedSps)),
            RateScale.SoftLog =>
                (Math.Log((predictedSps + SoftSps) / (item.ObservedSps + SoftSps)), 1 / (predictedSps + SoftSps)),
            _ => (predictedSps - item.ObservedSps, 1),
        };

        item.Residual -= item.Wander;
        perSps /= item.Pieces;
        foreach (ref var four in MemoryMarshal.Cast<double, Vector256<double>>(jacobian))
        {
            four *= perSps;
        }

        var (first, second) = (jacobian[Parameter.FirstTurn], jacobian[Parameter.SecondTurn]);
        item.Steepness = first * first + second * second;

        static double Root(double rateSps) => Math.Sqrt(rateSps + RootOffsetSps);
    }

    /// <summary>The median and robust SD of the residuals, from a few hundred of them.</summary>
    public (double Median, double Sd) RobustResiduals()
    {
        const int Enough = 500;
        var stride = Count / Enough + 1;
        var values = new double[(Count + stride - 1) / stride];
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = _items[i * stride].Residual;
        }

        return Robust.MedianAndSd(values);
    }
}
