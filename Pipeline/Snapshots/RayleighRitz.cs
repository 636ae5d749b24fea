namespace CemFunctional;

/// <summary>The pairs of Aφ = λMφ in a span, where each of the two matrices may be singular.</summary>
/// <remarks>It solves Mφ = μ·(A + σM)φ, whose right side is definite wherever λ has a meaning. Then λ = 1/μ − σ.</remarks>
internal static class RayleighRitz
{
    // A σ·μ below this is round-off, and stands for an infinite λ.
    private const double LeastShare = 1e-12;

    // A function is dependent if all but this share of its length lies in the span of the earlier ones.
    private const double Dependent = 1e-10;

    /// <summary>
    /// A basis of some functions' span on a patch. Gram matrices of nearly dependent ones would lose all digits.
    /// </summary>
    public static Field[] Orthonormal(Field[] functions, CoarsePatch patch)
    {
        var basis = new List<Field>();
        foreach (var function in functions)
        {
            var rest = function.CopyOn(patch);

            // The second pass removes what round-off left of the first.
            foreach (var known in basis.Concat(basis))
                rest.Add(-known.Dot(rest), known);
            var length = Math.Sqrt(rest.Dot(rest));
            if (length > Dependent * Math.Sqrt(function.Dot(function)))
                basis.Add(rest / length);
        }

        return [.. basis];
    }

    /// <summary>An orthonormal basis of that part of another's span on which some loads give zero.</summary>
    public static Field[] Keeping(Field[] basis, IEnumerable<Field> constraints, CoarsePatch patch)
    {
        var normals = Orthonormal(
        [
            .. from constraint in constraints
               let projection = basis.Aggregate(new Field(patch), (sum, known) => sum.Add(known.Dot(constraint), known))
               where projection.Dot(projection) > Dependent * Dependent * constraint.Dot(constraint)
               select projection,
        ], patch);
        return normals is [] ? basis : Orthonormal([.. normals, .. basis], patch)[normals.Length..basis.Length];
    }

    /// <summary>The pairs, lowest first. A direction in which both matrices vanish gives none.</summary>
    /// <param name="span">The functions v, all on one patch.</param>
    /// <param name="images">Av for each.</param>
    /// <param name="masses">Mv for each.</param>
    public static ImmutableArray<(double Eigenvalue, Field Mode)> Pairs(Field[] span, Field[] images, Field[] masses)
    {
        // The solver takes a multiple of eight, so the matrices are padded with zeros.
        var size = 8 * Envelope.StripsFor(span.Length);
        double[] Gram(Field[] loads)
        {
            var matrix = new double[size * size];
            for (var i = 0; i < span.Length; i++)
            {
                for (var j = 0; j <= i; j++)
                    matrix[i * size + j] = matrix[j * size + i] = span[j].Dot(loads[i]);
            }

            return matrix;
        }

        double Trace(double[] matrix) => Enumerable.Range(0, size).Sum(n => matrix[n * size + n]);
        var (shifted, mass) = (Gram(images), Gram(masses));
        var shift = Trace(shifted) > 0 && Trace(mass) > 0 ? Trace(shifted) / Trace(mass) : 1;
        Vectors.AddMultiple(shifted, shift, mass);
        var reciprocals = SmallEigenproblem.Solve(mass, shifted, size);

        // The solver leaves the eigenvectors in place of its first matrix.
        (double, Field) Pair(int number)
        {
            var mode = new Field(span[0].Support);
            for (var n = 0; n < span.Length; n++)
                mode.Add(mass[number * size + n], span[n]);
            var reciprocal = reciprocals[number];
            return shift * reciprocal > LeastShare
                ? (Math.Max(0, 1 / reciprocal - shift), mode / Math.Sqrt(reciprocal))
                : (double.PositiveInfinity, mode);
        }

        return [.. Enumerable.Range(0, size).Where(n => !Vectors.AreZero(mass.AsSpan(n * size, size))).Select(Pair)];
    }
}
