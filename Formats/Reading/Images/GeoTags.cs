using System.Globalization;
using System.Xml.Linq;
using BitMiracle.LibTiff.Classic;

namespace CemFunctional.Reading;

/// <summary>What GeoTIFF and GDAL say of a page: where it lies, and what its samples mean.</summary>
internal sealed class GeoTags(Tiff tiff)
{
    private const int PixelScale = 33550, Transformation = 34264, Metadata = 42112, NoData = 42113;

    private readonly double[] pixel = Elements.Widened("<f8", Bytes(tiff, PixelScale));
    private readonly double[] matrix = Elements.Widened("<f8", Bytes(tiff, Transformation));
    private readonly byte[] metadata = Bytes(tiff, Metadata);
    private readonly byte[] marker = Bytes(tiff, NoData);

    /// <summary>Whether the file is a raster of measurements, and no picture.</summary>
    public bool IsRaster => pixel.Length + matrix.Length + metadata.Length + marker.Length > 0;

    /// <summary>The field with the file's marker, its scale and offset, and the size and direction of its pixels.</summary>
    /// <param name="request">Takes the warnings.</param>
    /// <param name="field">The samples, with the first row at ymax.</param>
    /// <param name="white">The sample that was read as 1.</param>
    public FileArray Applied(Request request, FileArray field, double white)
    {
        double? missing = Numbers.TryParse(marker.AsSpan().TrimEnd("\0 "u8), out var stored) ? stored / white : null;
        var items = metadata is [] ? [] : XElement.Parse(metadata.AsSpan().TrimEnd((byte)0).Text()).Elements("Item");
        var packing = new Packing(missing, Item(items, "scale") ?? 1, Item(items, "offset") ?? 0);
        return Placed(request, field with { Components = [packing.Unpacked(field.Components[0]!)], Missing = packing.Missing });
    }

    private static byte[] Bytes(Tiff tiff, int tag) => tiff.GetField((TiffTag)tag) is [.., var data] ? data.GetBytes() : [];

    private static double? Item(IEnumerable<XElement> items, string role) =>
        items.FirstOrDefault(item => item.Attribute("role")?.Value == role) is { } found
            ? double.Parse(found.Value, CultureInfo.InvariantCulture)
            : null;

    // The matrix takes (column, row) to (x, y). A file has it in place of the pixel's size unless north is up.
    private FileArray Placed(Request request, FileArray field)
    {
        if (matrix is not [var xByColumn, var xByRow, _, _, var yByColumn, var yByRow, ..])
            return pixel is [> 0, > 0, ..] && field.Shape.Length == 2 ? field.WithSpacing(pixel[..2]) : field;
        var values = field.Components[0]!;
        if (xByColumn < 0)
            values = Reordering.Reversed(values, field.Shape, axis: 0);
        if (yByRow > 0)
            values = Reordering.Reversed(values, field.Shape, axis: 1);
        if (xByRow != 0 || yByColumn != 0)
            request.Warn($"it lies at an angle to the map, so x runs along its rows and not to the east.");
        field = field with { Components = [values] };
        double[] spacing = [double.Hypot(xByColumn, yByColumn), double.Hypot(xByRow, yByRow)];
        return field.Shape.Length == 2 ? field.WithSpacing(spacing) : field;
    }
}
