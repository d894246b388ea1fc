namespace Rig.Models.Recordings;

/// <summary>
/// A list that grows in pages and never changes an item. A snapshot therefore costs nothing, however long the
/// recording, and another thread may read it while the list grows.
/// </summary>
internal sealed class AppendOnlyList<T>
{
    private const int PageBits = 13;
    private const int PageMask = (1 << PageBits) - 1;

    private T[][] _pages = new T[4][];

    public int Count { get; private set; }

    public void Add(in T item)
    {
        var page = Count >> PageBits;
        if (page == _pages.Length)
        {
            Array.Resize(ref _pages, 2 * page);
        }

        // The first page starts small, because a file may hold hundreds of short lists.
        var items = _pages[page] ??= new T[page == 0 ? 512 : PageMask + 1];
        if ((Count & PageMask) == items.Length)
        {
            Array.Resize(ref items, 4 * items.Length);
            Volatile.Write(ref _pages[page], items);
        }

        items[Count & PageMask] = item;
        Count++;
    }

    public View Snapshot() => new(_pages, Count);

    internal readonly struct View(T[][] pages, int count)
    {
        public int Count => count;

        public ref readonly T this[int index]
        {
            get
            {
                ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)index, (uint)count);
                return ref pages[index >> PageBits][index & PageMask];
            }
        }
    }
}
