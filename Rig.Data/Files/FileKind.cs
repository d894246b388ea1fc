namespace Rig.Data.Files;

/// <summary>Recognises files that are not text by their first bytes.</summary>
internal static class FileKind
{
    public static ReadOnlySpan<byte> NpySignature => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    private static ReadOnlySpan<byte> Hdf5Signature => [0x89, (byte)'H', (byte)'D', (byte)'F'];

    public static bool IsHdf5(Stream stream) => Head(stream).AsSpan().StartsWith(Hdf5Signature);

    /// <summary>The first bytes. The stream is left at its start.</summary>
    public static byte[] Head(Stream stream)
    {
        var head = new byte[4096];
        var count = stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        stream.Position = 0;
        return head[..count];
    }

    /// <summary>What a binary file is and how to get text from it; null for text in an 8-bit encoding.</summary>
    public static string? DescribeBinary(ReadOnlySpan<byte> head) => head switch
    {
        [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..] => "a workbook, a document or a zip archive. Save it as CSV or plain text",
        [0x1F, 0x8B, ..] => "a gzip archive. Unpack it first",
        _ when head.StartsWith("MATLAB "u8) && head.IndexOf("MAT-file"u8) > 0 => "a MATLAB file. Save the data as CSV with writetable",
        _ when head.StartsWith(NpySignature) => "a NumPy array. Save it as CSV or, for Phy or Kilosort spikes, name the whole folder",
        _ when head.StartsWith(Hdf5Signature) => "an HDF5 or NWB file, which only --spikes and --position read. Name a text file",
        _ when head.StartsWith(@"{\rtf"u8) => "rich text (RTF). Save it as plain text",
        _ when IsMostlyControls(head) => "binary data, not text. Export it as CSV or plain text",
        _ => null,
    };

    private static bool IsMostlyControls(ReadOnlySpan<byte> head)
    {
        // A crash can leave zeros after the last line of a good file.
        var body = head.TrimEnd((byte)0);
        var controls = 0;
        foreach (var b in body)
        {
            controls += b is < 9 or (> 13 and < 26) or (> 27 and < 32) ? 1 : 0;
        }

        return body.IsEmpty ? !head.IsEmpty : controls > 2 && controls > body.Length / 25;
    }
}
