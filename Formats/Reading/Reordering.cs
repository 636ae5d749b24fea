namespace CemFunctional.Reading;

/// <summary>Brings a field that is stored in another order to ours: x fastest, and every axis rising.</summary>
internal static class Reordering
{
    /// <summary>The same field with one axis running the other way.</summary>
    public static double[] Reversed(double[] values, int[] counts, int axis)
    {
        var stride = Stride(counts, axis);
        var reversed = new double[values.Length];
        for (var cell = 0; cell < values.Length; cell++)
            reversed[cell] = values[cell + (counts[axis] - 1 - 2 * (cell / stride % counts[axis])) * stride];
        return reversed;
    }

    /// <summary>The same field with the stored axis <c>order[0]</c> fastest, then <c>order[1]</c>, and so on.</summary>
    public static double[] Permuted(double[] values, int[] counts, int[] order)
    {
        var strides = Array.ConvertAll(order, axis => Stride(counts, axis));
        var permuted = new double[values.Length];
        for (var cell = 0; cell < values.Length; cell++)
        {
            var stored = 0;
            for (int axis = 0, rest = cell; axis < order.Length; rest /= counts[order[axis++]])
                stored += rest % counts[order[axis]] * strides[axis];
            permuted[cell] = values[stored];
        }
        return permuted;
    }

    private static int Stride(int[] counts, int axis) => counts.Take(axis).Aggregate(1, (product, count) => product * count);
}
