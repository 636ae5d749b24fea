using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;

namespace CemFunctional.Reading;

/// <summary>HDF5 datasets, indexed [z, y, x]. MATLAB's -v7.3 stores its axes in reverse, which makes its first index x.</summary>
internal sealed class Hdf5Reader(Request request, List<(string Name, Hdf5Node Node, IH5Dataset Dataset)> datasets)
{
    // Other filters before deflate can shrink data this many times more.
    private const int BeyondDeflate = 8;

    private const string Scales = "DIMENSION_LIST";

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
        using var tree = new Hdf5Tree(request);
        var datasets = tree.Datasets(content);
        var reader = new Hdf5Reader(request, datasets);
        var arrays = datasets.Where(each => Hdf5Numbers.Holds(each.Dataset.Type))
            .Select(each => reader.ArrayOf(each.Name, each.Node.File, each.Dataset)).ToList();
        if (tree.Circle is { } link)
        {
            // The library itself follows the links to a virtual dataset's sources.
            var fact = $"its link {Faults.Quote(link)} leads round in a circle";
            if (arrays is [] || datasets.Exists(each => each.Dataset.Layout.Class == H5DataLayoutClass.VirtualStorage))
                throw request.Fault($"{fact}. Remove it, or save the array alone.");
            request.Warn($"{fact}, and is passed over.");
        }
        return NamedArray.Chosen(request, content.Head.StartsWith("MATLAB"u8) ? "matlab" : "hdf5", arrays);
    });

    private static HyperslabSelection Hyperslab(Box box, int rank)
    {
        ulong[] SlowestFirst(GridIndex place) => [.. Enumerable.Range(0, rank).Select(axis => (ulong)place[rank - 1 - axis])];
        return new(rank, starts: SlowestFirst(box.Low), blocks: SlowestFirst(box.Shape));
    }

    private NamedArray ArrayOf(string name, Hdf5File file, IH5Dataset dataset)
    {
        long[] axes = [.. Enumerable.Reverse(dataset.Space.Dimensions).Select(count => (long)count)];
        var conventions = new Conventions(dataset, isNetCdf: file.Native.AttributeExists("_NCProperties"));
        double[] Values(Box? box)
        {
            // The library would fill in any number of chunks that were never written, at a second for each 50,000.
            var count = box?.Count ?? axes.Aggregate(1L, (product, along) => product * along);
            Gzip.RequireInflatable(request.Name, count * dataset.Type.Size / BeyondDeflate, file.Bytes);
            var values = Hdf5Numbers.Of(dataset, box is { } part ? Hyperslab(part, axes.Length) : null, conventions.IsSigned);
            if (conventions.Packing.Unpack(values) is > 0 and var invalid)
                request.Warn($"{invalid} values of {Faults.Quote(name)} lie outside its valid range, and so are missing.");
            return values;
        }

        return new(name, axes, () => Values(null))
        {
            Part = box => Values(box),
            Missing = () => conventions.Packing.Missing,
            Dimensions = () => Dimensions(file, dataset),
        };
    }

    // For each axis a dataset lists its scales, which are datasets too. netCDF gives every axis one.
    private Dimension[] Dimensions(Hdf5File file, IH5Dataset dataset)
    {
        if (!dataset.AttributeExists(Scales))
            return [];
        var scales = dataset.Attribute(Scales).Read<NativeObjectReference1[]?[]>();
        if (scales.Length != dataset.Space.Rank || Array.Exists(scales, those => those is null or []))
            return [];
        return [.. Enumerable.Reverse(scales).Select(those => DimensionOf(new(file, Hdf5Internals.Address(those![0]))))];
    }

    // The scale of an axis without coordinates holds nothing, and says so in its NAME.
    private Dimension DimensionOf(Hdf5Node node)
    {
        var scale = datasets.First(each => each.Node == node).Dataset;
        var isBare = !Hdf5Numbers.Holds(scale.Type)
            || Conventions.Text(scale, "NAME")?.StartsWith("This is a netCDF dim", StringComparison.Ordinal) == true;
        var coordinates = isBare ? null : ArrayOf(scale.Name, node.File, scale).Values();
        return new(scale.Name, coordinates, Conventions.Text(scale, "units"));
    }
}
