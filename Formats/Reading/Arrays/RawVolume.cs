namespace CemFunctional.Reading;

/// <summary>Samples with no header, x fastest, in the shape and of the type that are given.</summary>
internal static class RawVolume
{
    private static readonly string[] Extensions = [".raw", ".vol"];

    /// <summary>A type as <see cref="Elements"/> names it, from a name such as uint16, uint16be or &gt;u2.</summary>
    public static string TypeOf(string setting, string name)
    {
        var plain = name.ToLowerInvariant();
        var isBigEndian = plain.EndsWith("be", StringComparison.Ordinal);
        var type = (isBigEndian ? ">" : "") + (isBigEndian ? plain[..^2] : plain) switch
        {
            "bool" => "b1",
            "uint8" => "u1",
            "uint16" => "u2",
            "uint32" => "u4",
            "uint64" => "u8",
            "int8" => "i1",
            "int16" => "i2",
            "int32" => "i4",
            "int64" => "i8",
            "float16" => "f2",
            "float32" => "f4",
            "float64" => "f8",
            var code => code,
        };
        const string Choices = "uint8, int16, uint16, float32 or the like, with be at its end if it is big-endian";
        return Elements.SizeOf(type) > 0 ? type : throw Faults.At(setting, $"{Faults.Quote(name)} is no type. Give {Choices}.");
    }

    /// <summary>Whether the file has the length of one volume; or of kx, ky and kz, if the type is given.</summary>
    /// <remarks>A text can have that length by chance, so it needs to look like one too.</remarks>
    public static bool Fits(Request request, Content content) =>
        Volumes(request, content) is var count && (count == 1 || (count == 3 && request.SampleType is not null))
        && (IsMeant(request, content)
            || !(content.Head.ContainsAny(" \n\r"u8) && content.Head.ContainsAnyInRange((byte)'0', (byte)'9')));

    /// <summary>Whether a file that is in no other binary format can only be meant as a raw volume.</summary>
    public static bool IsMeant(Request request, Content content) => PlainText.IsBinary(content.Head)
        || (request.SampleType is not null && !content.Head.ContainsAny("\n\r"u8))
        || (Extensions.Contains(Path.GetExtension(request.Name).ToLowerInvariant()) && !content.Head.ContainsAny("\n\r"u8));

    public static FileArray Read(Request request, Content content)
    {
        var shape = request.Cells!;
        var selection = Selection.Of(request, shape);
        var count = (int)Volumes(request, content);
        double[] Component(int number) => Volume.Read(
            content, number * (content.Length / count), request.SampleType ?? "u1", Shapes.AsIndex(shape), selection.Cells);
        return new(request.Name, "raw", shape, [.. Enumerable.Range(0, count).Select(Component)]);
    }

    public static CemException Misfit(Request request, Content content)
    {
        var (cells, type) = (request.NameOf("cells"), request.NameOf("dtype"));
        if (request.Cells is not { } shape)
        {
            var side = Math.Round(Math.Cbrt(content.Length));
            var guess = side * side * side == content.Length ? Invariant($" {side}x{side}x{side}") : "";
            var cure = $"If it is a raw volume, give {cells}{guess}, and {type} unless it is uint8. Otherwise save it as .npy.";
            return request.Fault($"this is binary data of no known format. {cure}");
        }
        var bytesInCell = content.Length / Shapes.Size(shape);
        var hint = bytesInCell switch
        {
            1 => $"Give {type} uint8",
            2 => $"Give {type} uint16 or int16",
            4 => $"Give {type} float32, int32 or uint32",
            8 => $"Give {type} float64 or int64",
            _ => $"Check {cells} and {type}, and that it is whole and has no header",
        };
        var needed = Invariant($"{Shapes.Size(shape) * Elements.SizeOf(request.SampleType ?? "u1"):N0}");
        return request.Fault(
            $"this binary data has {content.Length:N0} bytes, but a raw volume of {Shapes.Text(shape)} needs {needed}. {hint}.");
    }

    private static double Volumes(Request request, Content content) =>
        request.Cells is { } cells ? content.Length / (Shapes.Size(cells) * Elements.SizeOf(request.SampleType ?? "u1")) : 0;
}
