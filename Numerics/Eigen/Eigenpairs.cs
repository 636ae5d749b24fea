namespace CemFunctional.Numerics;

/// <summary>
/// Eigenpairs of Kφ = λSφ, lowest first, with the duals Sφ, and the lowest eigenvalue left out (infinite if none is).
/// </summary>
internal sealed record Eigenpairs(double[] Values, double[][] Vectors, double[][] Duals, double Next)
{
    /// <summary>With other vectors of the same span, by Gram and Schmidt's method, and their duals in that product.</summary>
    public Eigenpairs OrthonormalIn(Stencil mass)
    {
        var vectors = Array.ConvertAll(Vectors, vector => (double[])[.. vector]);
        var duals = new double[vectors.Length][];
        for (var n = 0; n < vectors.Length; n++)
        {
            for (var earlier = 0; earlier < n; earlier++)
                Numerics.Vectors.AddMultiple(vectors[n], -Numerics.Vectors.Dot(duals[earlier], vectors[n]), vectors[earlier]);
            duals[n] = mass.Apply(vectors[n]);
            var scale = 1 / Math.Sqrt(Numerics.Vectors.Dot(duals[n], vectors[n]));
            Numerics.Vectors.Scale(vectors[n], scale);
            Numerics.Vectors.Scale(duals[n], scale);
        }
        return this with { Vectors = vectors, Duals = duals };
    }
}
