using System.Buffers.Binary;
using System.Numerics;

namespace Rig.Data.Importing.Hdf5;

/// <summary>The checksum of HDF5's metadata: Jenkins's lookup3 hash, with a seed of 0.</summary>
internal static class Hdf5Checksum
{
    private const int BlockBytes = 12;

    private static ReadOnlySpan<int> MixTurns => [4, 6, 8, 16, 19, 4];

    private static ReadOnlySpan<int> FinalTurns => [14, 11, 25, 16, 4, 14, 24];

    public static uint Of(ReadOnlySpan<byte> bytes)
    {
        Span<uint> state = stackalloc uint[3];
        state.Fill(0xDEADBEEF + (uint)bytes.Length);
        for (; bytes.Length > BlockBytes; bytes = bytes[BlockBytes..])
        {
            AddBlock(state, bytes[..BlockBytes]);
            for (var i = 0; i < MixTurns.Length; i++)
            {
                var (own, next, previous) = (i % 3, (i + 1) % 3, (i + 2) % 3);
                state[own] = (state[own] - state[previous]) ^ BitOperations.RotateLeft(state[previous], MixTurns[i]);
                state[previous] += state[next];
            }
        }

        AddBlock(state, bytes);
        for (var i = 0; i < FinalTurns.Length; i++)
        {
            var (own, previous) = ((i + 2) % 3, (i + 1) % 3);
            state[own] = (state[own] ^ state[previous]) - BitOperations.RotateLeft(state[previous], FinalTurns[i]);
        }

        return state[2];
    }

    private static void AddBlock(Span<uint> state, ReadOnlySpan<byte> bytes)
    {
        Span<byte> padded = stackalloc byte[BlockBytes];
        padded.Clear();
        bytes.CopyTo(padded);
        for (var i = 0; i < state.Length; i++)
        {
            state[i] += BinaryPrimitives.ReadUInt32LittleEndian(padded[(4 * i)..]);
        }
    }
}
