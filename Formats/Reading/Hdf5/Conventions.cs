using System.Text;
using PureHDF;

namespace CemFunctional.Reading;

/// <summary>What a dataset's attributes say of its stored values, by the conventions of netCDF and CF.</summary>
internal sealed class Conventions(IH5Dataset dataset, bool isNetCdf)
{
    private readonly IH5DataType type = dataset.Type;

    /// <summary>Whether its integers are signed, if that is stated apart from their type.</summary>
    /// <remarks>The classic format has no unsigned types. A byte whose valid range goes above 127 is unsigned too.</remarks>
    public bool? IsSigned => Text(dataset, "_Unsigned")?.ToUpperInvariant() switch
    {
        "TRUE" => false,
        "FALSE" => true,
        _ => IsInteger && type.Size == 1 && Range(isSigned: null) is { Least: >= 0, Greatest: > 127 and < 256 } ? false : null,
    };

    public Packing Packing => field ??= new(Scale, Offset)
    {
        Markers = [.. Numbers("_FillValue", IsSigned) is [_, ..] own ? own : UsualFill(), .. Numbers("missing_value", IsSigned)],
        Valid = Range(IsSigned),
    };

    private bool IsInteger => type.Class == H5DataTypeClass.FixedPoint;

    private double Scale => Numbers("scale_factor", isSigned: null) is [var scale] ? scale : 1;

    private double Offset => Numbers("add_offset", isSigned: null) is [var offset] ? offset : 0;

    public static string? Text(IH5Dataset dataset, string key) =>
        Attribute(dataset, key) is { Type.Class: H5DataTypeClass.String or H5DataTypeClass.VariableLength } text
            ? text.Read<string[]>().FirstOrDefault()
            : null;

    private static IH5Attribute? Attribute(IH5Dataset dataset, string key) =>
        dataset.AttributeExists(key) && dataset.Attribute(key) is { Space.Type: not H5DataspaceType.Null } found ? found : null;

    // An attribute of the dataset's own size is signed as the dataset is. Some programs write numbers as text.
    private double[] Numbers(string key, bool? isSigned)
    {
        if (Attribute(dataset, key) is not { } attribute)
            return [];
        if (Hdf5Numbers.Holds(attribute.Type))
            return Hdf5Numbers.Of(attribute, attribute.Type.Size == type.Size ? isSigned : null);
        return Reading.Numbers.TryParse(Encoding.UTF8.GetBytes(Text(dataset, key)?.Trim() ?? ""), out var number) ? [number] : [];
    }

    private (double Least, double Greatest) Range(bool? isSigned)
    {
        double End(int end, string key, double none) =>
            Numbers("valid_range", isSigned) is [_, _] range ? Stored("valid_range", range[end])
            : Numbers(key, isSigned) is [var own] ? Stored(key, own)
            : none;
        var (first, second) = (End(0, "valid_min", double.NegativeInfinity), End(1, "valid_max", double.PositiveInfinity));
        return first <= second ? (first, second) : (double.NegativeInfinity, double.PositiveInfinity);
    }

    // A limit should have the stored type. One with decimals on packed integers is meant for the unpacked values.
    private double Stored(string key, double limit) =>
        IsInteger && Scale > 0 && dataset.Attribute(key).Type.Class == H5DataTypeClass.FloatingPoint
            ? Math.Round((limit - Offset) / Scale)
            : type is { Class: H5DataTypeClass.FloatingPoint, Size: 4 } ? (float)limit : limit;

    // netCDF fills what is never written with these. Bytes have none.
    private double[] UsualFill() => (isNetCdf && IsSigned is null, type.Class, type.Size) switch
    {
        (true, H5DataTypeClass.FloatingPoint, 4 or 8) => [9.969209968386869e36],
        (true, H5DataTypeClass.FixedPoint, 2) => [type.FixedPoint.IsSigned ? -short.MaxValue : ushort.MaxValue],
        (true, H5DataTypeClass.FixedPoint, 4) => [type.FixedPoint.IsSigned ? -int.MaxValue : uint.MaxValue],
        _ => [],
    };
}
