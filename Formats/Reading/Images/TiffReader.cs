using BitMiracle.LibTiff.Classic;

namespace CemFunctional.Reading;

/// <summary>A TIFF image with its top row at ymax, or a stack of them with the first at zmin.</summary>
/// <remarks>
/// Samples are read as they are stored, without any colour table. Unsigned ones of up to 16 bits make a picture, as in a PNG.
/// Others, and those of a raster from a GIS, are values as they stand.
/// </remarks>
internal static class TiffReader
{
    public static bool Recognises(ReadOnlySpan<byte> content) =>
        content is [(byte)'I', (byte)'I', 42 or 43, 0, ..] or [(byte)'M', (byte)'M', 0, 42 or 43, ..];

    public static FileArray Read(Request request, Content content) =>
        Faults.FromLibrary(request, "TIFF image", () => Stack(request, content));

    private static FileArray Stack(Request request, Content content)
    {
        new TiffDirectories(content).RequirePlausible();

        // The library would print its complaints. It has one handler for the whole process.
        Tiff.SetErrorHandler(new Complaints());
        content.Stream.Position = 0;
        using var tiff = Tiff.ClientOpen(request.Name, "rc", content.Stream, new TiffStream())
            ?? throw new InvalidDataException();
        var geo = new GeoTags(tiff);
        TiffPage Page() => new(request, tiff, content, geo);
        var first = Page();
        var description = new StackDescription(tiff);
        var pages = Pages(request, tiff, first);
        var layers = description.Layers(request, first, pages.Count);

        int[] shape = layers == 1 ? [first.Width, first.Height] : [first.Width, first.Height, layers];
        var selection = Selection.Of(request, request.Confirm(shape));
        first.RequireStorable(selection.Cells.Count);
        var stack = new ImageStack(request, selection);
        for (var layer = selection.Cells.Low.Z; layer < selection.Cells.High.Z; layer++)
        {
            if (!tiff.SetSubDirectory(pages[layers == pages.Count ? layer : 0]))
                throw new InvalidDataException();
            var page = Page();
            page.Read(selection.Cells, stack.Next(page.White), pagesOn: layers == pages.Count ? 0 : layer);
        }
        var field = stack.Finished("tiff");
        return geo.Applied(request, description.Spacing(request, layers) is { } spacing ? field.WithSpacing(spacing) : field);
    }

    // Where each page's directory lies. Previews and masks are no layers.
    private static List<long> Pages(Request request, Tiff tiff, TiffPage first)
    {
        List<long> pages = [tiff.CurrentDirOffset()];
        while (tiff.ReadDirectory())
        {
            if ((TiffPage.Number(tiff, TiffTag.SUBFILETYPE) & 5) != 0)
                continue;
            if (TiffPage.Number(tiff, TiffTag.IMAGEWIDTH) != first.Width
                || TiffPage.Number(tiff, TiffTag.IMAGELENGTH) != first.Height)
                throw request.Fault($"page {pages.Count + 1} has another size than the first. Save a stack of equal pages.");
            pages.Add(tiff.CurrentDirOffset());
        }
        return pages;
    }

    // After an error the library would go on with what it has, so the first one ends the reading.
    private sealed class Complaints : TiffErrorHandler
    {
        public override void ErrorHandler(Tiff tif, string method, string format, params object[] args) =>
            throw new InvalidDataException(string.Format(System.Globalization.CultureInfo.InvariantCulture, format, args));

        public override void WarningHandler(Tiff tif, string method, string format, params object[] args)
        {
        }
    }
}
