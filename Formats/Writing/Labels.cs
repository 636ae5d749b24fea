namespace CemFunctional.Formats;

/// <summary>Users' names, on their way into XML.</summary>
internal static class Labels
{
    /// <summary>With a blank for each control character, and without what XML cannot hold.</summary>
    internal static string Printable(string name) => string.Concat(name.EnumerateRunes()
        .Select(letter => System.Text.Rune.IsControl(letter) || letter.Value is 0xFFFE or 0xFFFF ? " " : letter.ToString()));

    // A spreadsheet would run a field that starts like a formula, even in quotes. An apostrophe makes it text.
    internal static string InCsv(string name)
    {
        var guard = name.TrimStart() is ['=' or '+' or '-' or '@', ..] ? "'" : "";
        return $"\"{guard}{name.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
    }
}
