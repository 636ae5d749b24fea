using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace CemFunctional.Reading;

/// <summary>The head of a GSLIB file: a title, the number of variables, and a line naming each.</summary>
/// <param name="Names">The variables, one a column.</param>
/// <param name="Cells">The shape, which programs put in the title, after the number of variables, or under "grid".</param>
/// <param name="Spacing">The cell widths, where their place is certain.</param>
/// <param name="InTitle">Whether the shape comes from the title, where numbers may mean something else.</param>
internal sealed partial record GslibHeader(string[] Names, double[]? Cells, double[]? Spacing, bool InTitle)
{
    /// <summary>The numbers that follow a shape in the title.</summary>
    public double[] TitleRest { get; private init; } = [];

    /// <summary>The header and a cursor just before the data, or null if the text is not GSLIB.</summary>
    public static GslibHeader? Find(ReadOnlySpan<byte> text, out Lines lines)
    {
        lines = new Lines(text);
        var title = Next(ref lines, skipBlank: false);
        var second = Next(ref lines);
        // An empty first line may be the title, or stand above it.
        if (title.Length == 0 && Leading(second) is [] or [_, _, ..] && !IsGrid(second) && NextIsCount(lines))
            (title, second) = (second, Next(ref lines));
        double[]? cells = null, spacing = null;
        if (IsGrid(second))
        {
            cells = Leading(Next(ref lines));
            Next(ref lines); // The origin.
            (spacing, second) = (Leading(Next(ref lines)), Next(ref lines));
            if (cells.Length is not (2 or 3) || spacing.Length != cells.Length)
                return null;
        }
        if (second.Contains('/') || Leading(second) is not [>= 1 and <= 10_000 and var count, .. var more]
            || !double.IsInteger(count) || VariableNames(ref lines, (int)count) is not { } names)
            return null;
        if (cells is null && more.Length >= 3)
            (cells, spacing) = (more[..3], more.Length >= 9 ? more[6..9] : null);
        return new(names, cells ?? TitleShape(title), spacing, InTitle: cells is null)
        {
            TitleRest = cells is null && Leading(title) is { Length: 6 or 9 } numbers ? numbers[3..] : [],
        };
    }

    private static bool IsGrid(string line) => line.Equals("grid", StringComparison.OrdinalIgnoreCase);

    private static bool NextIsCount(Lines lines) => Next(ref lines) is var line && (IsGrid(line) || Leading(line) is [_, ..]);

    private static string[]? VariableNames(ref Lines lines, int count)
    {
        var names = new string[count];
        for (var column = 0; column < count; column++)
        {
            names[column] = Next(ref lines);
            if (!IsName(names[column]))
                return null;
        }
        return names;
    }

    // A table's row or comment is none.
    private static bool IsName(string line) => line.TrimStart('"') is [not ('/' or '#' or '%' or '!' or '-'), ..] name
        && name.Any(char.IsLetter) && !Numbers.TryParse(Encoding.UTF8.GetBytes(name.Split(' ', '\t', ',', ';', '"')[0]), out _);

    private static double[]? TitleShape(string title) =>
        Leading(title) is { Length: 2 or 3 or 6 or 9 } numbers ? numbers[..Math.Min(3, numbers.Length)]
        : ShapeInWords().Match(title) is { Success: true } match ? Leading(match.Value.ToLowerInvariant().Replace('x', ' '))
        : null;

    private static string Next(ref Lines lines, bool skipBlank = true)
    {
        while (lines.MoveNext())
        {
            var line = lines.Current.Trimmed();
            if (!line.IsEmpty || !skipBlank)
                return line[..Math.Min(line.Length, 1000)].Text();
        }
        return "";
    }

    private static double[] Leading(string line)
    {
        List<double> numbers = [];
        foreach (var word in line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries))
        {
            if (!double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out var number))
                break;
            numbers.Add(number);
        }
        return [.. numbers];
    }

    [GeneratedRegex(@"(?<![0-9.])[0-9]+( ?[xX] ?[0-9]+){1,2}(?![0-9]|\.[0-9])", RegexOptions.RightToLeft)]
    private static partial Regex ShapeInWords();
}
