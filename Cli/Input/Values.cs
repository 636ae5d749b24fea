using System.Globalization;
using System.Text.RegularExpressions;
using LanguageExt;
using LanguageExt.Common;

namespace CemFunctional.Cli;

/// <summary>The spellings of flags' values. Each throws <see cref="UsageException"/>.</summary>
internal static partial class Values
{
    public static UsageException Fault(FormattableString message) => new(Invariant(message));

    public static T OrFault<T>(this Fin<T> result) => result.Match(value => value, fault => throw Fault($"{fault.Message}"));

    public static T? OrNull<T>(this Validation<Error, T> result)
        where T : class => result.MatchUnsafe<T?>(value => value, _ => null);

    public static double Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number)
            ? number
            : throw Fault($"'{text}' is not a finite number. Write one like 0.5 or 1e-4.");

    public static bool IsNumber(string text) => double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out _);

    /// <summary>What a number means, or a formula in x, y and z.</summary>
    public static T NumberOrFormula<T>(
        string text, int dimension, Func<double, T> ofNumber, Func<Func<Point, double>, T> ofFormula) =>
        IsNumber(text)
            ? ofNumber(Number(text))
            : Formula.OfPosition(text, dimension).Match(
                ofFormula, fault => throw Fault($"'{text}' is not a finite number or a formula. {fault.Message}"));

    /// <summary>A value as a data file may spell it, so that it can be copied from there.</summary>
    public static double Marker(string text)
    {
        var plain = text.TrimStart('+', '-').ToUpperInvariant() switch
        {
            "NAN" => "NaN",
            "INF" => text[0] == '-' ? "-Infinity" : "Infinity",
            _ => FortranExponent().Replace(text, "e"),
        };
        return double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out var marker)
            ? marker
            : throw Fault($"'{text}' is not a number. Write one like -999 or 1e30, or nan.");
    }

    public static double Positive(string text) =>
        Number(text) is > 0 and var number ? number : throw Fault($"{text} is not positive. Give a number above 0.");

    public static int Whole(string text) => int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out var number)
        ? number
        : throw Fault($"'{text}' is not a whole number of up to nine digits. Write one like 3.");

    public static int Count(string text) =>
        Whole(text) is >= 1 and var number ? number : throw Fault($"{text} is below 1. Give 1 or more.");

    /// <summary>One value an axis, as in 60x220x85.</summary>
    public static T[] Along<T>(string text, Converter<string, T> each) => text.Split('x', 'X', '×') is { Length: 2 or 3 } parts
        ? Array.ConvertAll(parts, each)
        : throw Fault($"'{text}' is not two or three numbers joined by x. Write it like 6x22 or 6x22x17.");

    /// <summary>A range of cells along each axis, as in 1:200,:,51:250. An end that is left out is the grid's own.</summary>
    public static Range[] Ranges(string text)
    {
        Range Along(string part)
        {
            if (part.Split(':', StringSplitOptions.TrimEntries) is not [var first, var last])
                throw Fault($"'{part}' is not a first and a last cell. Write it like 1:200, counting from 1.");
            var (start, end) = (first == "" ? 0 : Count(first) - 1, last == "" ? ^0 : Count(last));
            return end.IsFromEnd || start < end.Value
                ? start..end
                : throw Fault($"'{part}' ends before it starts. Give the smaller first.");
        }

        return text.Split(',') is { Length: 2 or 3 } parts
            ? Array.ConvertAll(parts, Along)
            : throw Fault($"'{text}' is not two or three ranges. Write it like 1:200,1:200,51:250.");
    }

    /// <summary>Stored values and their permeabilities, as in 0=0,255=1.</summary>
    public static ImmutableArray<(double, double)> Phases(string text) =>
        [.. text.Split(',').Select(part => Assignment(part, "0=0,1=1,2=20")).Select(phase => (Number(phase.Name), phase.Value))];

    /// <summary>The two halves of NAME=NUMBER.</summary>
    public static (string Name, double Value) Assignment(string text, string example) => text.Split('=') is [var name, var value]
        ? (name.Trim(), Number(value))
        : throw Fault($"'{text}' needs one equals sign. Write it like {example}.");

    /// <summary>The place of a word among the choices, in any letter case.</summary>
    public static int Choice(string text, params string[] choices) =>
        Array.FindIndex(choices, choice => choice.Equals(text, StringComparison.OrdinalIgnoreCase)) is >= 0 and var place
            ? place
            : throw Fault($"'{text}' is not known. Choose {string.Join(", ", choices[..^1])} or {choices[^1]}.");

    /// <summary>An amount such as 500MB, 4G or 2GiB. Only 0 needs no unit.</summary>
    public static long Bytes(string text)
    {
        var digits = text.TrimEnd([.. "KMGTIBkmgtib"]);
        var unit = text[digits.Length..].ToUpperInvariant();
        double? factor = unit switch
        {
            "B" => 1,
            [not ('I' or 'B'), ..] when unit[1..] is "" or "B" or "IB" =>
                Math.Pow(unit[1..] == "IB" ? 1024 : 1000, "KMGT".IndexOf(unit[0], StringComparison.Ordinal) + 1),
            _ => null,
        };
        return double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out var amount)
            && (amount == 0 || (amount > 0 && factor is not null))
            ? (long)Math.Min(amount * (factor ?? 0), 1e18)
            : throw Fault($"'{text}' is not an amount of memory. Write it like 500MB or 4GB.");
    }

    // Fortran marks an exponent with D or Q, and drops the letter when the exponent has three digits: 0.1234-100.
    [GeneratedRegex(@"[dDqQ]|(?<=\.\d+)(?=[+-]\d{3}$)")]
    private static partial Regex FortranExponent();
}
