using CemFunctional.Numerics;
using MathNet.Numerics.LinearAlgebra;
using static CemFunctional.Properties.Checks;

namespace CemFunctional.Properties;

/// <summary>Holds each stage of the solver against dense linear algebra on a <see cref="DenseForm"/>.</summary>
internal sealed class Oracle(SnapshotSpace space, double roundOff)
{
    private readonly DenseForm dense = new(space);

    public void CheckForm()
    {
        var (v, w) = (space.Noise(1), space.Noise(2));
        var (x, y) = (v.ToVector(), w.ToVector());
        CheckRows(dense.A, x, space.Apply(v).ToVector());
        var local = v.RestrictedTo(space.Coarse.AroundNode(space.Coarse.Nodes[^1]));
        CheckRows(dense.A, local.ToVector(), space.Apply(local).ToVector());
        Near(dense.SourceLoad + dense.SideLoad, -space.Residual(0 * v).ToVector(), 1e-12);
        Near(x * dense.Stiffness * y, space.VolumeProduct(v, w), 1e-12 * dense.Stiffness.Trace());
        Near(x * dense.Mass * y, space.L2Product(v, w), 1e-12 * dense.Mass.Trace());
    }

    public void CheckDirectSolve()
    {
        var solution = space.SolveDirectly();
        var (u, b) = (solution.Pressure.ToVector(), dense.SourceLoad + dense.SideLoad);
        // Each row's backward error is a few roundings, whatever the contrast.
        var allowed = 1e-12 * (dense.A.RowAbsoluteSums() * u.InfinityNorm() + b.PointwiseAbs());
        AtMost(((dense.A * u - b).PointwiseAbs() - allowed).Maximum(), 0);
    }

    public void CheckModes(Modes modes)
    {
        var (auxiliary, gap) = (space.Auxiliary(modes), double.PositiveInfinity);
        foreach (var block in space.Coarse.Blocks)
        {
            var (all, kept) = (Spectrum(block), auxiliary.Eigenvalues(block));
            // The dense solver's error is round-off of the largest eigenvalue.
            var floor = 1e-13 * all.LastOrDefault();
            foreach (var (n, mode) in auxiliary.Eigenfunctions(block).Index())
            {
                Near(all[n], kept[n], 1e-8 * (1 + all[n]) + floor);
                var phi = mode.ToVector();
                Near(1, phi * dense.WeightedMass * phi, 1e-9);
                Near(all[n], phi * (dense.Stiffness + dense.Ground) * phi, 1e-8 * (1 + all[n]) + floor);
                Assert.True(n < space.Form[block].Parts.Count || modes.Keeps(block, n, kept[n]));
            }
            if (kept.Length < all.Length)
            {
                Assert.False(modes.Keeps(block, kept.Length, all[kept.Length] * (1 + 1e-8) + floor), $"{block} misses a mode.");
                gap = Math.Min(gap, all[kept.Length]);
            }
        }
        // The first eigenvalue left out is only iterated to 1e-5.
        Near(1 / (1 + gap), 1 / (1 + auxiliary.SpectralGap), 1e-4 / (1 + gap));
    }

    public void CheckPatchModes(GridIndex node, int count)
    {
        bool Holds(GridIndex block) => IsAround(node, 0, block);
        var free = dense.Without((one, other) => Holds(one) != Holds(other));
        var all = Spectrum(free, dense.On(Holds));
        var pairs = space.Auxiliary().Eigenpairs(space.Coarse.AroundNode(node), count);
        Assert.Equal(Math.Min(count, all.Length), pairs.Length);
        foreach (var (n, (eigenvalue, mode)) in pairs.Index())
        {
            var phi = mode.ToVector();
            Near(all[n], eigenvalue, 1e-5 * (1 + all[n]));
            Near(1, phi * dense.WeightedMass * phi, 1e-9);
            Near(all[n], phi * free * phi, 1e-4 * (1 + all[n]));
        }
    }

    public void CheckPatchSolves(int layers)
    {
        var (auxiliary, nodes) = (space.Auxiliary(), space.Coarse.Nodes);
        var q = Columns(auxiliary);
        var b = dense.A + q.TransposeAndMultiply(q);
        foreach (var node in new[] { nodes[0], nodes[nodes.Length / 2], nodes[^2] })
        {
            var (patch, on) = (space.Coarse.AroundNode(node, layers), dense.On(block => IsAround(node, layers, block)));
            // In the range of A, even where a region is sealed.
            var load = space.Apply(space.Noise(3).RestrictedTo(patch));
            Close(b, Solve(b, on, load.ToVector().ToColumnMatrix()).Column(0), auxiliary.SolveConstrained(patch, load));
            Close(dense.A, space.Noise(3).RestrictedTo(patch).ToVector(), auxiliary.SolveLocal(patch, load));
        }
    }

