using System.Runtime.CompilerServices;
using Rig.Models.Estimation.Model;
using Rig.Models.Recordings;

namespace Rig.Models.Estimation.Observing;

/// <summary>
/// The spikes from <see cref="First"/> up to but not including <see cref="End"/>, each standing for the interval it
/// ends.
/// </summary>
internal readonly record struct SpikeRange(int First, int End);

/// <summary>
/// Reads the intervals that may be fitted: none across a gap, in unknown motion, or in a step that is left out.
/// </summary>
internal sealed class IntervalReader
{
    /// <summary>Reading the rate at the middle of such pieces loses at most 2% of a sine of 2 Hz, or 20 Hz.</summary>
    private const double SlowPieceS = 0.06, QuickPieceS = 0.006;

    private const int MaxPieces = 128;

    /// <summary>Shorter than any refractory period, so a repeated stamp and no interval.</summary>
    private const double MinIntervalS = 1e-5;

    private readonly SpikeTrain _spikes;
    private readonly MotionTrack _motion;
    private readonly StimulusReader _forces;
    private readonly StimulusReader _turns;
    private readonly StampGrid _grid;
    private readonly List<StepSpan> _leftOut = [];
    private readonly FilterBank[] _pieces = new FilterBank[MaxPieces];

    public IntervalReader(UnitRecording recording)
    {
        _spikes = recording.Spikes;
        _motion = recording.Motion;
        _grid = new StampGrid(recording.Spikes);
        _forces = new StimulusReader(recording.Motion, Sense.Force);
        _turns = new StimulusReader(recording.Motion, Sense.Turn);
        foreach (var step in recording.Steps)
        {
            if (!step.Fit)
            {
                _leftOut.Add(step);
            }
        }
    }

    public Observations Read(SpikeRange[] ranges, Sense sense)
    {
        var data = new Observations(Thinning.Size(ranges), RateScale.Log);
        foreach (var range in ranges)
        {
            Read(range, sense, data);
        }

        return data;
    }

    /// <summary>
    /// Reads until the range ends or <paramref name="data"/> is full, and returns the first spike not read.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Read(SpikeRange range, Sense sense, Observations data)
    {
        var stimuli = sense == Sense.Force ? _forces : _turns;
        var spike = range.First;
        for (; spike < range.End && !data.IsFull; spike++)
        {
            if (!_spikes.EndsInterval(spike) || _spikes.TimeS(spike) == _spikes.TimeS(spike - 1))
            {
                continue;
            }

            var startS = _spikes.TimeS(spike - 1) + _grid.DitherS(spike - 1);
            var endS = _spikes.TimeS(spike) + _grid.DitherS(spike);
            var durationS = endS - startS;
            var isQuick = _motion.HasQuickMotion(startS, endS);
            var count = (int)Math.Min(MaxPieces, durationS / (isQuick ? QuickPieceS : SlowPieceS) + 1);
            if (durationS >= MinIntervalS && !IsLeftOut(startS, endS) && ReadPieces(stimuli, startS, durationS, count))
            {
                data.Add(startS, durationS, 1 / durationS, _pieces.AsSpan(0, count), isQuick);
            }
        }

        return spike;
    }

    public bool IsLeftOut(double startS, double endS)
    {
        var (low, high) = (0, _leftOut.Count);
        while (low < high)
        {
            var middle = (low + high) >>> 1;
            (low, high) = _leftOut[middle].EndS <= startS ? (middle + 1, high) : (low, middle);
        }

        return low < _leftOut.Count && _leftOut[low].StartS < endS;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool ReadPieces(StimulusReader stimuli, double startS, double durationS, int count)
    {
        for (var piece = 0; piece < count; piece++)
        {
            if (!RateModel.TryRead(stimuli, startS + (piece + 0.5) * durationS / count, out _pieces[piece]))
            {
                return false;
            }
        }

        return true;
    }
}
