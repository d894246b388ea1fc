using System.Numerics;
using System.Runtime.CompilerServices;

namespace Rig.Data.Common;

/// <summary>
/// Reads a number such as <c>-12.345</c> several times quicker than the general parser, to which it leaves every
/// other spelling. Long files are nearly all such numbers.
/// </summary>
internal static class PlainDecimal
{
    /// <summary>This many digits and their power of ten are both exact, so the quotient is correctly rounded.</summary>
    private const int ExactDigits = 15;

    private static ReadOnlySpan<double> PowersOfTen =>
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    /// <summary>
    /// Reads the number at the start of some characters or bytes, and returns its length, or 0 if it is not plain.
    /// </summary>
    /// <param name="commaIsMark">A comma may stand for the point.</param>
    /// <param name="markAt">The place of the decimal mark; -1 if there is none.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Read<TChar>(ReadOnlySpan<TChar> text, bool commaIsMark, out double value, out int markAt)
        where TChar : unmanaged, IBinaryInteger<TChar>
    {
        var signLength = text.Length > 0 && uint.CreateTruncating(text[0]) == '-' ? 1 : 0;
        var digits = 0L;
        var end = signLength;
        for (markAt = -1; end < text.Length; end++)
        {
            var letter = uint.CreateTruncating(text[end]);
            if (letter - '0' <= 9)
            {
                digits = 10 * digits + (letter - '0');
            }
            else if (markAt < 0 && (letter == '.' || (commaIsMark && letter == ',')))
            {
                markAt = end;
            }
            else
            {
                break;
            }
        }

        if (end - signLength - (markAt < 0 ? 0 : 1) is 0 or > ExactDigits)
        {
            value = double.NaN;
            return 0;
        }

        value = (signLength > 0 ? -digits : digits) / PowersOfTen[markAt < 0 ? 0 : end - markAt - 1];
        return end;
    }
}
