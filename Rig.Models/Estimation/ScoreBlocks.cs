using System.Runtime.CompilerServices;

namespace Rig.Models.Estimation;

/// <summary>Sums of the loss's derivatives over runs of consecutive intervals, from which slow noise can be read.</summary>
internal sealed class ScoreBlocks
{
    private const int MaxBlocks = 16384;
    private const int ScoreField = LawParameters.Count;
    private const int SquaredScoreField = ScoreField + 1;
    private const int WeightField = ScoreField + 2;
    private const int TimeField = ScoreField + 3;
    private const int PredictedSpikesField = ScoreField + 4;
    private const int Fields = ScoreField + 5;

    private readonly int _blockSize;
    private readonly double[] _sums;

    public ScoreBlocks(int intervals)
    {
        _blockSize = Math.Max(4, intervals / MaxBlocks + 1);
        _sums = new double[(intervals / _blockSize + 2) * Fields];
    }

    private ScoreBlocks(double[] sums) => (_sums, Count) = (sums, sums.Length / Fields);

    public int Count { get; private set; }

    /// <summary>The derivative of the loss in the log rate of one block.</summary>
    public double Score(int block) => _sums[block * Fields + ScoreField];

    /// <summary>The variance that the score would have if the intervals were independent.</summary>
    public double SquaredScore(int block) => _sums[block * Fields + SquaredScoreField];

    /// <summary>The second derivative.</summary>
    public double Weight(int block) => _sums[block * Fields + WeightField] + 1e-9;

    /// <summary>The derivatives of the score in the <see cref="LawParameters"/>.</summary>
    public ReadOnlySpan<double> Coupling(int block) => _sums.AsSpan(block * Fields, LawParameters.Count);

    public double DurationS(int block) => _sums[block * Fields + TimeField];

    /// <summary>The rate that the law predicts.</summary>
    public double RateSps(int block) => (_sums[block * Fields + PredictedSpikesField] + 1e-9) / (DurationS(block) + 1e-9);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int ordinal, double durationS, double predictedSps, LossTerm term, ReadOnlySpan<double> jacobian)
    {
        Count = ordinal / _blockSize + 1;
        var sums = _sums.AsSpan((Count - 1) * Fields, Fields);
        for (var p = 0; p < jacobian.Length; p++)
        {
            sums[p] += term.Weight * jacobian[p];
        }

        sums[ScoreField] += term.Slope;
        sums[SquaredScoreField] += term.Slope * term.Slope;
        sums[WeightField] += term.Weight;
        sums[TimeField] += durationS;
        sums[PredictedSpikesField] += predictedSps * durationS;
    }

    public void Append(ScoreBlocks later)
    {
        Array.Copy(later._sums, 0, _sums, Count * Fields, later.Count * Fields);
        Count += later.Count;
    }

    /// <summary>The same in fewer blocks, whose edges are moved by a fraction of their length. The last block may be empty.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ScoreBlocks Merged(int count, double offset)
    {
        var sums = new double[(count + 1) * Fields];
        for (var block = 0; block < Count; block++)
        {
            var to = (int)((double)block * count / Count + offset) * Fields;
            for (var field = 0; field < Fields; field++)
            {
                sums[to + field] += _sums[block * Fields + field];
            }
        }

        return new ScoreBlocks(sums);
    }

    /// <summary>The scores as they would be after a step in the law, and in the log rate of each block.</summary>
    public ScoreBlocks Shifted(ReadOnlySpan<double> step, ReadOnlySpan<double> logGains)
    {
        var sums = _sums.AsSpan(0, Count * Fields).ToArray();
        for (var block = 0; block < Count; block++)
        {
            sums[block * Fields + ScoreField] += Weight(block) * logGains[block];
            for (var p = 0; p < step.Length; p++)
            {
                sums[block * Fields + ScoreField] += _sums[block * Fields + p] * step[p];
            }
        }

        return new ScoreBlocks(sums);
    }
}
