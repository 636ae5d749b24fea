using System.Buffers.Text;
using System.Text;

namespace CemFunctional.Reading;

/// <summary>Numbers as C, Python and Fortran write them, in no locale.</summary>
internal static class Numbers
{
    public const int MaxLength = 400;

    public static bool TryParse(ReadOnlySpan<byte> word, out double value) =>
        TryShort(word, out value) || TryPlain(word, out value) || TryFortran(word, out value) || TryNamed(word, out value);

    // Up to 15 digits, and their power of ten, are exact as doubles, so one division rounds correctly. Most numbers are such.
    private static bool TryShort(ReadOnlySpan<byte> word, out double value)
    {
        var (digits, scale, point) = (0L, 1L, false);
        value = 0;
        if (word.Length is 0 or > 15)
            return false;
        foreach (var letter in word)
        {
            if (letter.IsDigit())
                (digits, scale) = (10 * digits + letter - '0', point ? 10 * scale : 1);
            else if (letter == '.' && !point && word.Length > 1)
                point = true;
            else
                return false;
        }
        value = (double)digits / scale;
        return true;
    }

    private static bool TryPlain(ReadOnlySpan<byte> word, out double value) =>
        Utf8Parser.TryParse(word, out value, out var used) && used == word.Length;

    // Fortran marks an exponent with D or Q, and drops the letter when the exponent has three digits: 0.1234-100.
    private static bool TryFortran(ReadOnlySpan<byte> word, out double value)
    {
        var letter = word.IndexOfAny("dDqQ"u8);
        var bare = word is [.., >= (byte)'0' and <= (byte)'9', (byte)'+' or (byte)'-', _, _, _] && word.Contains((byte)'.');
        value = 0;
        if (word.Length > MaxLength || (letter < 0 && !bare))
            return false;
        var exponent = letter < 0 ? word[^4..] : word[(letter + 1)..];
        var mantissa = letter < 0 ? word[..^4] : word[..letter];
        Span<byte> plain = stackalloc byte[mantissa.Length + 1 + exponent.Length];
        mantissa.CopyTo(plain);
        plain[mantissa.Length] = (byte)'e';
        exponent.CopyTo(plain[^exponent.Length..]);
        return TryPlain(plain, out value);
    }

    private static bool TryNamed(ReadOnlySpan<byte> word, out double value)
    {
        var name = word.TrimStart("+-"u8);
        var infinite = Ascii.EqualsIgnoreCase(name, "inf"u8);
        value = !infinite ? double.NaN : word[0] == '-' ? double.NegativeInfinity : double.PositiveInfinity;
        return infinite || Ascii.EqualsIgnoreCase(name, "nan"u8);
    }
}
