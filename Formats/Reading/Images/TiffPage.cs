using BitMiracle.LibTiff.Classic;

namespace CemFunctional.Reading;

/// <summary>The page that a TIFF file is open at.</summary>
internal sealed class TiffPage(Request request, Tiff tiff, Content content, GeoTags geo)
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

    private readonly long? start = StartOfPlainPixels(tiff);

    public int Width { get; } = Number(tiff, TiffTag.IMAGEWIDTH);

    public int Height { get; } = Number(tiff, TiffTag.IMAGELENGTH);

    public int SamplesPerPixel { get; } = Number(tiff, TiffTag.SAMPLESPERPIXEL);

    /// <summary>The sample that is grey level 1, if the page is a picture.</summary>
    public double? White => kind == 'u' && bits <= 16 && !(geo.IsRaster && SamplesPerPixel == 1) ? (1 << bits) - 1 : null;

    /// <summary>How many pages of its size could lie end to end from its start, if its pixels are plain and in one run.</summary>
    public long RoomForPages => start is { } first ? (content.Length - first) / Math.Max(1, RowBytes(Width) * Height) : 1;

    public static int Number(Tiff tiff, TiffTag tag) => tiff.GetFieldDefaulted(tag)?[0].ToInt() ?? 0;

    /// <summary>Checks that the file could hold so many pixels, before room is made for them.</summary>
    public void RequireStorable(long pixels) =>
        Gzip.RequireInflatable(request.Name, pixels * SamplesPerPixel * bits / 8 / BeyondDeflate, content.Length);

    /// <summary>Writes the samples of a box's columns and rows. Strips and tiles outside it are not read.</summary>
    /// <param name="cells">The box.</param>
    /// <param name="values">Takes them, x fastest.</param>
    /// <param name="pagesOn">In a stack with one directory, how many pages further on its pixels lie.</param>
    public void Read(Box cells, Span<double> values, int pagesOn)
    {
        RequireReadable();
        if (White is not null && (colours == Photometric.PALETTE || (colours == Photometric.MINISWHITE && bits > 1)))
            Luma.NoteColourTable(request);

        // The same box among the stored columns and rows.
        var (low, high) = cells.Between(2, 0, 1);
        var window = new Box(
            new(geo.IsMirrored ? Width - high.X : low.X, geo.IsSouthUp ? low.Y : Height - high.Y, 0),
            new(geo.IsMirrored ? Width - low.X : high.X, geo.IsSouthUp ? high.Y : Height - low.Y, 1));
        var width = window.Shape.X;
        var widen = bits < 8 ? null : Elements.Widener(TypeIn(start is not null && tiff.IsBigEndian()));
        foreach (var (first, pixels, bytes) in start is { } origin ? PlainRows(window, origin, pagesOn) : DecodedRows(window))
        {
            var (from, to) = (Math.Max(first.X, window.Low.X), Math.Min(first.X + pixels, window.High.X));
            var row = geo.IsSouthUp ? first.Y - window.Low.Y : window.High.Y - 1 - first.Y;
            WriteSamples(bytes, from - first.X, values.Slice(row * width + from - window.Low.X, to - from), widen);
        }
        for (var row = 0; row < window.Shape.Y && geo.IsMirrored; row++)
            values.Slice(row * width, width).Reverse();
    }

    private static long? StartOfPlainPixels(Tiff tiff)
    {
        var isPlain = !tiff.IsTiled() && (Compression)Number(tiff, TiffTag.COMPRESSION) == Compression.NONE
            && (FillOrder)Number(tiff, TiffTag.FILLORDER) == FillOrder.MSB2LSB;
        if (!isPlain || tiff.GetField(TiffTag.STRIPOFFSETS)?[0].TolongArray() is not [> 0 and var first, ..] offsets)
            return null;
        return offsets.Index().All(strip => strip.Item == first + (long)strip.Index * tiff.StripSize()) ? first : null;
    }

    private string TypeIn(bool isBigEndian) => Invariant($"{(isBigEndian ? '>' : '<')}{kind}{bits / 8}");

    private long RowBytes(int pixels) => ((long)pixels * SamplesPerPixel * bits + 7) / 8;

    private void RequireReadable()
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
        if (bits < 8 ? kind != 'u' || bits is not (1 or 2 or 4) : bits % 8 != 0 || Elements.SizeOf(TypeIn(false)) == 0)
            throw request.Fault($"its samples of {bits} bits cannot be read. Save it with 8, 16 or 32.");
        if ((Orientation)Number(tiff, TiffTag.ORIENTATION) != Orientation.TOPLEFT)
            throw request.Fault($"it is stored turned or mirrored. Save it with its first row at the top.");
    }

    private IEnumerable<Row> PlainRows(Box window, long origin, int pagesOn)
    {
        if (pagesOn >= RoomForPages)
            throw new InvalidDataException("Some pixels are missing.");

        // Several pixels may share a byte.
        var from = window.Low.X - window.Low.X % 8;
        var bytes = new byte[RowBytes(window.High.X - from)];
        for (var y = window.Low.Y; y < window.High.Y; y++)
        {
            content.Read(origin + ((long)pagesOn * Height + y) * RowBytes(Width) + RowBytes(from), bytes);
            yield return new(new(from, y), window.High.X - from, bytes);
        }
    }

    // A strip is a tile as wide as the page.
    private IEnumerable<Row> DecodedRows(Box window)
    {
        var isTiled = tiff.IsTiled();
        var width = isTiled ? Number(tiff, TiffTag.TILEWIDTH) : Width;
        var height = isTiled ? Number(tiff, TiffTag.TILELENGTH) : (int)Math.Min((uint)Number(tiff, TiffTag.ROWSPERSTRIP), Height);
        Shapes.Checked(request.Name, width, height);
        RequireStorable((long)width * height);
        var rowBytes = (int)Math.Min(RowBytes(width), int.MaxValue);
        var tile = (long)rowBytes * height <= Limits.FileBytes ? new byte[rowBytes * height] : throw Gzip.TooLarge(request.Name);
        for (var y = window.Low.Y - window.Low.Y % height; y < window.High.Y; y += height)
        {
            for (var x = window.Low.X - window.Low.X % width; x < window.High.X; x += width)
            {
                var number = y / height * ((Width - 1) / width + 1) + x / width;
                var read = isTiled ? tiff.ReadEncodedTile(number, tile, 0, -1) : tiff.ReadEncodedStrip(number, tile, 0, -1);
                if (read < Math.Min(height, Height - y) * rowBytes)
                    throw new InvalidDataException("Some pixels are missing.");
                for (var row = Math.Max(y, window.Low.Y); row < Math.Min(y + height, window.High.Y); row++)
                    yield return new(new(x, row), width, new(tile, (row - y) * rowBytes, rowBytes));
            }
        }
    }

    private void WriteSamples(ReadOnlySpan<byte> row, int first, Span<double> values, Elements.Widen? widen)
    {
        if (SamplesPerPixel == 1)
        {
            Unpack(row, first, values, widen);
            return;
        }
        var samples = new double[SamplesPerPixel * values.Length];
        Unpack(row, SamplesPerPixel * first, samples, widen);
        var isColoured = false;
        for (var n = 0; n < values.Length; n++)
        {
            var pixel = samples.AsSpan(n * SamplesPerPixel);
            isColoured |= pixel[0] != pixel[1] || pixel[1] != pixel[2];
            values[n] = Luma.Of(pixel[0], pixel[1], pixel[2]);
        }
        if (isColoured)
            Luma.Warn(request);
    }

    private void Unpack(ReadOnlySpan<byte> row, int first, Span<double> samples, Elements.Widen? widen)
    {
        if (widen is not null)
        {
            widen(row.Slice(first * (bits / 8), samples.Length * (bits / 8)), samples);
            return;
        }
        for (int n = 0, at = first; n < samples.Length; n++, at++)
            samples[n] = row[at / (8 / bits)] >> (8 - bits - at % (8 / bits) * bits) & ((1 << bits) - 1);
    }

    // Some pixels of one row, from a first one.
    private readonly record struct Row(GridIndex First, int Pixels, ArraySegment<byte> Bytes);
}
