using System.Runtime.InteropServices;
using PureHDF;
using PureHDF.Selections;

namespace CemFunctional.Reading;

/// <summary>The numbers of a dataset or an attribute, in either byte order.</summary>
internal static class Hdf5Numbers
{
    // h5py stores booleans as an enumeration.
    public static bool Holds(IH5DataType type) =>
        type.Class is H5DataTypeClass.FloatingPoint or H5DataTypeClass.FixedPoint or H5DataTypeClass.Enumerated;

    /// <param name="dataset">The dataset.</param>
    /// <param name="part">The part of it to read, or null for all.</param>
    /// <param name="isSigned">Whether its integers are signed, if that is not as their type says.</param>
    public static double[] Of(IH5Dataset dataset, HyperslabSelection? part, bool? isSigned) =>
        Of(dataset.Type, new(dataset, part, Attribute: null), isSigned);

    public static double[] Of(IH5Attribute attribute, bool? isSigned) =>
        Of(attribute.Type, new(Dataset: null, Part: null, attribute), isSigned);

    private static double[] Of(IH5DataType type, Holder holder, bool? isSigned)
    {
        var kind = type.Class switch
        {
            H5DataTypeClass.FloatingPoint => 'f',
            H5DataTypeClass.FixedPoint => isSigned ?? type.FixedPoint.IsSigned ? 'i' : 'u',
            _ => type.Size == 1 ? 'i' : '?',
        };
        return Hdf5Internals.WithBytesAsStored(type, isBigEndian =>
        {
            var name = Invariant($"{(isBigEndian ? '>' : '<')}{kind}{type.Size}");
            return Elements.SizeOf(name) switch
            {
                8 => holder.Read<ulong>(name),
                4 => holder.Read<uint>(name),
                2 => holder.Read<ushort>(name),
                1 => holder.Read<byte>(name),
                _ => throw new InvalidDataException($"Its numbers have {type.Size} bytes."),
            };
        });
    }

    // A dataset or an attribute, which the library gives no common type. It copies the bytes into any type of their size.
    private sealed record Holder(IH5Dataset? Dataset, HyperslabSelection? Part, IH5Attribute? Attribute)
    {
        public double[] Read<T>(string type)
            where T : unmanaged =>
            Elements.Widened(type, MemoryMarshal.AsBytes<T>(Dataset is null ? Attribute!.Read<T[]>() : Dataset.Read<T[]>(Part)));
    }
}
