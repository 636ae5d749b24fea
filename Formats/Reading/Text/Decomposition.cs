using System.Text;

namespace CemFunctional.Reading;

/// <summary>One spelling for names that differ only in their Unicode form, such as an é in one character or in two.</summary>
/// <remarks>The command runs without ICU, so that it starts anywhere, and .NET's own normalization then does nothing.</remarks>
internal static partial class Decomposition
{
    private const int FirstSyllable = 0xAC00, Syllables = 11172, Vowels = 21, Finals = 28;
    private const int FirstInitial = 0x1100, FirstVowel = 0x1161, BeforeFirstFinal = 0x11A7;

    private static readonly Lazy<Dictionary<char, string>> Parts = new(() =>
        Table().SelectMany(row => row.Pairs.Chunk(2).Select(pair => (pair[0], pair[1] + row.Mark))).ToDictionary());

    /// <summary>The text with every letter taken apart, and the marks on each in a fixed order.</summary>
    public static string Of(string text)
    {
        if (Ascii.IsValid(text))
            return text;
        var letters = text.SelectMany(TakenApart).ToArray();
        for (var start = 0; start < letters.Length; start++)
        {
            var end = start;
            while (end < letters.Length && letters[end] is >= '\u0300' and <= '\u036F')
                end++;
            letters.AsSpan(start..end).Sort();
            start = end;
        }
        return new(letters);
    }

    private static IEnumerable<char> TakenApart(char letter)
    {
        if (letter - FirstSyllable is not (>= 0 and < Syllables and var syllable))
            return Parts.Value.TryGetValue(letter, out var parts) ? parts.SelectMany(TakenApart) : [letter];

        // Korean syllables are numbered by their letters.
        char[] opening = [(char)(FirstInitial + syllable / (Vowels * Finals)), (char)(FirstVowel + syllable / Finals % Vowels)];
        return syllable % Finals == 0 ? opening : [.. opening, (char)(BeforeFirstFinal + syllable % Finals)];
    }
}
