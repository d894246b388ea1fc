using System.Buffers;
using System.Collections.Concurrent;
using Rig.Simulation.Wire;

namespace Rig.Tests.Simulation.Wire;

/// <summary>Sends back what it hears, and whatever it is told to say.</summary>
internal sealed class EchoDevice : IWireDevice
{
    private readonly ConcurrentQueue<byte[]> _unsent = new();
    private int _heardBytes;

    public int HeardBytes => Volatile.Read(ref _heardBytes);

    public void Say(byte[] bytes) => _unsent.Enqueue(bytes);

    public void Receive(ReadOnlySpan<byte> fromHost)
    {
        Say(fromHost.ToArray());
        Interlocked.Add(ref _heardBytes, fromHost.Length);
    }

    public void Advance(long nowUs, IBufferWriter<byte> toHost)
    {
        while (_unsent.TryDequeue(out var bytes))
        {
            toHost.Write(bytes);
        }
    }
}
