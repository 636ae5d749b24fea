using System.Text.RegularExpressions;

namespace CemFunctional.Reading;

/// <summary>A row of units below a table's headings. Only known units count, so that a bad row of data is no such row.</summary>
internal static partial class UnitsRow
{
    private const string Symbol =
        "([kcmnuµμ]?(m|d|s|l|g|pa|bar|darcy|darcies|stb|scf|met(er|re)s?)|milli(darcy|darcies)|microns?"
        + "|ft|feet|in|inch|days?|h|hr|hours?|min|sec|yr|years?|bar(a|g|sa)|psi[ag]?|atm|cp|rb|bbl|bpd|gpm|[sr]m|[sr]?cc|v"
        + "|frac|fraction|percent|index|cells?|layer|name|text|none|unitless|dimensionless)";

    private const string Power = @"(\^?-?[123²³])?";

    /// <summary>Whether these fields are such a row, in which case a note says that it is skipped.</summary>
    public static bool Skipped(Request request, int line, string[] fields)
    {
        if (!Array.TrueForAll(fields, Unit().IsMatch) || !Array.Exists(fields, field => field.Trim('-') != ""))
            return false;
        var units = Faults.Quote(string.Join(' ', fields.Where(field => field != "")));
        request.Note($"line {line}, {units}, is skipped as a row of units. No value is converted by them.");
        return true;
    }

    /// <summary>The same for the cursor's line.</summary>
    public static bool Skipped(Request request, in Lines lines, char separator)
    {
        List<string> fields = [];
        foreach (var field in new Fields(lines.Current, separator))
            fields.Add(field.Text());
        return Skipped(request, lines.Number, [.. fields]);
    }

    // A dash or nothing; anything in brackets but a number; or a product of symbols, as in m3/day, 1/s and mD.ft.
    [GeneratedRegex($@"^(-*|%|[\[(](1|(1/|-?[^-0-9.]).*|-*)[\])]|(1/)?{Symbol}{Power}([ ./*·-]+{Symbol}{Power})*)$",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture | RegexOptions.CultureInvariant)]
    private static partial Regex Unit();
}
