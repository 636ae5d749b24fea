namespace CemFunctional.Reading;

/// <summary>An array that lies in a file as it would in memory, with its first axis fastest.</summary>
internal static class Volume
{
    private const int BufferBytes = 1 << 17;

    /// <summary>The values in a box of it. No other is read.</summary>
    public static double[] Read(Content content, long start, string type, GridIndex shape, Box box)
    {
        if (box.IsEmpty)
            return Vectors.Unset(0);
        var size = Elements.SizeOf(type);
        var widen = Elements.Widener(type);
        var values = Vectors.Unset(box.Count);
        var buffer = new byte[Math.Min(BufferBytes, (long)size * values.Length)];

        // Whole rows lie end to end.
        var runs = box.Shape.X == shape.X ? box.Lines().Between(1, box.Low.Y, box.Low.Y + 1) : box.Lines();
        var length = values.Length / runs.Count;
        var filled = 0;
        foreach (var first in runs)
        {
            var place = start + size * (first.X + shape.X * (first.Y + (long)shape.Y * first.Z));
            for (var end = filled + length; filled < end;)
            {
                var count = Math.Min(end - filled, buffer.Length / size);
                content.Read(place, buffer.AsSpan(0, count * size));
                widen(buffer.AsSpan(0, count * size), values.AsSpan(filled, count));
                place += count * size;
                filled += count;
            }
        }
        return values;
    }
}
