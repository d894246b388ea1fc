using System.Collections;

namespace Rig.Data.Importing;

/// <summary>A column whose values are worked out when they are asked for.</summary>
internal sealed class Computed(int count, Func<int, double> valueAt) : IReadOnlyList<double>
{
    public int Count => count;

    public double this[int index] => valueAt(index);

    public IEnumerator<double> GetEnumerator() => Enumerable.Range(0, count).Select(valueAt).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
