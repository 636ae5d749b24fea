namespace CemFunctional.Numerics;

/// <summary>
/// Eigenpairs of Kφ = λSφ, lowest first, with the duals Sφ, and the lowest eigenvalue left out (infinite if none is).
/// </summary>
internal sealed record Eigenpairs(double[] Values, double[][] Vectors, double[][] Duals, double Next)
{
    /// <summary>With other vectors of the same span, by Gram and Schmidt's method, and their duals in that product.</summary>
    public Eigenpairs OrthonormalIn(Stencil mass)
    {
        List<double[]> vectors = [], duals = [];
        foreach (var vector in Vectors)
            AddOrthonormal(vectors, duals, vector, own => mass.Apply(own));
        return this with { Vectors = [.. vectors], Duals = [.. duals] };
    }

    /// <summary>A step of that method: adds a copy of a vector that is S-orthonormal to the others, and its dual.</summary>
    public static void AddOrthonormal(List<double[]> vectors, List<double[]> duals, double[] given, Func<double[], double[]> mass)
    {
        double[] vector = [.. given];
        for (var known = 0; known < vectors.Count; known++)
            Numerics.Vectors.AddMultiple(vector, -Numerics.Vectors.Dot(duals[known], vector), vectors[known]);
        var dual = mass(vector);
        var scale = 1 / Math.Sqrt(Numerics.Vectors.Dot(dual, vector));
        Numerics.Vectors.Scale(vector, scale);
        Numerics.Vectors.Scale(dual, scale);
        vectors.Add(vector);
        duals.Add(dual);
    }
}
