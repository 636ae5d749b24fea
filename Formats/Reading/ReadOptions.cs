namespace CemFunctional;

/// <summary>What a file does not say about itself, and which part of it to take.</summary>
public sealed record ReadOptions
{
    /// <summary>Cells along x, y and perhaps z, for a file with no shape. Three times as many values are kx, ky, kz.</summary>
    public ImmutableArray<int>? Cells { get; init; }

    /// <summary>The extent of the box. Without it, the file's own; failing that, square cells and a longest side of 1.</summary>
    public ImmutableArray<double>? Size { get; init; }

    /// <summary>Permeability from the file's value. An image's value is its grey level, from 0 to 1.</summary>
    public Func<double, double>? Transform { get; init; }

    /// <summary>
    /// The permeability for each stored value of a segmented image, in place of a transform. Any other value is refused.
    /// </summary>
    public ImmutableArray<(double Stored, double Permeability)>? Phases { get; init; }

    /// <summary>The cells to take along each axis, as in <c>[0..200, 0..^0, 50..250]</c>. Size and layer go by these.</summary>
    /// <remarks>An image's rows count from its top, as they are stored, and as ImageJ and NumPy count them.</remarks>
    public ImmutableArray<Range>? Crop { get; init; }

    /// <summary>
    /// The samples of a raw volume, by NumPy's name for them, such as <c>uint16</c>; with <c>be</c> at its end if they are
    /// big-endian. By default they are bytes.
    /// </summary>
    public string? SampleType { get; init; }

    /// <summary>One z layer, counting from 0, to be read as a 2D field.</summary>
    public int? Layer { get; init; }

    /// <summary>The array or column to read, in a file that names several. A column may go by its number from 1.</summary>
    /// <remarks>Two or three names, with commas between them, are the components.</remarks>
    public string? Variable { get; init; }

    /// <summary>Cells that hold this value, which may be NaN, are inactive. So are those with a file's own marker.</summary>
    public double? Missing { get; init; }

    /// <summary>
    /// Gives the name to print for a setting's key, such as <c>cells</c>, in errors and warnings. It is for a program whose users
    /// know the settings by other names than the library's, and count layers from 1.
    /// </summary>
    /// <seealso cref="CemException.Describe"/>
    public Func<string, string>? NameOf { get; init; }

    /// <summary>The ranks that are to share the medium, and must all load it. By default this process has it alone.</summary>
    /// <remarks>Each reads only its part of a NumPy, raw, HDF5 or TIFF volume, or of a folder of slices.</remarks>
    public Ranks Ranks { get; init => field = value ?? throw new ArgumentNullException(nameof(Ranks)); } = Ranks.Alone;

    /// <summary>Who holds which cells of the medium that was read with them.</summary>
    internal Subdomains? Held { get; init; }

    // Whether the crop is known to count from ymin.
    private bool IsPlaced { get; init; }

    /// <summary>Whether both hold the same settings. Functions are compared as delegates.</summary>
    public bool Equals(ReadOptions? other) => other is not null && Transform == other.Transform && Layer == other.Layer
        && Variable == other.Variable && Missing.Equals(other.Missing) && Same(Cells, other.Cells) && Same(Size, other.Size)
        && Same(Phases, other.Phases) && Same(Crop, other.Crop) && SampleType == other.SampleType
        && NameOf == other.NameOf && IsPlaced == other.IsPlaced && Ranks == other.Ranks;

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Transform, Layer, Variable);

    /// <summary>The same, with a crop that counts from ymin in this file and in any that goes with it.</summary>
    internal ReadOptions Placed(bool isImage)
    {
        static Index Mirrored(Index index) => new(index.Value, fromEnd: !index.IsFromEnd);
        return IsPlaced || Crop is not [_, var rows, ..] crop
            ? this
            : this with { Crop = isImage ? crop.SetItem(1, Mirrored(rows.End)..Mirrored(rows.Start)) : crop, IsPlaced = true };
    }

    private static bool Same<T>(ImmutableArray<T>? one, ImmutableArray<T>? other) =>
        one is { } first && other is { } second ? first.SequenceEqual(second) : one.HasValue == other.HasValue;
}
