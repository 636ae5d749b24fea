using MathNet.Numerics.LinearAlgebra;

namespace CemFunctional;

/// <summary>The lowest pairs of Aφ = λSφ on a patch with no flow across its edge, by subspace iteration on (A + S)⁻¹S.</summary>
internal static class PatchModes
{
    // Further vectors speed up the last of those that are wanted.
    private const int Guards = 6;

    private const int MostIterations = 200;

    // The change in 1/(1 + λ) at which to stop, and the share of a vector's square that is only round-off.
    private const double Settled = 1e-11, Dependent = 1e-24;

    public static ImmutableArray<(double Eigenvalue, Field Mode)> Of(AuxiliarySpace auxiliary, CoarsePatch patch, int count)
    {
        var form = auxiliary.Snapshots.Form;
        var mass = patch.Blocks.ToDictionary(block => block, block => auxiliary.WeightedMass(form[block]));
        var factor = DirectSolve.ShiftedFactor(form, patch, Cut.Free, block => mass[block], alpha: 1, stiffness: 1);
        Field Weighted(Field v) =>
            Field.Build(patch, new(Threads: 1), (block, load) => mass[block].Apply(new Panel(load, 1), 1, new(v.On(block), 1)));
        Field Solved(Field load)
        {
            var solved = load.CopyOn(patch);
            factor.Solve(new(solved.Values, 1), new(Threads: 1));
            return solved;
        }

        var size = Math.Min(count, patch.Dofs) + Guards;
        Field[] vectors = [.. Enumerable.Range(0, size).Select(n => Solved(Weighted(Drawn(patch, n))))];
        double[] earlier = [];
        for (var iteration = 1; ; iteration++)
        {
            var (basis, loads) = Orthonormal(vectors, Weighted);
            if (basis is [])
                return [];
            var images = loads.ConvertAll(Solved);
            var reduced = Matrix<double>.Build.Dense(basis.Count, basis.Count, (i, j) => loads[i].Dot(images[j]));
            var ritz = ((reduced + reduced.Transpose()) / 2).Evd(Symmetricity.Symmetric);
            int[] order = [.. Enumerable.Range(0, basis.Count).OrderByDescending(n => ritz.EigenValues[n].Real)];
            double[] values = [.. order.Take(count).Select(n => ritz.EigenValues[n].Real)];
            Field Combined(List<Field> fields, int n) =>
                fields.Index().Aggregate(new Field(patch), (sum, each) => sum.Add(ritz.EigenVectors[each.Index, n], each.Item));
            var isSettled = values.Length == earlier.Length
                && values.Index().All(each => each.Item - earlier[each.Index] <= Settled);
            if (isSettled || iteration == MostIterations)
                return [.. values.Select((value, n) => (Math.Max(0, 1 / value - 1), Combined(basis, order[n])))];
            earlier = values;
            vectors = Array.ConvertAll(order, n => Combined(images, n));
        }
    }

    private static Field Drawn(CoarsePatch patch, int draw)
    {
        var field = new Field(patch);
        Noise.Fill(field.Values, draw);
        return field;
    }

    // By Gram and Schmidt's method, twice over, in the product s. The vectors are used up.
    private static (List<Field> Basis, List<Field> Loads) Orthonormal(Field[] vectors, Func<Field, Field> weighted)
    {
        List<Field> basis = [], loads = [];
        foreach (var vector in vectors)
        {
            var before = weighted(vector).Dot(vector);
            for (var n = 0; n < 2 * basis.Count; n++)
                vector.Add(-loads[n % basis.Count].Dot(vector), basis[n % basis.Count]);
            var load = weighted(vector);
            var square = load.Dot(vector);
            if (square <= Dependent * before)
                continue;
            basis.Add(vector / Math.Sqrt(square));
            loads.Add(load / Math.Sqrt(square));
        }
        return (basis, loads);
    }
}
