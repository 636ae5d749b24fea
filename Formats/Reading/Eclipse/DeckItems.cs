using System.Text;

namespace CemFunctional.Reading;

/// <summary>Numbers from the items of a keyword.</summary>
internal static class DeckItems
{
    /// <summary>An array's values, with NaN for each defaulted one and for any that a short array leaves out.</summary>
    public static double[] Values(this DeckText text, int expected, int fewest, out int given)
    {
        // Memory is touched only as values arrive, so a wrong shape is refused at no cost.
        var (values, count) = (GC.AllocateUninitializedArray<double>(expected), 0L);
        while (text.NextItem(out var item, out var repeats))
        {
            var value = double.NaN;
            if (!item.IsEmpty && !Numbers.TryParse(item, out value))
                throw NotANumber(text, item, count, expected);
            if (count + repeats <= expected)
                values.AsSpan((int)count, (int)repeats).Fill(value);
            count = Math.Min(count + repeats, 1L << 60);
        }
        if (count < fewest || count > expected)
            throw text.KeywordFault($"{text.Keyword} has {count} values but needs {expected}. Check DIMENS and any BOX.");
        values.AsSpan((int)count).Fill(double.NaN);
        given = (int)count;
        return values;
    }

    public static double Number(this DeckText text, string? item) =>
        Numbers.TryParse(Encoding.UTF8.GetBytes(item ?? ""), out var value) && double.IsFinite(value)
            ? value
            : throw text.Fault($"{text.Keyword} needs a number, not {Faults.Quote(item ?? "1*")}. Correct the record.");

    public static long Integer(this DeckText text, string? item) => text.Number(item) is var value && double.IsInteger(value)
        ? (long)value
        : throw text.Fault($"{text.Keyword} needs a whole number, not {value}. Correct the record.");

    private static CemException NotANumber(DeckText text, ReadOnlySpan<byte> item, long count, int expected)
    {
        var cure = count == 0 ? $"To read another file, put {text.Keyword} and its values there and name it under INCLUDE."
            : count == expected || char.IsAsciiLetter((char)item[0]) ? $"Correct it, or close {text.Keyword} with / before it."
            : "Correct it.";
        return text.Fault($"value {count + 1} of {text.Keyword}, {item.Quoted()}, is not a number. {cure}");
    }
}
