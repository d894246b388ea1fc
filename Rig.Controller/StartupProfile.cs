using System.Numerics;
using System.Runtime;
using Rig.Data.Files;

namespace Rig.Controller;

/// <summary>
/// Remembers which code a command needed, so that next time a second core compiles that code ahead of the first. Only
/// speed depends on it, so any failure is passed over.
/// </summary>
/// <remarks>
/// Two commands may write a profile at once, and a damaged one must never reach the runtime. So the runtime gets a
/// private copy, and the kept one carries a checksum.
/// </remarks>
internal sealed class StartupProfile(string keptPath, string privatePath) : IDisposable
{
    /// <summary>Null if there is no command, or nowhere to write.</summary>
    public static StartupProfile? Start(string[] args)
    {
        if (args is not [{ Length: > 0 } command, ..] || !command.All(char.IsAsciiLetterLower))
        {
            return null;
        }

        try
        {
            var keptPath = UserFolder.PathOf(Path.Combine("startup", command));
            var profile = File.Exists(keptPath) ? Verified(File.ReadAllBytes(keptPath)) : [];
            var privatePath = Path.GetTempFileName();
            File.WriteAllBytes(privatePath, profile);
            ProfileOptimization.SetProfileRoot(Path.GetDirectoryName(privatePath)!);
            ProfileOptimization.StartProfile(Path.GetFileName(privatePath));
            return new StartupProfile(keptPath, privatePath);
        }
        catch (Exception error) when (DiskErrors.Is(error))
        {
            return null;
        }
    }

    public static byte[] WithChecksum(byte[] profile) => [.. BitConverter.GetBytes(Checksum(profile)), .. profile];

    /// <summary>The profile without its checksum, or nothing if the two disagree.</summary>
    public static byte[] Verified(byte[] kept) =>
        kept.Length > sizeof(uint) && BitConverter.ToUInt32(kept) == Checksum(kept.AsSpan(sizeof(uint)))
            ? kept[sizeof(uint)..]
            : [];

    public void Dispose()
    {
        // Starting no profile makes the runtime write out the one that it was recording.
        ProfileOptimization.StartProfile(null);
        try
        {
            var profile = File.ReadAllBytes(privatePath);
            File.Delete(privatePath);
            Directory.CreateDirectory(Path.GetDirectoryName(keptPath)!);
            File.WriteAllBytes(keptPath, WithChecksum(profile));
        }
        catch (Exception error) when (DiskErrors.Is(error))
        {
            // The next start is only slower.
        }
    }

    private static uint Checksum(ReadOnlySpan<byte> bytes)
    {
        var sum = uint.MaxValue;
        foreach (var one in bytes)
        {
            sum = BitOperations.Crc32C(sum, one);
        }

        return sum;
    }
}
