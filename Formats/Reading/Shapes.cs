namespace CemFunctional.Reading;

/// <summary>Counts of cells along x, y and z, as files and users give them.</summary>
internal static class Shapes
{
    public static string Text<T>(IEnumerable<T> shape) => string.Join('x', shape.Select(count => Invariant($"{count}")));

    /// <summary>It saturates, since a shape that goes with a crop may be beyond the limit.</summary>
    public static int Count(int[] shape) => int.CreateSaturating(Size(shape));

    /// <summary>The count of a file's cells, which may be more than a grid can have.</summary>
    public static double Size(int[] shape) => (double)shape[0] * shape[1] * Layers(shape);

    public static GridIndex AsIndex(int[] shape) => new(shape[0], shape[1], Layers(shape));

    /// <summary>An array's counts as the shape of a field, if they are one as they stand and no other is asked for.</summary>
    public static int[]? OfField(Request request, long[] counts)
    {
        if (counts.Length is not (2 or 3) || Array.Exists(counts, count => count is <= 0 or > int.MaxValue))
            return null;
        var shape = Array.ConvertAll(counts, count => (int)count);
        return request.Cells is not { } cells ? shape : Agree(cells, shape) ? cells : null;
    }

    public static int Layers(int[] shape) => shape.Length == 3 ? shape[2] : 1;

    /// <summary>Whether two shapes differ at most in a z axis of one cell.</summary>
    public static bool Agree(int[] one, int[] other) => one[0] == other[0] && one[1] == other[1] && Layers(one) == Layers(other);

    /// <summary>The shape, if a grid can have it. Readers ask before they allocate.</summary>
    public static int[] Checked(string place, params long[] shape)
    {
        try
        {
            Grid.RequireShape(shape);
            return Array.ConvertAll(shape, count => (int)count);
        }
        catch (CemException fault)
        {
            throw Faults.At(place, $"{fault.Message}");
        }
    }

    /// <summary>An array's counts, if it holds no more than three components of the largest grid.</summary>
    public static int[] WithinLimit(Request request, long[] counts) =>
        counts.Aggregate(1.0, (product, count) => product * count) <= 3.0 * Grid.MaxCells
            ? Array.ConvertAll(counts, count => (int)count)
            : throw request.Fault($"{Text(counts)} cells are over the limit of {Grid.MaxCells:N0}. Use a part of them.");

    /// <summary>A cell as messages name it.</summary>
    public static string Cell(int[] shape, int number) => Cell(shape, AsIndex(shape).Place(number));

    /// <inheritdoc cref="Cell(int[], int)"/>
    public static string Cell(int[] shape, GridIndex place) =>
        $"cell {string.Join(',', shape.Select((_, axis) => place[axis] + 1))} (counting from 1)";
}
