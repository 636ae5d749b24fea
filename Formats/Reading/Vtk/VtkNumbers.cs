namespace CemFunctional.Reading;

/// <summary>VTK's numbers, as text and under the names that its two formats give their binary types.</summary>
internal static class VtkNumbers
{
    public static ReadOnlySpan<byte> Blanks => " \t\r\n"u8;

    /// <summary>The type as <see cref="Elements"/> names it, without a byte order; or null if it is no number.</summary>
    /// <remarks>A legacy file holds vtkIdType in four bytes, and long as 64-bit Unix has it.</remarks>
    public static string? TypeOf(string name) => name.ToLowerInvariant() switch
    {
        "int8" or "char" or "signed_char" => "i1",
        "uint8" or "unsigned_char" => "u1",
        "int16" or "short" => "i2",
        "uint16" or "unsigned_short" => "u2",
        "int32" or "int" or "vtkidtype" or "vtktypeint32" => "i4",
        "uint32" or "unsigned_int" or "vtktypeuint32" => "u4",
        "int64" or "long" or "vtktypeint64" => "i8",
        "uint64" or "unsigned_long" or "vtktypeuint64" => "u8",
        "float32" or "float" => "f4",
        "float64" or "double" => "f8",
        _ => null,
    };

    public static CemException OtherType(Request request, string array, string type) => request.Fault(
        $"{Faults.Quote(array)} has the type {Faults.Quote(type)}, which is not read. Save it as integers or floats.");

    /// <summary>All the numbers in a text, which messages call by a name.</summary>
    public static double[] Parsed(Request request, string name, ReadOnlySpan<byte> text)
    {
        var values = new List<double>();
        foreach (var range in text.SplitAny(Blanks))
        {
            if (text[range] is not [_, ..] word)
                continue;
            values.Add(Numbers.TryParse(word, out var value) ? value : throw request.Fault(
                $"value {values.Count + 1} of {Faults.Quote(name)}, {word.Quoted()}, is not a number like 1.5. Correct it."));
        }
        return [.. values];
    }
}
