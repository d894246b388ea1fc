using System.Security;
using System.Text;
using Rig.Data.Common;

namespace Rig.Data.Figures.Drawing;

internal static class Markup
{
    /// <summary>
    /// Any text, as the same text in HTML or XML. What XML forbids, such as half a surrogate pair, is replaced.
    /// </summary>
    public static string Escape(string text)
    {
        var whole = Ascii.IsValid(text)
            ? text
            : Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(text)).Replace('\uFFFE', ' ').Replace('\uFFFF', ' ');
        return SecurityElement.Escape(Spelling.Printable(whole));
    }
}
