using CemFunctional.Laws;
using MathNet.Numerics.LinearAlgebra;
using static CemFunctional.Properties.Checks;

namespace CemFunctional.Properties;

public class RankLaws
{
    [Law(cases: 60)]
    public Property Dofs_is_the_rank_that_a_dense_SVD_finds() => ForAll(CountsTruly, maxCells: 60, maxContrast: 1e6);

    [Law(cases: 40)]
    public Property Dofs_is_the_rank_that_a_dense_SVD_finds_in_closed_boxes() => ForAll(
        recipe => CountsTruly(recipe with { Boundary = Boundary.Closed, Density = 0 }), maxCells: 60, maxContrast: 1e6);

    [Fact]
    public void Repeated_and_combined_functions_add_nothing_on_many_blocks()
    {
        var step = (Typical with { Cells = new(48, 48), Blocks = new(12, 12) }).Snapshots().Offline().Unfold().ElementAt(1);
        var functions = step.Space.Functions;
        var sums = functions.Zip(functions.Skip(1), (first, second) => first - 3 * second);
        var crowded = step.Space.WithFunctions([.. sums, .. functions]);
        Assert.Equal(functions.Length, step.Dofs);
        Assert.Equal(step.Dofs, crowded.Dofs);
        AtMost(crowded.Solve().Distance(step.Solution), 1e-9 * step.Energy);
    }

    [Theory]
    [InlineData(1e4)]
    [InlineData(1e10)]
    public void Each_sealed_region_costs_one_function_at_any_contrast(double contrast)
    {
        var channels = Media.Channels(60, contrast);
        var walled = channels.Permeability(Axis.X).Select((value, cell) => cell % 60 is 20 or 41 ? 0 : value);
        var problem = new Problem(Medium.Create(channels.Grid, walled).ThrowIfFail(), Boundary.Closed, Source.None);
        var space = problem.Snapshots([7, 7]).Auxiliary().Localize().Galerkin();
        Assert.Equal(space.Auxiliary.Dofs - 3, space.Dofs);
    }

    [Fact]
    public void Each_line_of_a_rock_that_conducts_along_x_alone_costs_one_function()
    {
        var medium = Medium.Create(Grid.Uniform([8, 3]), Enumerable.Range(1, 24).Select(n => (double)n), new double[24]);
        var space = new Problem(medium.ThrowIfFail(), Boundary.Closed, Source.None).Snapshots([2, 1]).Offline().Space;
        Assert.Equal(SingularValues(space).Count(value => value > 1e-13), space.Dofs);
    }

    // The pivot threshold is 1e-13. A pivot and a singular value near it may differ by a modest factor, so the rank is bracketed.
    private static void CountsTruly(ProblemCase recipe)
    {
        var basis = recipe.Snapshots().Auxiliary().Localize(recipe.Pick(0, Localization.Default, Localization.Truncated(1)));
        foreach (var step in basis.Unfold().Take(4))
        {
            var values = SingularValues(step.Space);
            Assert.InRange(step.Dofs, values.Count(value => value > 1e-11), values.Count(value => value > 1e-15));
        }
    }

    // Those of the Gram matrix at unit energy, as the squares of a root's, which resolves them far below the threshold.
    private static double[] SingularValues(GalerkinSpace space)
    {
        var snapshots = space.Snapshots;
        var unit = Matrix<double>.Build.DenseIdentity(snapshots.Dofs);
        var a = Matrix<double>.Build.DenseOfColumnVectors(
            unit.EnumerateColumns().Select(column => snapshots.Apply(snapshots.ToField(column)).ToVector()));
        var scales = a.Diagonal().Map(entry => entry > 0 ? Math.Sqrt(entry) : 1);
        var eigen = a.MapIndexed((i, j, entry) => entry / (scales[i] * scales[j])).Evd(Symmetricity.Symmetric);
        var roots = eigen.EigenValues.Map(value => value.Real > 1e-14 ? Math.Sqrt(value.Real) : 0);
        var root = Matrix<double>.Build.DenseOfDiagonalVector(roots) * eigen.EigenVectors.Transpose();
        var images = space.Functions
            .Select(function => function.ToVector().PointwiseMultiply(scales))
            .Select(scaled => (Image: root * scaled, Size: scaled.L2Norm()))
            .Where(function => function.Image.L2Norm() > 1e-11 * function.Size)
            .Select(function => function.Image.Normalize(2))
            .ToList();
        return images is [] ? [] : [.. Matrix<double>.Build.DenseOfColumnVectors(images).Svd(false).S.Select(s => s * s)];
    }
}
