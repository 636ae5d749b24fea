using BitMiracle.LibTiff.Classic;

namespace CemFunctional.Reading;

/// <summary>The page that a TIFF file is open at.</summary>
internal sealed class TiffPage(Tiff tiff, int fileBytes, bool isRaster)
{
    // Fax codes and LZW can shrink a blank page this many times more than deflate does.
    private const int BeyondDeflate = 8;

    private readonly int bits = Number(tiff, TiffTag.BITSPERSAMPLE);
    private readonly Photometric colours = (Photometric?)tiff.GetField(TiffTag.PHOTOMETRIC)?[0].ToInt() ?? Photometric.MINISBLACK;
    private readonly char kind = (SampleFormat)Number(tiff, TiffTag.SAMPLEFORMAT) switch
    {
        SampleFormat.IEEEFP => 'f',
        SampleFormat.INT => 'i',
        SampleFormat.UINT or SampleFormat.VOID => 'u',
        _ => '?',
    };

    public int Width { get; } = Number(tiff, TiffTag.IMAGEWIDTH);

    public int Height { get; } = Number(tiff, TiffTag.IMAGELENGTH);

    public int SamplesPerPixel { get; } = Number(tiff, TiffTag.SAMPLESPERPIXEL);

    /// <summary>The sample that stands for 1.</summary>
    public double White => kind == 'u' && bits <= 16 && !HoldsValues ? (1 << bits) - 1 : 1;

    // A raster's palette only says how to draw it.
    private bool HoldsValues => isRaster && SamplesPerPixel == 1;

    private string Type => Invariant($"<{kind}{bits / 8}");

    public static int Number(Tiff tiff, TiffTag tag) => tiff.GetFieldDefaulted(tag)?[0].ToInt() ?? 0;

    /// <summary>The page as a cell array.</summary>
    public double[] Levels(Request request)
    {
        RequireReadable(request);
        RequireStorable(request, Width, Height);
        var palette = colours == Photometric.PALETTE
            ? Array.ConvertAll(tiff.GetField(TiffTag.COLORMAP), map => map.ToUShortArray())
            : [];
        var isColoured = false;
        double Brightness(double red, double green, double blue)
        {
            isColoured |= red != green || green != blue;
            return Luma.Of(red, green, blue);
        }

        double Level(ReadOnlySpan<double> pixel) => colours switch
        {
            _ when HoldsValues => pixel[0],
            Photometric.RGB => Brightness(pixel[0], pixel[1], pixel[2]) / White,
            Photometric.PALETTE when (int)pixel[0] is var n =>
                Brightness(palette[0][n], palette[1][n], palette[2][n]) / ushort.MaxValue,
            Photometric.MINISWHITE when White > 1 || bits == 1 => 1 - pixel[0] / White,
            _ => pixel[0] / White,
        };

        var levels = new double[Width * Height];
        foreach (var (x, y, row) in Rows(request))
        {
            for (var n = 0; n < Math.Min(row.Length / SamplesPerPixel, Width - x); n++)
                levels[(Height - 1 - y) * Width + x + n] = Level(row.AsSpan(n * SamplesPerPixel));
        }
        if (isColoured)
            Luma.Warn(request);
        return levels;
    }

    private void RequireReadable(Request request)
    {
        var isInterleaved = SamplesPerPixel == 1 || (PlanarConfig)Number(tiff, TiffTag.PLANARCONFIG) == PlanarConfig.CONTIG;
        var isPicture = colours == Photometric.RGB ? SamplesPerPixel is 3 or 4 && White > 1
            : colours is Photometric.MINISBLACK or Photometric.MINISWHITE or Photometric.PALETTE && SamplesPerPixel == 1;
        if (!isInterleaved || !isPicture)
        {
            throw request.Fault(
                $"it has {SamplesPerPixel} bands, as {colours}. Save one grey band a page, as photometric='minisblack'.");
        }
        if (Number(tiff, TiffTag.IMAGEDEPTH) > 1)
            throw request.Fault($"it holds a volume in one page. Save it with a page for each layer.");
        if (bits < 8 ? kind != 'u' || bits is not (1 or 2 or 4) : bits % 8 != 0 || Elements.SizeOf(Type) == 0)
            throw request.Fault($"its samples of {bits} bits cannot be read. Save it with 8, 16 or 32.");
        if ((Orientation)Number(tiff, TiffTag.ORIENTATION) != Orientation.TOPLEFT)
            throw request.Fault($"it is stored turned or mirrored. Save it with its first row at the top.");
    }

    private void RequireStorable(Request request, int width, int height)
    {
        Shapes.Checked(request.Name, width, height);
        Gzip.RequireInflatable(request.Name, (long)width * height * SamplesPerPixel * bits / 8 / BeyondDeflate, fileBytes);
    }

    // The samples of each row of each tile, and where that row starts. A strip is a tile as wide as the page.
    private IEnumerable<(int X, int Y, double[] Samples)> Rows(Request request)
    {
        var isTiled = tiff.IsTiled();
        var width = isTiled ? Number(tiff, TiffTag.TILEWIDTH) : Width;
        var height = isTiled ? Number(tiff, TiffTag.TILELENGTH) : (int)Math.Min((uint)Number(tiff, TiffTag.ROWSPERSTRIP), Height);
        RequireStorable(request, width, height);
        var rowBytes = ((long)width * SamplesPerPixel * bits + 7) / 8;
        var tile = rowBytes * height <= Limits.FileBytes ? new byte[rowBytes * height] : throw Gzip.TooLarge(request.Name);
        var number = 0;
        for (var y = 0; y < Height; y += height)
        {
            var rows = Math.Min(height, Height - y);
            for (var x = 0; x < Width; x += width)
            {
                var read = isTiled ? tiff.ReadEncodedTile(number++, tile, 0, -1) : tiff.ReadEncodedStrip(number++, tile, 0, -1);
                if (read < rows * rowBytes)
                    throw new InvalidDataException("Some pixels are missing.");
                for (var row = 0; row < rows; row++)
                    yield return (x, y + row, Samples(tile.AsSpan((int)(row * rowBytes), (int)rowBytes), width));
            }
        }
    }

    private double[] Samples(ReadOnlySpan<byte> row, int pixels)
    {
        if (bits >= 8)
            return Elements.Widened(Type, row);
        var values = new double[pixels * SamplesPerPixel];
        for (var n = 0; n < values.Length; n++)
            values[n] = row[n / (8 / bits)] >> (8 - bits - n % (8 / bits) * bits) & ((1 << bits) - 1);
        return values;
    }
}
