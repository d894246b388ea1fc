using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Rig.Models.Geometry;

namespace Rig.Models.Recordings;

/// <summary>
/// Reads one sense from a track, with the memory of all the motion before it. The head is taken to have rested at its
/// first pose, and to have moved steadily through a gap. Any time may be read, and times in order are cheapest.
/// </summary>
internal sealed class StimulusReader(MotionTrack track, Sense sense)
{
    /// <summary>Outputs this small are flushed to zero, since a processor is very slow on denormal numbers.</summary>
    private const float Negligible = 1e-12f;

    private static readonly FilterStep OneStep = FilterStep.Over(MotionTrack.StepS);
    private static readonly FilterStep OneCell = FilterStep.Over(FineSignal.CellS);

    /// <summary>In quick motion, the filters at each quarter of the way from the earlier step to the later.</summary>
    private readonly FilterBank[] _quarters = new FilterBank[FineSignal.CellsPerStep + 1];
    private readonly StimulusMarks _marks = track.Marks[(int)sense];
    private StimulusMark _earlier = StimulusMark.BeforeStart;
    private StimulusMark _later = StimulusMark.BeforeStart;
    private bool _isQuick;

    /// <summary>False in a gap and outside the track.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryRead(double timeS, out FilterBank stimulus)
    {
        if (!(timeS >= track.StartS && timeS <= track.EndS) || track.Count < 2)
        {
            stimulus = default;
            return false;
        }

        var position = Math.Clamp((timeS - track.StartS) / MotionTrack.StepS - 0.5, 0, track.Count - 1);
        var later = Math.Min((int)position + 1, track.Count - 1);
        var mustSeek = later < _later.Index || later > _later.Index + StimulusMarks.Spacing;
        if (mustSeek)
        {
            _later = _marks.Before(later);
        }

        while (_later.Index < later)
        {
            Advance();
        }

        if (mustSeek)
        {
            _marks.KeepSought(_earlier);
        }

        var share = (float)(position - (later - 1));
        var quarter = Math.Min((int)(share * FineSignal.CellsPerStep), FineSignal.CellsPerStep - 1);
        stimulus = _isQuick
            ? FilterBank.Lerp(_quarters[quarter], _quarters[quarter + 1], share * FineSignal.CellsPerStep - quarter)
            : FilterBank.Lerp(_earlier.Stimulus, _later.Stimulus, share);
        return _earlier.KnownIndex == later - 1 && _later.KnownIndex == later;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vec3 Stimulus(Vector3 feltG, Vector3 turnDegPerS) =>
        sense == Sense.Force ? feltG.ToDouble() : 1 / FilterBank.TurnDegPerS * turnDegPerS.ToDouble();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Advance()
    {
        _earlier = _later;
        var index = _earlier.Index + 1;
        ref readonly var sample = ref track.Samples.TiltAt(index);
        var now = Stimulus(sample.FeltG, sample.TurnDegPerS);
        _isQuick = track.Samples.IsQuick(index) && _earlier.KnownIndex == index - 1 && index > 0;
        if (_isQuick)
        {
            _quarters[0] = _earlier.Stimulus;
            for (var cell = 0; cell < FineSignal.CellsPerStep; cell++)
            {
                var (_, feltG, turnDegPerS) = track.Samples.QuickAt(index)[cell];
                _quarters[cell + 1] = _quarters[cell].Ramped(Stimulus(feltG, turnDegPerS), OneCell);
            }

            _later = new StimulusMark(index, index, _quarters[^1]);
        }
        else if (!sample.IsKnown)
        {
            _later = _earlier with { Index = index };
        }
        else if (_earlier.KnownIndex < 0)
        {
            var rested = FilterBank.AdaptedTo(sense == Sense.Force ? now : default);
            _later = new StimulusMark(index, index, rested.Ramped(now, OneStep));
        }
        else
        {
            var steps = index - _earlier.KnownIndex;
            var step = steps == 1 ? OneStep : FilterStep.Over(steps * MotionTrack.StepS);
            _later = new StimulusMark(index, index, _earlier.Stimulus.Ramped(now, step));
        }

        if (index % StimulusMarks.Spacing == 0)
        {
            var (_, x, y, z) = _later.Stimulus;
            _later = _later with { Stimulus = _later.Stimulus with { X = Flush(x), Y = Flush(y), Z = Flush(z) } };
            _marks.Keep(_later);
        }

        static Vector256<float> Flush(Vector256<float> outputs) =>
            outputs & Vector256.GreaterThan(Vector256.Abs(outputs), Vector256.Create(Negligible));
    }
}
