namespace Rig.Models.Health;

/// <summary>Counts of spikes over a stretch of time, and the bounds that the fit of that time put on them.</summary>
/// <param name="Early">Spikes that came too soon after the last to be the unit's own.</param>
internal readonly record struct SpikeCounts(double Seconds, int Seen, int Early, double Low, double Best, double High)
{
    public static SpikeCounts operator +(SpikeCounts a, SpikeCounts b) =>
        new(a.Seconds + b.Seconds, a.Seen + b.Seen, a.Early + b.Early, a.Low + b.Low, a.Best + b.Best, a.High + b.High);
}

/// <summary>The last few seconds in slices, and the sum of all that came before.</summary>
internal sealed class SliceHistory
{
    public const double SliceS = 0.1;
    public const int Slices = 50;

    private readonly SpikeCounts[] _ring = new SpikeCounts[Slices];
    private int _next;

    public SpikeCounts Earlier { get; private set; }

    public void Add(SpikeCounts slice)
    {
        Earlier += _ring[_next];
        _ring[_next] = slice;
        _next = (_next + 1) % Slices;
    }

    public SpikeCounts Last(int slices)
    {
        SpikeCounts sum = default;
        for (var back = 1; back <= slices; back++)
        {
            sum += _ring[(_next - back + Slices) % Slices];
        }

        return sum;
    }

    /// <summary>Forgets the recent slices.</summary>
    public void Clear() => Array.Clear(_ring);
}