    public void CheckBasis(Localization localization, Modes modes)
    {
        var (basis, layers) = (space.Auxiliary(modes).Localize(localization), localization.Layers);
        var q = Columns(basis.Auxiliary);
        var (loads, penalty) = (q.Append(dense.SideLoad.ToColumnMatrix()), q.TransposeAndMultiply(q));
        var (b, expected) = (dense.A + penalty, 0 * loads);
        foreach (var block in localization.KeepsConstants ? [] : space.Coarse.Blocks)
        {
            var own = loads.MapIndexed((row, _, value) => dense.Unknowns[row].Block == block ? value : 0);
            expected += Solve(b,
                dense.On(other => Enumerable.Range(0, 3).All(axis => Math.Abs(other[axis] - block[axis]) <= layers)), own);
        }
        foreach (var node in localization.KeepsConstants ? space.Coarse.Nodes : [])
        {
            bool Holds(GridIndex block) => IsAround(node, layers - 1, block);
            var (free, hat) = (dense.Without((one, other) => Holds(one) != Holds(other)) + penalty, dense.Hat(node));
            expected += Solve(free, dense.On(Holds), loads).MapIndexed((row, _, value) => hat[row] * value);
        }
        foreach (var (n, function) in basis.Functions.Index())
            Close(b, expected.Column(n), function);
        Close(b, expected.Column(q.ColumnCount), basis.Made.Lifting.LiftOf(space.ToField(dense.SideLoad)));
        if (Vectors.AreZero(space.Offset.Values.Values))
            Close(b, expected.Column(q.ColumnCount), space.Terms.Layout.ToField(basis.Lift()));
    }

    public void CheckOnlineStages(int layers)
    {
        var step = space.Offline();
        var (q, r) = (Columns(step.Auxiliary), step.Solution.Residual.ToVector());
        var b = dense.A + q.TransposeAndMultiply(q);
        var (node, online) = (step.Indicators.MaxBy(indicator => indicator.Value).Node, Enrichment.Residual(layers));
        var share = dense.Hat(node).PointwiseMultiply(r).ToColumnMatrix();
        Close(b, Solve(b, dense.On(block => IsAround(node, layers, block)), share).Column(0),
            online.Enrich(step, [node]).Single());
        // δ² = rᵀx = xᵀAx for the local solution x, which is held against A elsewhere.
        var x = Enrichment.LocalSolution.Enrich(step, [node]).Single().ToVector();
        Near(r * x, Math.Pow(step.Indicator(node), 2), roundOff * Math.Abs(r * x));
    }

    private static bool IsAround(GridIndex node, int layers, GridIndex block) =>
        Enumerable.Range(0, 3).All(axis => block[axis] >= node[axis] - 1 - layers && block[axis] <= node[axis] + layers);

    private static Matrix<double> Part(Matrix<double> matrix, int[] on) =>
        Matrix<double>.Build.Dense(on.Length, on.Length, (i, j) => matrix[on[i], on[j]]);

    private static Matrix<double> Solve(Matrix<double> matrix, int[] on, Matrix<double> loads)
    {
        var solutions = 0 * loads;
        if (on.Length == 0)
            return solutions;
        var solved = Part(matrix, on).Cholesky().Solve(Matrix<double>.Build.DenseOfRowVectors(on.Select(loads.Row)));
        foreach (var (n, row) in on.Index())
            solutions.SetRow(row, solved.Row(n));
        return solutions;
    }

    // Each row to a few roundings of its own entries, so that a slip in the tightest rock shows.
    private static void CheckRows(Matrix<double> matrix, Vector<double> x, Vector<double> product) =>
        AtMost(((matrix * x - product).PointwiseAbs() - 1e-12 * matrix.RowAbsoluteSums()).Maximum(), 0);

    // In the matrix's own norm. A dense product cannot see energy below round-off of its diagonal.
    private void Close(Matrix<double> norm, Vector<double> expected, Field actual)
    {
        var error = actual.ToVector() - expected;
        AtMost(error * norm * error,
            roundOff * roundOff * Math.Abs(expected * norm * expected) + 1e-15 * error.PointwisePower(2) * norm.Diagonal());
    }

    // Q = Sφ. The solver's own φ are used, since ties leave a choice.
    private Matrix<double> Columns(AuxiliarySpace auxiliary) => dense.WeightedMass * Matrix<double>.Build.DenseOfColumnVectors(
        space.Coarse.Blocks.SelectMany(block => auxiliary.Eigenfunctions(block)).Select(mode => mode.ToVector()));

    private double[] Spectrum(GridIndex block) => Spectrum(dense.Stiffness + dense.Ground, dense.On(other => other == block));

    private double[] Spectrum(Matrix<double> stiffness, int[] on)
    {
        if (on.Length == 0)
            return [];
        var scales = Matrix<double>.Build.DiagonalOfDiagonalVector(Part(dense.WeightedMass, on).Diagonal().PointwisePower(-0.5));
        var inverse = (scales * Part(dense.WeightedMass, on) * scales).Cholesky().Factor.Inverse() * scales;
        var reduced = inverse * Part(stiffness, on) * inverse.Transpose();
        return [.. reduced.Evd(Symmetricity.Symmetric).EigenValues.Select(value => value.Real).Order()];
    }
}
