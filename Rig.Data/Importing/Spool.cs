using System.Collections;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Rig.Data.Importing;

/// <summary>
/// A column that may be hours long. Its start stays in memory, and the rest goes to a temporary file that has no name,
/// so that nothing is left behind. Reading in order is quick. For one thread at a time.
/// </summary>
internal sealed class Spool<T> : IReadOnlyList<T> where T : unmanaged
{
    private const int PageBits = 12;
    private const int PageItems = 1 << PageBits;
    private const int PagesInMemory = 64;
    private const int CachedPages = 4;

    private readonly List<T[]> _kept = [];
    private readonly (int Page, T[]? Items)[] _cache = new (int, T[]?)[CachedPages];
    private T[] _filling = new T[256];
    private SafeFileHandle? _file;

    public Spool()
    {
    }

    public Spool(IEnumerable<T> items)
    {
        foreach (var item in items)
        {
            Add(item);
        }
    }

    public int Count { get; private set; }

    public T this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        get
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)index, (uint)Count);
            var page = index >> PageBits;
            var items = page < _kept.Count ? _kept[page] : page == Count >> PageBits ? _filling : Fetch(page);
            return items[index & (PageItems - 1)];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(T item)
    {
        var at = Count++ & (PageItems - 1);
        _filling[at] = item;
        if (at + 1 == _filling.Length)
        {
            MakeRoom();
        }
    }

    public IEnumerator<T> GetEnumerator()
    {
        for (var i = 0; i < Count; i++)
        {
            yield return this[i];
        }
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private static long OffsetOf(int page) => (long)(page - PagesInMemory) * PageItems * Unsafe.SizeOf<T>();

    private static SafeFileHandle OpenNameless()
    {
        var path = Path.GetTempFileName();
        var file = File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete);
        File.Delete(path);
        return file;
    }

    private void MakeRoom()
    {
        if (_filling.Length < PageItems)
        {
            Array.Resize(ref _filling, PageItems);
        }
        else if (_kept.Count < PagesInMemory)
        {
            _kept.Add(_filling);
            _filling = new T[PageItems];
        }
        else
        {
            WriteOut();
        }
    }

    private void WriteOut()
    {
        try
        {
            _file ??= OpenNameless();
            RandomAccess.Write(_file, MemoryMarshal.AsBytes(_filling.AsSpan()), OffsetOf((Count >> PageBits) - 1));
        }
        catch (Exception error) when (Files.DiskErrors.Is(error))
        {
            throw new Common.BadInputException(
                $"A long file needs room in {Path.GetTempPath()}: {error.Message} Free some, or set TMPDIR.");
        }
    }

    private T[] Fetch(int page)
    {
        ref var slot = ref _cache[page % CachedPages];
        if (slot.Page != page)
        {
            slot = (page, slot.Items ?? new T[PageItems]);
            RandomAccess.Read(_file!, MemoryMarshal.AsBytes(slot.Items.AsSpan()), OffsetOf(page));
        }

        return slot.Items!;
    }
}
