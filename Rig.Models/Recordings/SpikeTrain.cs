using System.Runtime.CompilerServices;

namespace Rig.Models.Recordings;

/// <summary>Spike times in order, and the gaps across which no interval may be taken. Immutable.</summary>
public sealed class SpikeTrain
{
    private readonly AppendOnlyList<double>.View _timesS;

    /// <summary>The spikes that follow a gap, in order.</summary>
    private readonly AppendOnlyList<int>.View _afterGap;

    internal SpikeTrain(AppendOnlyList<double>.View timesS, AppendOnlyList<int>.View afterGap)
    {
        _timesS = timesS;
        _afterGap = afterGap;
    }

    /// <summary>How many spikes there are.</summary>
    public int Count => _timesS.Count;

    /// <summary>A train with no gaps, from times that rise.</summary>
    public static SpikeTrain FromTimes(IEnumerable<double> timesS)
    {
        var builder = new SpikeTrainBuilder();
        foreach (var timeS in timesS)
        {
            builder.Add(timeS);
        }

        return builder.Snapshot();
    }

    /// <summary>The time of one spike, counted from 0.</summary>
    public double TimeS(int index) => _timesS[index];

    /// <summary>False for the first spike and for the first after a gap.</summary>
    public bool EndsInterval(int index)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(index, Math.Max(Count, 1));
        return index > 0 && (_afterGap.Count == 0 || !FollowsGap(index));
    }

    /// <summary>The gaps that touch a span, each from the spike before it to the spike after it.</summary>
    internal IEnumerable<(double FromS, double ToS)> Gaps(double fromS, double toS)
    {
        var last = Math.Min(IndexAtOrAfter(toS), Count - 1);
        for (var i = Math.Max(IndexAtOrAfter(fromS), 1); i <= last; i++)
        {
            if (!EndsInterval(i))
            {
                yield return (TimeS(i - 1), TimeS(i));
            }
        }
    }

    /// <summary>The first spike at or after a time; <see cref="Count"/> if there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int IndexAtOrAfter(double timeS)
    {
        var (low, high) = (0, Count);
        while (low < high)
        {
            var middle = (low + high) >>> 1;
            (low, high) = _timesS[middle] < timeS ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    /// <summary>The intervals that lie wholly within a span of time.</summary>
    public double[] IntervalsMs(double fromS = double.NegativeInfinity, double toS = double.PositiveInfinity)
    {
        var first = IndexAtOrAfter(fromS) + 1;
        var end = IndexAtOrAfter(Math.BitIncrement(toS));
        var count = 0;
        var intervalsMs = new double[Math.Max(0, end - first)];
        for (var i = first; i < end; i++)
        {
            if (EndsInterval(i))
            {
                intervalsMs[count++] = 1000 * (_timesS[i] - _timesS[i - 1]);
            }
        }

        Array.Resize(ref intervalsMs, count);
        return intervalsMs;
    }

    /// <summary>The spikes from one index up to but not including another.</summary>
    internal SpikeTrain Slice(int first, int end)
    {
        var builder = new SpikeTrainBuilder();
        for (var i = first; i < end; i++)
        {
            builder.Add(_timesS[i], afterGap: !EndsInterval(i));
        }

        return builder.Snapshot();
    }

    private bool FollowsGap(int index)
    {
        var (low, high) = (0, _afterGap.Count - 1);
        while (low < high)
        {
            var middle = (low + high) >>> 1;
            (low, high) = _afterGap[middle] < index ? (middle + 1, high) : (low, middle);
        }

        return _afterGap[low] == index;
    }
}

#pragma warning disable CS1591 // Hidden types need no documentation.
/// <summary>Collects spikes in order of time, on one thread.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class SpikeTrainBuilder
{
    private readonly AppendOnlyList<double> _timesS = new();
    private readonly AppendOnlyList<int> _afterGap = new();

    public void Add(double timeS, bool afterGap = false)
    {
        if (afterGap && _timesS.Count > 0)
        {
            _afterGap.Add(_timesS.Count);
        }

        _timesS.Add(timeS);
    }

    public SpikeTrain Snapshot() => new(_timesS.Snapshot(), _afterGap.Snapshot());
}
