using System.Runtime.CompilerServices;
using System.Security.Cryptography;

namespace Rig.Data.RunFolders;

/// <summary>
/// Streams one of a run's files up to its last whole line, hashing all of it on the way. A missing file has no lines.
/// </summary>
internal sealed class WholeLines(string path) : IDisposable
{
    private readonly Stream _stream = File.Exists(path)
        ? new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, 0)
        : Stream.Null;
    private readonly IncrementalHash _hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
    private byte[] _buffer = new byte[1 << 16];
    private int _start;
    private int _end;
    private long _firstDamaged;
    private long _damaged;

    public string Path => path;

    public long LineNumber { get; private set; }

    /// <summary>The line is valid until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryRead(out ReadOnlySpan<byte> line)
    {
        int length;
        while ((length = _buffer.AsSpan(_start, _end - _start).IndexOf((byte)'\n')) < 0)
        {
            if (!Refill())
            {
                line = default;
                return false;
            }
        }

        line = Take(length);
        _start += length + 1;
        return true;
    }

    /// <summary>Once the whole lines are read, takes what follows the last newline. False if nothing does.</summary>
    public bool TryReadUnfinished(out ReadOnlySpan<byte> line)
    {
        line = Take(_end - _start);
        _start = _end;
        return !line.IsEmpty;
    }

    /// <summary>Notes that the last line made no sense.</summary>
    public void MarkDamaged() => _firstDamaged = _damaged++ == 0 ? LineNumber : _firstDamaged;

    /// <summary>What was amiss, once the file has been read to its end.</summary>
    public IEnumerable<string> Warnings(RunManifest manifest)
    {
        var name = System.IO.Path.GetFileName(path);
        if (_stream == Stream.Null)
        {
            yield return $"{name} is missing from the run.";
            yield break;
        }

        if (manifest.Summary(name) is { } closed
            && closed.Sha256 != Convert.ToHexStringLower(_hash.GetCurrentHash()))
        {
            yield return $"{name} has changed since the run was closed: "
                + $"its SHA-256 hash differs from the one in {FileNames.Manifest}.";
        }

        if (_end > _start)
        {
            yield return $"{name} is cut short in line {LineNumber + 1}, and was read up to its last whole line.";
        }

        if (_damaged > 0)
        {
            yield return $"{name} has {_damaged} damaged line(s), the first at line {_firstDamaged}. "
                + "They were left out.";
        }
    }

    public void Dispose()
    {
        _stream.Dispose();
        _hash.Dispose();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<byte> Take(int length)
    {
        var line = _buffer.AsSpan(_start, length > 0 && _buffer[_start + length - 1] == '\r' ? length - 1 : length);
        return LineNumber++ == 0 && line.StartsWith("\uFEFF"u8) ? line[3..] : line;
    }

    private bool Refill()
    {
        const int LongestLine = 1 << 24;
        _buffer.AsSpan(_start, _end - _start).CopyTo(_buffer);
        (_start, _end) = (0, _end - _start);
        if (_end == LongestLine)
        {
            // No line of ours is this long, so keep only a byte that marks it as damaged.
            (_buffer[0], _end) = (0, 1);
        }
        else if (_end == _buffer.Length)
        {
            Array.Resize(ref _buffer, 2 * _end);
        }

        var read = _stream.Read(_buffer, _end, _buffer.Length - _end);
        _hash.AppendData(_buffer, _end, read);
        _end += read;
        return read > 0;
    }
}
