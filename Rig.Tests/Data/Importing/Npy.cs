using System.Runtime.InteropServices;
using System.Text;

namespace Rig.Tests.Data.Importing;

/// <summary>Writes NumPy files by the format's specification.</summary>
internal static class Npy
{
    public static byte[] Of<T>(string type, string shape, params T[] values) where T : struct
    {
        var header = $"{{'descr': '{type}', 'fortran_order': False, 'shape': {shape}, }}".PadRight(117) + "\n";
        return [0x93, .. "NUMPY"u8, 1, 0, (byte)header.Length, 0, .. Encoding.ASCII.GetBytes(header),
            .. MemoryMarshal.AsBytes(values.AsSpan())];
    }
}
