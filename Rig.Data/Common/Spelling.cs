namespace Rig.Data.Common;

/// <summary>Helps a message quote what was typed, and say what was probably meant.</summary>
internal static class Spelling
{
    private const int ExcerptLength = 40;

    public static string Excerpt(string typed) =>
        Printable(typed.Length > ExcerptLength ? $"{typed[..ExcerptLength]}…" : typed);

    /// <summary>A user's text, without the characters that would steer a terminal or reorder its line.</summary>
    public static string Printable(string text) =>
        text.Any(Steers) ? string.Concat(text.Select(letter => Steers(letter) ? ' ' : letter)) : text;

    public static string Suggest(string typed, IReadOnlyCollection<string> known)
    {
        var word = Excerpt(typed).ToLowerInvariant();
        var nearest = known.MinBy(candidate => Distance(word, candidate.ToLowerInvariant()));
        return $"Did you mean '{nearest}'? Choose from: {string.Join(", ", known)}.";
    }

    private static bool Steers(char letter) =>
        char.IsControl(letter) || letter is (>= '\u2028' and <= '\u202e') or (>= '\u2066' and <= '\u2069');

    /// <summary>
    /// Edits from one word to the other. An abbreviation or an added unit is further than one slip and nearer than two.
    /// </summary>
    private static double Distance(string a, string b)
    {
        if (IsOneSwap(a, b))
        {
            return 1;
        }

        var row = Enumerable.Range(0, b.Length + 1).ToArray();
        foreach (var letter in a)
        {
            var diagonal = row[0]++;
            for (var j = 1; j <= b.Length; j++)
            {
                (diagonal, row[j]) =
                    (row[j], Math.Min(Math.Min(row[j], row[j - 1]) + 1, diagonal + (letter == b[j - 1] ? 0 : 1)));
            }
        }

        return Math.Min(a.Length, b.Length) >= 3 && (a.Contains(b) || b.Contains(a)) ? Math.Min(row[^1], 1.5) : row[^1];
    }

    private static bool IsOneSwap(string a, string b)
    {
        var at = a.AsSpan().CommonPrefixLength(b);
        return a.Length == b.Length && at + 1 < a.Length
            && a[at] == b[at + 1] && a[at + 1] == b[at] && a[(at + 2)..] == b[(at + 2)..];
    }
}
