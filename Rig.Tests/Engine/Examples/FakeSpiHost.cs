using System.Device.Spi;
using Rig.Drivers.Gpio;
using Rig.Simulation;

namespace Rig.Tests.Engine.Examples;

/// <summary>
/// An MCP3008 at its SPI bytes. Its driver takes each sample in virtual time, instead of on a thread.
/// </summary>
internal sealed class FakeSpiHost : SpiHost
{
    private const long PeriodUs = 2000;

    private readonly Func<int, int> _count;
    private Mcp3008Encoder? _encoder;

    /// <param name="count">What a channel reads now.</param>
    public FakeSpiHost(VirtualClock clock, Func<int, int> count)
    {
        _count = count;
        clock.Stepped += nowUs =>
        {
            if (nowUs % PeriodUs == 0)
            {
                _encoder?.SampleOnce();
            }
        };
    }

    public override SpiDevice Open(Mcp3008Options options) => new Converter(this);

    public override void Pace(Mcp3008Encoder encoder) => _encoder = encoder;

    private sealed class Converter(FakeSpiHost host) : SpiDevice
    {
        public override SpiConnectionSettings ConnectionSettings { get; } = new(0, 0);

        // A start bit and the channel go in, and a null bit and ten bits come out.
        public override void TransferFullDuplex(ReadOnlySpan<byte> writeBuffer, Span<byte> readBuffer)
        {
            var count = writeBuffer is [0x01, >= 0x80 and var select, _] ? host._count((select >> 4) & 7) : 0;
            new byte[] { 0, (byte)(count >> 8), (byte)count }.CopyTo(readBuffer);
        }

        public override void Read(Span<byte> buffer) => throw new NotSupportedException();

        public override void Write(ReadOnlySpan<byte> buffer) => throw new NotSupportedException();

        protected override void Dispose(bool disposing)
        {
            host._encoder = null;
            base.Dispose(disposing);
        }
    }
}
