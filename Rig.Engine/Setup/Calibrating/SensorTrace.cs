using Rig.Drivers.Devices;

namespace Rig.Engine.Setup.Calibrating;

/// <summary>
/// Follows one sensor that is not calibrated yet, and learns where its output ends and whether it wraps there.
/// </summary>
internal sealed class SensorTrace(int bits)
{
    private const int MedianOf = 5;

    /// <summary>
    /// The ADC may catch a few values on the way from one end to the other. No axis crosses its range so soon.
    /// </summary>
    private const int LongestJumpSamples = 25;

    private readonly Queue<int> _recent = new();
    private int _lastEndCount = 1 << (bits - 1);
    private int _samplesSinceEnd;

    public int Bits => bits;

    /// <summary>The latest count, free of glitches; null until a few have come.</summary>
    public int? Count { get; private set; }

    public int Lowest { get; private set; } = int.MaxValue;

    public int Highest { get; private set; } = int.MinValue;

    public bool HasWrapped { get; private set; }

    /// <summary>How often it has wrapped from the top to the bottom, less the other way.</summary>
    public int Laps { get; private set; }

    /// <summary>The counts in one lap: as seen, or else the ADC's range.</summary>
    public int LapCounts => HasWrapped ? Highest - Lowest + 1 : 1 << bits;

    public void Add(int reading)
    {
        _recent.Enqueue(reading);
        if (_recent.Count < MedianOf)
        {
            return;
        }

        var count = _recent.Order().ElementAt(MedianOf / 2);
        _recent.Dequeue();
        Count = count;
        Lowest = Math.Min(Lowest, count);
        Highest = Math.Max(Highest, count);
        if (++_samplesSinceEnd <= LongestJumpSamples && SensorWrap.IsBetween(_lastEndCount, count, bits))
        {
            HasWrapped = true;
            Laps += Math.Sign(_lastEndCount - count);
        }

        if (SensorWrap.IsNearEnd(count, bits))
        {
            _lastEndCount = count;
            _samplesSinceEnd = 0;
        }
    }

    /// <summary>The short way round.</summary>
    public double CountsBetween(double from, double to) => Math.IEEERemainder(to - from, LapCounts);
}
