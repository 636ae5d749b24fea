using System.Globalization;
using System.Xml.Linq;
using BitMiracle.LibTiff.Classic;

namespace CemFunctional.Reading;

/// <summary>What GeoTIFF and GDAL say of a page: where it lies, and what its samples mean.</summary>
internal sealed class GeoTags(Tiff tiff)
{
    private const int PixelScale = 33550, Transformation = 34264, Keys = 34735, Metadata = 42112, NoData = 42113;
    private const int ModelType = 1024, Geographic = 2, GeographicSystem = 2048, ProjectedSystem = 3072;

    private readonly double[] pixel = Elements.Widened("<f8", Bytes(tiff, PixelScale));
    private readonly double[] matrix = Elements.Widened("<f8", Bytes(tiff, Transformation));
    private readonly double[] keys = Elements.Widened("<u2", Bytes(tiff, Keys));
    private readonly byte[] metadata = Bytes(tiff, Metadata);
    private readonly byte[] marker = Bytes(tiff, NoData);

    /// <summary>Whether the file is a raster of measurements, and no picture.</summary>
    public bool IsRaster => pixel.Length + matrix.Length + metadata.Length + marker.Length > 0;

    /// <summary>Whether its first column is in the east.</summary>
    public bool IsMirrored => Steps is [< 0, ..];

    public bool IsSouthUp => Steps is [_, _, _, > 0];

    // How x changes by column and by row, and then y. A file has the matrix in place of the pixel's size unless north is up.
    // Programs that write a negative height mean north up too, and GDAL reads it so.
    private double[] Steps => matrix is [var xByColumn, var xByRow, _, _, var yByColumn, var yByRow, ..]
        ? [xByColumn, xByRow, yByColumn, yByRow]
        : pixel is [not 0 and var width, not 0 and var height, ..] ? [width, 0, 0, -Math.Abs(height)] : [];

    private bool IsInDegrees =>
        Key(ModelType) is { } type ? type == Geographic : Key(GeographicSystem) > 0 && Key(ProjectedSystem) is null;

    /// <summary>The field with the file's marker, its scale and offset, and the size of its pixels.</summary>
    public FileArray Applied(Request request, FileArray field)
    {
        var items = metadata is [] ? [] : XElement.Parse(metadata.AsSpan().TrimEnd((byte)0).Text()).Elements("Item");
        var packing = new Packing(Item(items, "scale") ?? 1, Item(items, "offset") ?? 0)
        {
            Markers = Numbers.TryParse(marker.AsSpan().TrimEnd("\0 "u8), out var stored) ? [stored] : [],
        };
        packing.Unpack(field.Components[0]!);
        return Placed(request, field with { Missing = packing.Missing });
    }

    private static byte[] Bytes(Tiff tiff, int tag) => tiff.GetField((TiffTag)tag) is [.., var data] ? data.GetBytes() : [];

    private static double? Item(IEnumerable<XElement> items, string role) =>
        items.FirstOrDefault(item => item.Attribute("role")?.Value == role) is { } found
            ? double.Parse(found.Value, CultureInfo.InvariantCulture)
            : null;

    // Each key has four numbers, of which the first is its name and the last its value. So has the header.
    private double? Key(int name) => keys.Chunk(4).Skip(1).FirstOrDefault(key => key is [var own, _, _, _] && own == name)?[3];

    private FileArray Placed(Request request, FileArray field)
    {
        if (Steps is not [var xByColumn, var xByRow, var yByColumn, var yByRow])
            return field;
        if (xByRow != 0 || yByColumn != 0)
            request.Warn($"it lies at an angle to the map, so x runs along its rows and not to the east.");
        if (matrix is [] && pixel[1] < 0)
            request.Warn($"its pixels' height is negative. As in GDAL, its first row is still taken to be in the north.");
        if (IsInDegrees)
        {
            request.WarnOfWidths($"its pixels are in degrees, which are no lengths, so cells are square", "Project it, or give");
            return field;
        }
        double[] spacing = [double.Hypot(xByColumn, yByColumn), double.Hypot(xByRow, yByRow)];
        return field.Shape.Length == 2 ? field.WithSpacing(spacing) : field;
    }
}
