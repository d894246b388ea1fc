using Rig.Drivers.Devices;
using Rig.Drivers.Serial;

namespace Rig.Tests.Drivers.Harp;

/// <summary>
/// Delays a link's bytes as USB and a busy host do: the bridge flushes on a timer, the reader wakes late,
/// and about every five seconds the host stalls for up to 200 ms and then reads the backlog in a burst.
/// </summary>
internal sealed class UsbLink(ISerialLink cable, IRigClock clock, long flushUs, int seed) : ISerialLink
{
    private readonly Random _random = new(seed);
    private readonly Queue<SerialChunk> _delayed = new();
    private long _freeUs;

    public string Name => cable.Name;

    public string? Failure => cable.Failure;

    public bool TryRead(out SerialChunk chunk)
    {
        while (cable.TryRead(out chunk))
        {
            var flushedUs = (chunk.ArrivalUs + flushUs - 1) / flushUs * flushUs;
            var stallUs = _random.Next(2500) == 0 ? _random.Next(200_000) : 0;
            var wakeUs = 50 - (long)(300 * Math.Log(1 - _random.NextDouble()));
            _freeUs = Math.Max(_freeUs, flushedUs + stallUs + wakeUs);
            _delayed.Enqueue(chunk with { ArrivalUs = _freeUs });
        }

        return _delayed.TryPeek(out chunk) && chunk.ArrivalUs <= clock.NowUs && _delayed.TryDequeue(out chunk);
    }

    public void Write(ReadOnlySpan<byte> bytes) => cable.Write(bytes);

    public void Dispose() => cable.Dispose();
}
