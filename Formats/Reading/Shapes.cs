namespace CemFunctional.Reading;

/// <summary>Counts of cells along x, y and z, as files and users give them.</summary>
internal static class Shapes
{
    public static string Text<T>(IEnumerable<T> shape) => string.Join('x', shape.Select(count => Invariant($"{count}")));

    public static int Count(int[] shape) => shape[0] * shape[1] * Layers(shape);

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
    public static string Cell(int[] shape, int number)
    {
        int[] place = [number % shape[0] + 1, number / shape[0] % shape[1] + 1, number / (shape[0] * shape[1]) + 1];
        return $"cell {string.Join(',', place[..shape.Length])} (counting from 1)";
    }
}
