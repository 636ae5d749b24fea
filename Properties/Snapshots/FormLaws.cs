using MathNet.Numerics.LinearAlgebra;
using static CemFunctional.Properties.Checks;

namespace CemFunctional.Properties;

public class FormLaws
{
    [Law(cases: 50)]
    public Property The_form_and_the_load_are_those_of_plain_quadrature() => ForAll(recipe =>
    {
        var space = recipe.Snapshots();
        var smooth = recipe.Inactive > 0 || recipe.Boundary == Boundary.Closed
            ? Source.None
            : Source.Constant(0.5) + Source.From(point => Math.Exp(point.X) - point.Y * point.Y + point.Z);
        new Oracle(space.WithSource(space.Problem.Source + smooth), recipe.RoundOff).CheckForm();
    }, maxCells: 100);

    [Law(cases: 50)]
    public Property The_direct_solution_solves_the_dense_system() =>
        ForAll(recipe => new Oracle(recipe.Snapshots(), recipe.RoundOff).CheckDirectSolve(), maxCells: 100);

    [Law(cases: 60)]
    public Property The_form_is_symmetric() => ForAll(recipe =>
    {
        var space = recipe.Snapshots();
        var (v, w) = (space.Noise(1), space.Noise(2));
        Near(space.Apply(v).Dot(w), space.Apply(w).Dot(v), 1e-13 * space.EnergyNorm(v) * space.EnergyNorm(w));
    });

    // With γ = 4 the flux terms take at most √3/2 of the volume terms.
    [Law(cases: 40)]
    public Property The_form_is_coercive() => ForAll(recipe =>
    {
        var space = recipe.Snapshots();
        var a = Matrix<double>.Build.DenseOfColumnVectors(Matrix<double>.Build.DenseIdentity(space.Dofs).EnumerateColumns()
            .Select(unit => space.Apply(space.ToField(unit)).ToVector()));
        var scales =
            Matrix<double>.Build.DiagonalOfDiagonalVector(a.Diagonal().Map(entry => entry == 0 ? 0 : 1 / Math.Sqrt(entry)));
        var surplus = scales * (a - 0.13 * new DenseForm(space).Stiffness) * scales;
        AtMost(-1e-12, surplus.Evd(Symmetricity.Symmetric).EigenValues.Min(value => value.Real));
    }, maxCells: 40);

    [Fact]
    public void A_field_survives_the_trip_through_a_vector_and_shares_no_array_with_it()
    {
        var space = Typical.Snapshots();
        var vector = RandomMatrix(space.Dofs, 1, 1).Column(0);
        var (field, before) = (space.ToField(vector), vector.Clone());
        vector.Clear();
        field.ToVector().Clear();
        Assert.Equal(before, field.ToVector());
    }

    [Law(cases: 30)]
    public Property Fields_on_different_patches_combine_as_vectors_do() => ForAll(recipe =>
    {
        var space = recipe.Snapshots();
        Field Local(int draw) =>
            space.Noise(draw).RestrictedTo(space.Coarse.AroundNode(recipe.Pick(draw, [.. space.Coarse.Nodes])));
        var (v, w) = (Local(1), Local(2));
        var (x, y) = (v.ToVector(), w.ToVector());
        Near(2 * x - y, (2 * v + -w).ToVector(), 1e-15);
        Near(x.PointwiseMultiply(y), (v * w).ToVector(), 1e-15);
        Near(x * y, v.Dot(w), 1e-13 * x.L2Norm() * y.L2Norm());
    });

    [Law(cases: 15)]
    public Property A_multilinear_function_is_evaluated_exactly() => ForAll(Scheme.Dg(), recipe =>
    {
        static double Exact(Point point) => (1 + point.X) * (2 - point.Y) * (3 + point.Z);
        var (space, depth) = (recipe.Snapshots(), recipe.Cells.Z > 0 ? 1 : 0);
        var (field, grid) = (space.Interpolate(Exact), space.Problem.Grid);
        foreach (var point in new Point[] { default, new(0.31, 0.5, 0.77 * depth), new(1, 1, depth) })
            Near(Exact(point), field.At(point), 1e-13);
        foreach (var (cell, mean) in field.CellMeans().Index())
            Near(Exact(grid.Centre(grid.Cell(cell))), mean, 1e-13);
    });
}
