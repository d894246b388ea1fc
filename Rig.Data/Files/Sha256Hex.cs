using System.Security.Cryptography;
using System.Text;

namespace Rig.Data.Files;

/// <summary>A SHA-256 hash as Rig's files spell it, in lower-case hexadecimal.</summary>
internal static class Sha256Hex
{
    /// <summary>Of the text in UTF-8, and so of a file that holds it.</summary>
    public static string Of(string text) => Of(Encoding.UTF8.GetBytes(text));

    public static string Of(byte[] bytes) => Convert.ToHexStringLower(SHA256.HashData(bytes));

    public static string Of(Stream stream) => Convert.ToHexStringLower(SHA256.HashData(stream));
}
