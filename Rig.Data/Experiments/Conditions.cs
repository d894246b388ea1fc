using Rig.Data.Common;

namespace Rig.Data.Experiments;

/// <summary>The names of the conditions in which runs are made, such as <c>control</c> and <c>drug</c>.</summary>
internal static class Conditions
{
    /// <summary>What the user types to take a condition away.</summary>
    public const string None = "none";

    private const int LongestName = 60;

    /// <summary>The name as it is stored; null for no condition.</summary>
    /// <exception cref="BadInputException">The name is empty or too long, or cannot be printed.</exception>
    public static string? Read(string? typed)
    {
        if (typed is null)
        {
            return null;
        }

        var unquoted = typed.Trim() is ['"', .. var quoted, '"'] ? quoted : typed;
        var name = string.Join(' ', unquoted.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
        if (name.Length is 0 or > LongestName || name.Any(char.IsControl))
        {
            throw new BadInputException(
                $"A condition needs a name of up to {LongestName} characters, such as drug, or else {None}.");
        }

        return name.Equals(None, StringComparison.OrdinalIgnoreCase) ? null : name;
    }

    /// <summary>A warning for each set of names that differ only in their capitals.</summary>
    /// <param name="way">How to mend a name.</param>
    public static IEnumerable<string> WarningsOfAlike(IEnumerable<string?> names, string way) => names.OfType<string>()
        .Distinct()
        .GroupBy(name => name, StringComparer.OrdinalIgnoreCase)
        .Where(alike => alike.Count() > 1)
        .Select(alike => $"The conditions '{string.Join("' and '", alike)}' are kept apart. If they are one, "
            + $"mend the name with {way}.");
}
