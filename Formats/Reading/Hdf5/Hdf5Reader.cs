using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;

namespace CemFunctional.Reading;

/// <summary>HDF5 datasets, indexed [z, y, x]. MATLAB's -v7.3 stores its axes in reverse, which makes its first index x.</summary>
internal sealed class Hdf5Reader(Request request, NativeFile file, long fileBytes)
{
    // Other filters before deflate can shrink data this many times more.
    private const int BeyondDeflate = 8;

    private const string Scales = "DIMENSION_LIST";

    private readonly bool isNetCdf = file.AttributeExists("_NCProperties");

    /// <summary>The signature stands first, or behind a user's block of 512 bytes times a power of two.</summary>
    public static bool Recognises(Content content)
    {
        Span<byte> signature = stackalloc byte[8];
        for (long start = 0; start + signature.Length <= content.Length; start = Math.Max(512, 2 * start))
        {
            content.Read(start, signature);
            if (signature is [0x89, (byte)'H', (byte)'D', (byte)'F', ..])
                return true;
        }
        return false;
    }

    public static FileArray Read(Request request, Content content) => Faults.FromLibrary(request, "HDF5 file", () =>
    {
        content.Stream.Position = 0;
        using var guard = new StackGuard(content.Stream);
        using var file = H5File.Open(guard);
        LinkCircles.RequireNone(request, file);
        var reader = new Hdf5Reader(request, file, content.Length);
        var arrays = Datasets(file, prefix: "", depth: 0).Take(Limits.Arrays)
            .Where(each => each.Dataset is not null && Hdf5Numbers.Holds(each.Dataset.Type))
            .Select(each => reader.ArrayOf(each.Name, each.Dataset!)).ToList();
        if (guard.HasGivenUp)
            throw request.Fault($"its links lead round in circles. Remove them, or save the array alone.");
        return NamedArray.Chosen(request, content.Head.StartsWith("MATLAB"u8) ? "matlab" : "hdf5", arrays);
    });

    // Groups are yielded too, so that the limit ends a walk in circles. MATLAB keeps its own data under names with #.
    private static IEnumerable<(string Name, IH5Dataset? Dataset)> Datasets(IH5Group group, string prefix, int depth) =>
        group.Children().Where(child => !child.Name.StartsWith('#')).SelectMany(child =>
            (child is IH5Group inner && depth < Limits.GroupDepth ? Datasets(inner, $"{prefix}{child.Name}/", depth + 1) : [])
            .Prepend((prefix + child.Name, child as IH5Dataset)));

    private static HyperslabSelection Hyperslab(Box box, int rank)
    {
        ulong[] SlowestFirst(GridIndex place) => [.. Enumerable.Range(0, rank).Select(axis => (ulong)place[rank - 1 - axis])];
        return new(rank, starts: SlowestFirst(box.Low), blocks: SlowestFirst(box.Shape));
    }

    private NamedArray ArrayOf(string name, IH5Dataset dataset)
    {
        long[] axes = [.. Enumerable.Reverse(dataset.Space.Dimensions).Select(count => (long)count)];
        var conventions = new Conventions(dataset, isNetCdf);
        double[] Values(Box? box)
        {
            // The library would fill in any number of chunks that were never written, at a second for each 50,000.
            var count = box?.Count ?? axes.Aggregate(1L, (product, along) => product * along);
            Gzip.RequireInflatable(request.Name, count * dataset.Type.Size / BeyondDeflate, fileBytes);
            var values = Hdf5Numbers.Of(dataset, box is { } part ? Hyperslab(part, axes.Length) : null, conventions.IsSigned);
            if (conventions.Packing.Unpack(values) is > 0 and var invalid)
                request.Warn($"{invalid} values of {Faults.Quote(name)} lie outside its valid range, and so are missing.");
            return values;
        }

        return new(name, axes, () => Values(null))
        {
            Part = box => Values(box),
            Missing = () => conventions.Packing.Missing,
            Dimensions = () => Dimensions(dataset),
        };
    }

    // For each axis a dataset lists its scales, which are datasets too. netCDF gives every axis one.
    private Dimension[] Dimensions(IH5Dataset dataset)
    {
        if (!dataset.AttributeExists(Scales))
            return [];
        var scales = dataset.Attribute(Scales).Read<NativeObjectReference1[]?[]>();
        if (scales.Length != dataset.Space.Rank || Array.Exists(scales, those => those is null or []))
            return [];
        return [.. Enumerable.Reverse(scales).Select(those => DimensionOf(file.Get<IH5Dataset>(those![0])))];
    }

    // The scale of an axis without coordinates holds nothing, and says so in its NAME.
    private Dimension DimensionOf(IH5Dataset scale)
    {
        var isBare = !Hdf5Numbers.Holds(scale.Type)
            || Conventions.Text(scale, "NAME")?.StartsWith("This is a netCDF dim", StringComparison.Ordinal) == true;
        var coordinates = isBare ? null : ArrayOf(scale.Name, scale).Values();
        return new(scale.Name.Split('/')[^1], coordinates, Conventions.Text(scale, "units"));
    }
}
