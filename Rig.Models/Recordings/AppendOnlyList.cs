namespace Rig.Models.Recordings;

/// <summary>
/// A list that grows in pages and never moves an item. A snapshot therefore costs nothing, however long the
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

        (_pages[page] ??= new T[PageMask + 1])[Count & PageMask] = item;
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
