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

    /// <summary>One z layer, counting from 0, to be read as a 2D field.</summary>
    public int? Layer { get; init; }

    /// <summary>The array or column to read, in a file that names several. A column may go by its number from 1.</summary>
    public string? Variable { get; init; }

    /// <summary>Cells that hold this value, which may be NaN, are inactive. So are those with a file's own marker.</summary>
    public double? Missing { get; init; }

    /// <summary>
    /// Gives the name to print for a setting's key, such as <c>cells</c>, in errors and warnings. It is for a program whose users
    /// know the settings by other names than the library's, and count layers from 1.
    /// </summary>
    /// <seealso cref="CemException.Describe"/>
    public Func<string, string>? NameOf { get; init; }

    /// <summary>Whether both hold the same settings. Functions are compared as delegates.</summary>
    public bool Equals(ReadOptions? other) => other is not null && Transform == other.Transform && Layer == other.Layer
        && Variable == other.Variable && Missing.Equals(other.Missing) && Same(Cells, other.Cells) && Same(Size, other.Size)
        && NameOf == other.NameOf;

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Transform, Layer, Variable);

    private static bool Same<T>(ImmutableArray<T>? one, ImmutableArray<T>? other) =>
        one is { } first && other is { } second ? first.SequenceEqual(second) : one.HasValue == other.HasValue;
}
