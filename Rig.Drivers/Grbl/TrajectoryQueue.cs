using Rig.Models.Geometry;
using Rig.Models.Motion;

namespace Rig.Drivers.Grbl;

/// <summary>Trajectories end to end, read as one, so that short pieces need not make short segments.</summary>
internal sealed class TrajectoryQueue
{
    private const double NegligibleS = 1e-9;

    private readonly Queue<Trajectory> _pieces = new();
    private double _totalS;
    private double _takenS;

    public bool IsEmpty => _pieces.Count == 0;

    public double RemainingS => IsEmpty ? 0 : _totalS - _takenS;

    public Trajectory Current => _pieces.Peek();

    public void Add(Trajectory trajectory)
    {
        if (trajectory.DurationS > NegligibleS)
        {
            _totalS = (IsEmpty ? 0 : _totalS) + trajectory.DurationS;
            _pieces.Enqueue(trajectory);
        }
    }

    public void Clear()
    {
        _pieces.Clear();
        _takenS = 0;
    }

    /// <summary>The state some time ahead, or at the end if that comes first.</summary>
    public MotionState Peek(double aheadS)
    {
        var (timeS, last) = (_takenS + aheadS, Current);
        foreach (var piece in _pieces)
        {
            if (timeS <= piece.DurationS + NegligibleS)
            {
                return piece.At(timeS);
            }

            (timeS, last) = (timeS - piece.DurationS, piece);
        }

        return last.At(last.DurationS);
    }

    /// <summary>How far ahead the first piece that ends at rest does so, if it is within a span.</summary>
    public double? RestWithin(double spanS)
    {
        var endS = -_takenS;
        foreach (var piece in _pieces)
        {
            endS += piece.DurationS;
            if (endS > spanS)
            {
                break;
            }

            if (piece.At(piece.DurationS).Velocity.IsWithin(Pose.Uniform(1e-6, 1e-9)))
            {
                return endS;
            }
        }

        return null;
    }

    public void Take(double spanS)
    {
        _takenS += spanS;
        while (!IsEmpty && _takenS >= Current.DurationS - NegligibleS)
        {
            var durationS = _pieces.Dequeue().DurationS;
            (_takenS, _totalS) = (IsEmpty ? 0 : Math.Max(0, _takenS - durationS), _totalS - durationS);
        }
    }
}
