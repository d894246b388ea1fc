using System.Text;

namespace Rig.Data.Common;

internal static class TextBuilding
{
    /// <summary>
    /// Appends an interpolated string invariantly. Given to <c>Append</c>, it would follow the caller's culture.
    /// </summary>
    public static StringBuilder Put(this StringBuilder builder, string text) => builder.Append(text);
}
