using Rig.Data.Files;

namespace Rig.Data.RunFolders;

/// <summary>A trace that a protocol plays. A run keeps a copy, so that its own protocol can be run again.</summary>
/// <param name="Name">As the protocol gives it.</param>
internal sealed record PlayedFile(string Name, byte[] Bytes)
{
    private const string Folder = "played";
    private const long MostBytes = 256 << 20;

    /// <summary>Where a run keeps the copy, within its folder.</summary>
    public string PathInRun => CopyOf(Name);

    /// <summary>Reads it from beside the protocol or, if the protocol is a run's own, from that run's copy.</summary>
    public static (PlayedFile File, string Path) Read(string protocolPath, string name)
    {
        var folder = Path.GetDirectoryName(protocolPath) ?? "";
        var copy = Path.Combine(folder, CopyOf(name));
        var path = Path.GetFileName(protocolPath) == FileNames.Protocol && File.Exists(copy)
            ? copy
            : Path.Combine(folder, name);
        var bytes = InputFile.Read(path, MostBytes, stream =>
        {
            using var all = new MemoryStream();
            stream.CopyTo(all);
            return all.ToArray();
        });
        return (new PlayedFile(name, bytes), path);
    }

    /// <summary>Folders become part of the copy's name, so that two files of one name stay apart.</summary>
    private static string CopyOf(string name) => Path.Combine(
        Folder, string.Join('-', name.Split(['/', '\\', ':'], StringSplitOptions.RemoveEmptyEntries).TakeLast(4)));
}
