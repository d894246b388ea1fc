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
    /// <summary>Angular velocity is the slope of a cubic through this many steps to either side, which is true to 3 Hz.</summary>
    private const int TurnReach = 8;

    /// <summary>Outputs this small are flushed to zero, since a processor is very slow on denormal numbers.</summary>
    private const float Negligible = 1e-12f;

    private static readonly FilterStep OneStep = FilterStep.Over(MotionTrack.StepS);

    /// <summary>That slope, as a weighted mean of the chords across 1, 2 and more steps to either side.</summary>
    private static readonly double[] ChordWeights = [.. MotionSmoother.Weights(TurnReach, degree: 3, derivative: 1)
        .Skip(TurnReach + 1)
        .Select((weight, i) => weight * 2 * (i + 1) * MotionTrack.StepS)];

    private readonly StimulusMarks _marks = track.Marks[(int)sense];
    private StimulusMark _earlier = StimulusMark.BeforeStart;
    private StimulusMark _later = StimulusMark.BeforeStart;

    /// <summary>The share of a sine that is left after the track's averaging and smoothing.</summary>
    public static double PassedShare(Sense sense, double hz)
    {
        var cyclesPerStep = hz * MotionTrack.StepS;
        var smoothing = sense == Sense.Force
            ? MotionSmoother.PassedShare(hz)
            : ChordWeights.Select((weight, i) => weight * Sinc(2 * (i + 1) * cyclesPerStep)).Sum();

        // One box for the step's mean, and two for the interpolation between steps.
        return smoothing * Math.Pow(Sinc(cyclesPerStep), 3);

        static double Sinc(double cycles) => cycles == 0 ? 1 : double.SinPi(cycles) / (Math.PI * cycles);
    }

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
        if (later < _later.Index || later > _later.Index + StimulusMarks.Spacing)
        {
            _later = _marks.Before(later);
        }

        while (_later.Index < later)
        {
            Advance();
        }

        stimulus = FilterBank.Lerp(_earlier.Stimulus, _later.Stimulus, (float)(position - (later - 1)));
        return _earlier.KnownIndex == later - 1 && _later.KnownIndex == later;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Advance()
    {
        _earlier = _later;
        var index = _earlier.Index + 1;
        var now = sense == Sense.Force ? track[index].FeltG : Turn(index);
        if (double.IsNaN(now.X))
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
            var stimulus = _later.Stimulus;
            _later = _later with { Stimulus = new(stimulus.Now, Flush(stimulus.X), Flush(stimulus.Y), Flush(stimulus.Z)) };

            // The last few steps will change as the track grows.
            if (index + TurnReach < track.Count)
            {
                _marks.Keep(_later);
            }
        }

        static Vector256<float> Flush(Vector256<float> outputs) =>
            outputs & Vector256.GreaterThan(Vector256.Abs(outputs), Vector256.Create(Negligible));
    }

    private Vec3 Turn(int index)
    {
        var (first, last) = (index, index);
        while (first > Math.Max(0, index - TurnReach) && track[first - 1].IsKnown)
        {
            first--;
        }

        while (last < Math.Min(track.Count - 1, index + TurnReach) && track[last + 1].IsKnown)
        {
            last++;
        }

        if (first == last || !track[index].IsKnown)
        {
            return new Vec3(double.NaN, double.NaN, double.NaN);
        }

        if (last - first < 2 * TurnReach)
        {
            return 1 / FilterBank.TurnDegPerS * track.AngularVelocityOverSamples(first, last);
        }

        Vec3 sum = default;
        for (var reach = 1; reach <= TurnReach; reach++)
        {
            sum += ChordWeights[reach - 1] * track.AngularVelocityOverSamples(index - reach, index + reach);
        }

        return 1 / FilterBank.TurnDegPerS * sum;
    }
}

/// <summary>The filters at one step of a track.</summary>
/// <param name="KnownIndex">The last step, up to <paramref name="Index"/>, that was not in a gap.</param>
internal readonly record struct StimulusMark(int Index, int KnownIndex, FilterBank Stimulus)
{
    public static StimulusMark BeforeStart => new(-1, -1, default);
}

/// <summary>
/// The filters every few seconds, shared by all snapshots of a growing track, so that no reader has to start again
/// from the beginning. Any thread may use it.
/// </summary>
internal sealed class StimulusMarks
{
    public const int Spacing = 128;

    private readonly List<StimulusMark> _marks = [];

    /// <summary>The latest mark that lies before a step.</summary>
    public StimulusMark Before(int index)
    {
        lock (_marks)
        {
            var count = Math.Min((index + Spacing - 1) / Spacing, _marks.Count);
            return count == 0 ? StimulusMark.BeforeStart : _marks[count - 1];
        }
    }

    public void Keep(in StimulusMark mark)
    {
        lock (_marks)
        {
            if (mark.Index == _marks.Count * Spacing)
            {
                _marks.Add(mark);
            }
        }
    }
}
