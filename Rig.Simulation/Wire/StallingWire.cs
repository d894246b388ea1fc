using System.Buffers;

namespace Rig.Simulation.Wire;

/// <summary>
/// A board behind a link that can hold bytes back, as a busy computer does. They come late, and none is lost.
/// </summary>
internal sealed class StallingWire(IWireDevice board) : IWireDevice
{
    private readonly ArrayBufferWriter<byte> _fromHost = new();
    private readonly ArrayBufferWriter<byte> _toHost = new();

    public bool HoldsFromHost { get; set; }

    public bool HoldsToHost { get; set; }

    public void Receive(ReadOnlySpan<byte> fromHost)
    {
        _fromHost.Write(fromHost);
        PassOn();
    }

    public void Advance(long nowUs, IBufferWriter<byte> toHost)
    {
        PassOn();
        board.Advance(nowUs, _toHost);
        if (!HoldsToHost)
        {
            toHost.Write(_toHost.WrittenSpan);
            _toHost.ResetWrittenCount();
        }
    }

    private void PassOn()
    {
        if (!HoldsFromHost && _fromHost.WrittenCount > 0)
        {
            board.Receive(_fromHost.WrittenSpan);
            _fromHost.ResetWrittenCount();
        }
    }
}
