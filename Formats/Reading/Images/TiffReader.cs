using BitMiracle.LibTiff.Classic;

namespace CemFunctional.Reading;

/// <summary>A TIFF image with its top row at ymax, or a stack of them with the first at zmin.</summary>
/// <remarks>Unsigned samples of up to 16 bits are grey levels from 0 to 1, as in a PNG. Others, and those of a raster
/// from a GIS, are values as they stand.</remarks>
internal static class TiffReader
{
    public static bool Recognises(ReadOnlySpan<byte> content) =>
        content is [(byte)'I', (byte)'I', 42 or 43, 0, ..] or [(byte)'M', (byte)'M', 0, 42 or 43, ..];

    public static FileArray Read(Request request, ReadOnlyMemory<byte> content) =>
        Faults.FromLibrary(request, "TIFF image", () => Stack(request, content));

    private static FileArray Stack(Request request, ReadOnlyMemory<byte> content)
    {
        new TiffDirectories(content).RequirePlausible();

        // The library would print its complaints. It has one handler for the whole process.
        Tiff.SetErrorHandler(new Complaints());
        using var tiff = Tiff.ClientOpen(request.Name, "rc", content.AsStream(), new TiffStream())
            ?? throw new InvalidDataException();
        var geo = new GeoTags(tiff);
        var first = new TiffPage(tiff, content.Length, geo.IsRaster);
        var description = tiff.GetField(TiffTag.IMAGEDESCRIPTION)?[0].ToString() ?? "";

        var pages = new List<double[]>();
        do
        {
            // Previews and masks are no layers.
            if (pages is not [] && (TiffPage.Number(tiff, TiffTag.SUBFILETYPE) & 5) != 0)
                continue;
            var page = new TiffPage(tiff, content.Length, geo.IsRaster);
            if ((page.Width, page.Height) != (first.Width, first.Height))
                throw request.Fault($"page {pages.Count + 1} has another size than the first. Save a stack of equal pages.");
            Shapes.Checked(request.Name, page.Width, page.Height, pages.Count + 1);
            pages.Add(page.Levels(request));
        }
        while (tiff.ReadDirectory());
        StackAxes.RequireLayers(request, description, first, pages.Count);

        int[] shape = pages is [_] ? [first.Width, first.Height] : [first.Width, first.Height, pages.Count];
        var field = new FileArray(request.Name, "tiff", request.Confirm(shape), pages.SelectMany(page => page).ToArray());
        return geo.Applied(request, field, first.White);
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
