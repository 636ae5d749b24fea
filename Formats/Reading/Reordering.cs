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
        var length = counts[order[0]];
        for (var line = 0; line * length < values.Length; line++)
        {
            var start = 0;
            var rest = line;
            for (var axis = 1; axis < order.Length; axis++)
            {
                (rest, var place) = Math.DivRem(rest, counts[order[axis]]);
                start += place * strides[axis];
            }
            for (var along = 0; along < length; along++)
                permuted[line * length + along] = values[start + along * strides[0]];
        }
        return permuted;
    }

    private static int Stride(int[] counts, int axis) => counts.Take(axis).Aggregate(1, (product, count) => product * count);
}
