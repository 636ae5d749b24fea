namespace CemFunctional.Reading;

/// <summary>A look at a TIFF file's directories before the library's, which allocates whatever they claim.</summary>
internal sealed class TiffDirectories(Content content)
{
    private const int Width = 256, Height = 257, Samples = 277, RowsPerStrip = 278, TileWidth = 322, TileHeight = 323;
    private const int ImageDepth = 32997, Short = 3, Long = 4;

    private readonly bool isBigEndian = content.Head[0] == 'M';

    // BigTIFF's offsets and counts are twice as wide.
    private readonly int word = content.Head[2..4].Contains((byte)43) ? 8 : 4;

    /// <exception cref="InvalidDataException">A count is more than a file of this length can hold.</exception>
    public void RequirePlausible()
    {
        var seen = new HashSet<long>();
        for (var at = Number(word, word); at != 0 && seen.Add(at);)
        {
            var countBytes = word == 8 ? 8 : 2;
            var entries = Number(at, countBytes);
            at += countBytes;
            var tags = new Dictionary<long, double>();
            for (var entry = 0; entry < entries; entry++, at += 4 + 2 * word)
            {
                Require(Number(at + 4, word) <= content.Length);
                var valueBytes = Number(at + 2, 2) switch { Short => 2, Long => 4, _ => word };
                tags[Number(at, 2)] = Math.Max(tags.GetValueOrDefault(Number(at, 2)), Number(at + 4 + word, valueBytes));
            }

            // Each strip or tile has an offset in the file.
            double Tag(int tag, double usual) => Math.Max(1, tags.GetValueOrDefault(tag, usual));
            var across = Math.Ceiling(Tag(Width, 1) / Tag(TileWidth, Tag(Width, 1)));
            var down = Math.Ceiling(Tag(Height, 1) / Tag(TileHeight, Tag(RowsPerStrip, Tag(Height, 1))));
            Require(across * down * Tag(Samples, 1) * Tag(ImageDepth, 1) <= content.Length);
            Require(Tag(Width, 1) * Tag(Height, 1) <= int.MaxValue);
            at = Number(at, word);
        }
    }

    private static void Require(bool holds)
    {
        if (!holds)
            throw new InvalidDataException("It claims more data than it can hold.");
    }

    private long Number(long at, int bytes)
    {
        Require(at >= 0 && at <= content.Length - bytes);
        Span<byte> stored = stackalloc byte[bytes];
        content.Read(at, stored);
        var number = 0UL;
        for (var n = 0; n < bytes; n++)
            number = number << 8 | stored[isBigEndian ? n : bytes - 1 - n];
        return long.CreateSaturating(number);
    }
}
