using System.Runtime.CompilerServices;

namespace Rig.Controller.Importing.Nwb;

/// <summary>A read-only view that stops the HDF5 reader when a damaged file sends it round a loop or past the end.</summary>
internal sealed class GuardedStream(Stream inner) : Stream
{
    private readonly BufferedStream _buffered = new(inner);
    private readonly long _length = inner.Length;
    private long _bytesLeft = (1 << 22) + 8 * inner.Length;

    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Length => _length;

    public override long Position
    {
        get => _buffered.Position;
        set => _buffered.Position = value;
    }

    public override int Read(Span<byte> buffer)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        _bytesLeft -= buffer.Length + 1;
        var count = _bytesLeft >= 0 ? _buffered.Read(buffer) : throw new InvalidDataException("its structure runs in a circle");
        return count > 0 || buffer.IsEmpty ? count : throw new EndOfStreamException("it ends too soon");
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override long Seek(long offset, SeekOrigin origin) => _buffered.Seek(offset, origin);

    public override void Flush()
    {
    }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}
