using System.Numerics;
using System.Runtime.CompilerServices;
using PureHDF;
using PureHDF.VOL.Native;

namespace CemFunctional.Reading;

/// <summary>HDF5 datasets, indexed [z, y, x]. MATLAB's -v7.3 stores its axes in reverse, which makes its first index x.</summary>
internal static class Hdf5Reader
{
    // Other filters before deflate can shrink data this many times more.
    private const int BeyondDeflate = 8;

    private const string Scales = "DIMENSION_LIST";

    /// <summary>The signature stands first, or behind a user's block of 512 bytes times a power of two.</summary>
    public static bool Recognises(ReadOnlySpan<byte> content)
    {
        for (long start = 0; start < content.Length; start = Math.Max(512, 2 * start))
        {
            if (content[(int)start..] is [0x89, (byte)'H', (byte)'D', (byte)'F', ..])
                return true;
        }
        return false;
    }

    public static FileArray Read(Request request, ReadOnlyMemory<byte> content) => Faults.FromLibrary(request, "HDF5 file", () =>
    {
        using var file = H5File.Open(new StackGuard(content.AsSegment()));
        var arrays = Datasets(file, prefix: "", depth: 0).Take(Limits.Arrays)
            .Where(each => each.Dataset is not null && HoldsNumbers(each.Dataset))
            .Select(each => ArrayOf(each.Name, each.Dataset!, content.Length) with
            {
                Dimensions = () => Dimensions(file, each.Dataset!, content.Length),
            });
        return NamedArray.Chosen(request, content.Span.StartsWith("MATLAB"u8) ? "matlab" : "hdf5", [.. arrays]);
    });

    // Groups are yielded too, so that the limit ends a walk in circles. MATLAB keeps its own data under names with #.
    private static IEnumerable<(string Name, IH5Dataset? Dataset)> Datasets(IH5Group group, string prefix, int depth) =>
        group.Children().Where(child => !child.Name.StartsWith('#')).SelectMany(child =>
            (child is IH5Group inner && depth < Limits.GroupDepth ? Datasets(inner, $"{prefix}{child.Name}/", depth + 1) : [])
            .Prepend((prefix + child.Name, child as IH5Dataset)));

    // h5py stores booleans as an enumeration.
    private static bool HoldsNumbers(IH5Dataset dataset) =>
        dataset.Type.Class is H5DataTypeClass.FloatingPoint or H5DataTypeClass.FixedPoint or H5DataTypeClass.Enumerated;

    // The attributes are those of netCDF's conventions.
    private static NamedArray ArrayOf(string name, IH5Dataset dataset, int fileBytes)
    {
        double? Attribute(string key) => dataset.AttributeExists(key) && dataset.Attribute(key) is { Type: var type } attribute
            && type.Class is H5DataTypeClass.FloatingPoint or H5DataTypeClass.FixedPoint
            && Numbers(type, new(null, attribute)) is [var value] ? value : null;
        var marker = Attribute("_FillValue") ?? Attribute("missing_value");
        var packing = new Packing(marker, Attribute("scale_factor") ?? 1, Attribute("add_offset") ?? 0);
        double[] Values()
        {
            // The library would fill in any number of chunks that were never written, at a second for each 50,000.
            var bytes = dataset.Space.Dimensions.Aggregate((long)dataset.Type.Size, (product, count) => product * (long)count);
            Gzip.RequireInflatable(name, bytes / BeyondDeflate, fileBytes);
            return packing.Unpacked(Numbers(dataset.Type, new(dataset, null)));
        }

        long[] axes = [.. Enumerable.Reverse(dataset.Space.Dimensions).Select(count => (long)count)];
        return new(name, axes, Values) { Missing = packing.Missing };
    }

    // For each axis a dataset lists its scales, which are datasets too. netCDF gives every axis one.
    private static Dimension[] Dimensions(NativeFile file, IH5Dataset dataset, int fileBytes)
    {
        if (!dataset.AttributeExists(Scales))
            return [];
        var scales = dataset.Attribute(Scales).Read<NativeObjectReference1[]?[]>();
        if (scales.Length != dataset.Space.Rank || Array.Exists(scales, those => those is null or []))
            return [];
        return [.. Enumerable.Reverse(scales).Select(those => DimensionOf(file.Get<IH5Dataset>(those![0]), fileBytes))];
    }

    // The scale of an axis without coordinates holds nothing, and says so in its NAME.
    private static Dimension DimensionOf(IH5Dataset scale, int fileBytes)
    {
        string? Text(string key) => scale.AttributeExists(key) ? scale.Attribute(key).Read<string[]>().FirstOrDefault() : null;
        var isBare = !HoldsNumbers(scale) || Text("NAME")?.StartsWith("This is a netCDF dim", StringComparison.Ordinal) == true;
        return new(scale.Name.Split('/')[^1], isBare ? null : ArrayOf(scale.Name, scale, fileBytes).Values(), Text("units"));
    }

    private static double[] Numbers(IH5DataType type, Holder holder) => (type.Class, type.Size) switch
    {
        (H5DataTypeClass.FloatingPoint, 8) => holder.Read<double>(),
        (H5DataTypeClass.FloatingPoint, 4) => holder.Read<float>(),
        (H5DataTypeClass.FloatingPoint, 2) => holder.Read<Half>(),
        (H5DataTypeClass.FixedPoint, 8) => type.FixedPoint.IsSigned ? holder.Read<long>() : holder.Read<ulong>(),
        (H5DataTypeClass.FixedPoint, 4) => type.FixedPoint.IsSigned ? holder.Read<int>() : holder.Read<uint>(),
        (H5DataTypeClass.FixedPoint, 2) => type.FixedPoint.IsSigned ? holder.Read<short>() : holder.Read<ushort>(),
        (H5DataTypeClass.FixedPoint, 1) => type.FixedPoint.IsSigned ? holder.Read<sbyte>() : holder.Read<byte>(),
        (H5DataTypeClass.Enumerated, 1) => holder.Read<sbyte>(),
        _ => throw new InvalidDataException($"Its numbers have {type.Size} bytes."),
    };

    // The library follows links and trees by recursion, so a circle would end the process. This stops those that it reads anew
    // at every level, which is all but the soft links within one small group of the 1.8 format.
    private sealed class StackGuard(ArraySegment<byte> bytes) : MemoryStream(bytes.Array!, bytes.Offset, bytes.Count, false)
    {
        // A derived stream reads into spans through this overload too.
        public override int Read(byte[] buffer, int offset, int count)
        {
            RuntimeHelpers.EnsureSufficientExecutionStack();
            return base.Read(buffer, offset, count);
        }
    }

    // A dataset or an attribute, which the library gives no common type.
    private sealed record Holder(IH5Dataset? Dataset, IH5Attribute? Attribute)
    {
        public double[] Read<T>()
            where T : unmanaged, INumberBase<T> =>
            Array.ConvertAll(Dataset is null ? Attribute!.Read<T[]>() : Dataset.Read<T[]>(), double.CreateTruncating);
    }
}
