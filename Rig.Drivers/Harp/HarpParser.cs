using System.Numerics;

namespace Rig.Drivers.Harp;

/// <summary>What the first five bytes of a frame promise.</summary>
internal readonly record struct HarpHeader(
    HarpMessage Message, byte Address, HarpWord Word, bool Stamped, int PayloadBytes);

/// <summary>
/// Cuts a byte stream into frames. Harp has no sync byte, so whatever is not a frame is skipped one byte at a time.
/// The frames do not depend on how the bytes were split.
/// </summary>
internal sealed class HarpParser
{
    /// <summary>The longest core register has 32. A corrupt length can delay the stream by no more than this.</summary>
    private const int MaxPayloadBytes = 64;

    private byte[] _bytes = new byte[256];
    private int _start;
    private int _end;

    public long BadBytes { get; private set; }

    /// <summary>
    /// Refuses a header that this peer would not send, so that the parser does not wait for its body.
    /// </summary>
    public Predicate<HarpHeader> Expects { get; set; } = _ => true;

    /// <summary>
    /// Refuses a frame that passed the checksum by chance, so that true frames inside it are still found.
    /// </summary>
    public Predicate<HarpFrame> Believes { get; set; } = _ => true;

    public void Append(ReadOnlySpan<byte> bytes)
    {
        var kept = _bytes.AsSpan(_start.._end);
        if (kept.Length + bytes.Length > _bytes.Length)
        {
            _bytes = new byte[2 * (kept.Length + bytes.Length)];
        }

        kept.CopyTo(_bytes);
        bytes.CopyTo(_bytes.AsSpan(kept.Length));
        (_start, _end) = (0, kept.Length + bytes.Length);
    }

    public bool TryNext(out HarpFrame frame)
    {
        for (; _end - _start >= HarpFrame.HeaderBytes; _start++, BadBytes++)
        {
            var rest = _bytes.AsSpan(_start.._end);
            if (!TryReadHeader(rest, out var header) || !Expects(header))
            {
                continue;
            }

            var size = rest[1] + 2;
            if (rest.Length < size)
            {
                break;
            }

            if (TryReadBody(header, rest[..size], out frame) && Believes(frame))
            {
                _start += size;
                return true;
            }
        }

        frame = default;
        return false;
    }

    private static bool TryReadHeader(ReadOnlySpan<byte> bytes, out HarpHeader header)
    {
        var stamped = (bytes[4] & HarpFrame.StampedFlag) != 0;
        var payloadBytes = bytes[1] + 1 - HarpFrame.HeaderBytes - (stamped ? HarpFrame.StampBytes : 0);
        var wordBytes = bytes[4] & 0x0F;
        header = new HarpHeader(
            (HarpMessage)bytes[0], bytes[2], (HarpWord)(bytes[4] & ~HarpFrame.StampedFlag), stamped, payloadBytes);
        return bytes[0] is (>= 1 and <= 3) or (>= 9 and <= 11)
            && bytes[3] == HarpFrame.Port
            && bytes[4] >> 5 is 0b000 or 0b010 or 0b100 // unsigned, float or signed
            && BitOperations.IsPow2(wordBytes)
            && payloadBytes is >= 0 and <= MaxPayloadBytes
            && payloadBytes % wordBytes == 0;
    }

    private static bool TryReadBody(HarpHeader header, ReadOnlySpan<byte> bytes, out HarpFrame frame)
    {
        frame = default;
        if (HarpFrame.Checksum(bytes[..^1]) != bytes[^1])
        {
            return false;
        }

        long? timeUs = header.Stamped ? HarpFrame.ReadStamp(bytes[HarpFrame.HeaderBytes..]) : null;
        frame = new HarpFrame(
            header.Message, header.Address, header.Word, timeUs, bytes[^(header.PayloadBytes + 1)..^1].ToArray());
        return true;
    }
}
