using System.IO.Compression;

namespace CemFunctional.Reading;

/// <summary>A PNG image, with its top row at ymax.</summary>
internal sealed class PngReader(Request request, PngChunks png, int width, int height)
{
    // The first column and row of each interlacing pass, and its steps.
    private static readonly (int X, int Y, int StepX, int StepY)[] Adam7 =
        [(0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2), (0, 1, 1, 2)];

    private readonly double[] levels = GC.AllocateUninitializedArray<double>(width * height);
    private readonly int channels = png.Channels;
    private readonly bool takesIndices = png.Indexed && TakesIndices(request, png.Palette);
    private bool coloured;
    private bool transparent;

    public static FileArray Read(Request request, ReadOnlySpan<byte> content)
    {
        var png = PngChunks.Read(request, content);
        var shape = Shapes.Checked(request.Name, png.Width, png.Height);
        var reader = new PngReader(request, png, shape[0], shape[1]);
        var white = png.Indexed && !reader.takesIndices ? byte.MaxValue : (1 << png.Depth) - 1;
        return new(request.Name, "png", request.Confirm(shape), reader.Levels()) { White = white };
    }

    // Programs that shrink an image list its greys in a palette, in any order. A table that inverts, or that has colours, is only
    // a way to show what is stored.
    private static bool TakesIndices(Request request, byte[] palette)
    {
        var entries = palette.Chunk(3).Where(entry => entry.Length == 3).ToArray();
        if (Array.Exists(entries, entry => entry[0] != entry[1] || entry[1] != entry[2]))
            return !request.WantsGreyLevels;
        return entries is [[byte.MaxValue, ..], .., [0, ..]]
            && entries.Skip(1).Index().All(next => next.Item[0] <= entries[next.Index][0]);
    }

    private double[] Levels()
    {
        try
        {
            using var rows = new ZLibStream(new MemoryStream(png.Compressed), CompressionMode.Decompress);
            foreach (var pass in png.Interlaced ? Adam7 : [(0, 0, 1, 1)])
                ReadPass(rows, pass);
        }
        catch (Exception fault) when (fault is InvalidDataException or IOException)
        {
            throw PngChunks.Damaged(request);
        }
        if (takesIndices)
            Luma.NoteColourTable(request);
        if (coloured)
            Luma.Warn(request);
        if (transparent)
            request.Warn($"its transparency is ignored. Flatten the image if that matters.");
        return levels;
    }

    private void ReadPass(Stream rows, (int X, int Y, int StepX, int StepY) pass)
    {
        var (pixels, bits) = ((width - pass.X + pass.StepX - 1) / pass.StepX, channels * png.Depth);
        var (row, above) = (new byte[((long)pixels * bits + 7) / 8], new byte[((long)pixels * bits + 7) / 8]);
        for (var y = pass.Y; y < height && pixels > 0; y += pass.StepY, (row, above) = (above, row))
        {
            var filter = rows.ReadByte();
            rows.ReadExactly(row);
            Unfilter(filter, row, above, Math.Max(1, bits / 8));
            for (var pixel = 0; pixel < pixels; pixel++)
                levels[(height - 1 - y) * width + pass.X + pixel * pass.StepX] = Level(row, pixel * channels);
        }
    }

    private static void Unfilter(int filter, byte[] row, byte[] above, int stride)
    {
        for (var at = 0; at < row.Length && filter != 0; at++)
        {
            var (left, corner) = at < stride ? (0, 0) : (row[at - stride], above[at - stride]);
            row[at] += (byte)(filter switch
            {
                1 => left,
                2 => above[at],
                3 => (left + above[at]) / 2,
                4 => Paeth(left, above[at], corner),
                _ => throw new InvalidDataException(),
            });
        }
    }

    private static int Paeth(int left, int up, int corner)
    {
        var (toLeft, toUp, toCorner) = (Math.Abs(up - corner), Math.Abs(left - corner), Math.Abs(left + up - 2 * corner));
        return toLeft <= toUp && toLeft <= toCorner ? left : toUp <= toCorner ? up : corner;
    }

    private double Level(byte[] row, int first)
    {
        var (sample, white) = (Sample(row, first), (1 << png.Depth) - 1);
        if (png.Indexed)
        {
            transparent |= sample < png.Transparency.Length && png.Transparency[sample] < 255;
            return 3 * sample + 2 >= png.Palette.Length ? throw new InvalidDataException()
                : takesIndices ? sample
                : Brightness(png.Palette[3 * sample], png.Palette[3 * sample + 1], png.Palette[3 * sample + 2]);
        }
        transparent |= channels is 2 or 4 ? Sample(row, first + channels - 1) < white : png.Transparency.Length > 0;
        return channels < 3 ? sample : Brightness(sample, Sample(row, first + 1), Sample(row, first + 2));
    }

    private int Sample(byte[] row, int index) => png.Depth == 16
        ? row[2 * index] << 8 | row[2 * index + 1]
        : row[(long)index * png.Depth / 8] >> (8 - png.Depth - index % 8 * png.Depth % 8) & ((1 << png.Depth) - 1);

    private double Brightness(int red, int green, int blue)
    {
        coloured |= red != green || green != blue;
        return Luma.Of(red, green, blue);
    }
}
