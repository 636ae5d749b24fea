namespace CemFunctional.Numerics;

/// <summary>A function of a lattice's places, as an array.</summary>
internal static class Tabulation
{
    /// <summary>Its values where some planes across each axis meet, x fastest.</summary>
    public static double[] Of(Func<GridIndex, double> value, int[] x, int[] y, int[] z, Workers workers)
    {
        var values = Vectors.Unset(x.Length * y.Length * z.Length);
        workers.For(y.Length * z.Length, line =>
        {
            var (along, up) = (y[line % y.Length], z[line / y.Length]);
            for (var n = 0; n < x.Length; n++)
                values[line * x.Length + n] = value(new(x[n], along, up));
        });
        return values;
    }
}
