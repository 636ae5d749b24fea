using CemFunctional.Laws;
using MathNet.Numerics.LinearAlgebra;
using static CemFunctional.Properties.Checks;

namespace CemFunctional.Properties;

public class MatrixLaws
{
    [Law(cases: 50)]
    public Property Solving_the_exported_system_in_MathNet_gives_our_solution() => ForAll(recipe =>
    {
        var fine = (recipe with { Boundary = Raised(recipe.Boundary) }).Snapshots();
        var steps = recipe.Pick(0, true, false)
            ? fine.Offline().Unfold(Marking.Largest(2))
            : fine.ToSweep(recipe).Unfold(Enrichment.Sweep);
        var step = steps.Take(2).Last();
        var space = step.Space;
        var allowed = 1e-6 * (1 + step.Energy);

        // A closed box makes the matrix singular. At unit diagonal, a shift of round-off's size mends that.
        var matrix = Matrix<double>.Build.DenseOfMatrix(space.ToMatrix());
        var scales = Matrix<double>.Build.DenseOfDiagonalVector(matrix.Diagonal().Map(a => a > 1e-20 ? 1 / Math.Sqrt(a) : 0));
        var shifted = scales * matrix * scales + 1e-14 * Matrix<double>.Build.DenseIdentity(matrix.RowCount);
        var coefficients = scales * shifted.Solve(scales * space.RightHandSide());
        AtMost(fine.EnergyNorm(space.Lift + space.ToField(coefficients) - step.Solution.Pressure), allowed);
        AtMost(space.ToSolution(coefficients).Distance(step.Solution), allowed);
        AtMost(space.ToSolution(space.Coefficients(step.Solution)).Distance(step.Solution), allowed);
    }, maxContrast: 1e4);

    [Law(cases: 40)]
    public Property The_fine_matrix_is_that_of_plain_quadrature() => ForAll(recipe =>
    {
        var fine = recipe.Snapshots();
        Near(new DenseForm(fine).A, fine.ToMatrix(), 1e-13);
    }, maxCells: 80);

    [Law(cases: 40)]
    public Property Shifted_factors_invert_their_matrices() => ForAll(recipe =>
    {
        var fine = recipe.Snapshots();
        var mass = fine.Mass(Weights(recipe, fine));
        var (alpha, stiffness) = (recipe.Pick(0, 0.1, 1, 1e4), recipe.Pick(1, 0, 1, 0.3));
        double Square(Field v) => stiffness * fine.EnergyProduct(v, v) + alpha * mass.Apply(v).Dot(v);
        Field Image(Field v) => stiffness * fine.Apply(v) + alpha * mass.Apply(v);
        var noise = fine.Noise(1);
        AtMost(Square(fine.Factorize(mass, alpha, stiffness)(Image(noise)) - noise), 1e-16 * Square(noise));

        var space = fine.Offline().Space;
        var coefficients = RandomMatrix(space.Functions.Length, 1, 2).Column(0);
        var field = space.ToField(coefficients);
        Near(space.ToVector(mass.Apply(field)), space.ToMatrix(mass) * coefficients, 1e-12);
        var solved = space.Factorize(mass, alpha, stiffness)(space.ToVector(Image(field)));
        AtMost(Square(space.ToField(solved) - field), 1e-12 * Square(field));
    }, maxContrast: 1e4);

    [Law(cases: 20)]
    public Property The_mass_of_one_is_the_weighted_volume() => ForAll(CheckMassOfOne);

    [Fact]
    public void A_held_cell_has_no_mass() => CheckMassOfOne(new(new(1, 1, 2), new(1, 1, 1), 41981)
    {
        Density = 0,
        FixedCells = 1,
        Scheme = Scheme.TwoPoint,
        Boundary = Boundary.Closed,
    });

    [Fact]
    public void Any_field_can_be_the_load()
    {
        var fine = (Typical with { Boundary = Boundary.AllAround() }).Snapshots();
        var wanted = fine.Noise(1);
        var outcome = fine.Offline().Space.WithLoad(fine.Apply(wanted)).Unfold().Run(new() { Tolerance = 1e-9 });
        AtMost(fine.EnergyNorm(outcome.Solution.Pressure - wanted), 1e-8 * fine.EnergyNorm(wanted));
        Refused("load", "not finite", () => fine.WithLoad(double.NaN * wanted));
        Refused("load", "balance", () => (Typical with { Boundary = Boundary.Closed }).Snapshots().WithLoad(wanted * wanted));
    }

    [Fact]
    public void Bad_weights_and_shifts_are_refused()
    {
        var fine = Typical.Snapshots();
        Refused("weights", "one a cell", () => fine.Mass([1, 2]));
        Refused("weights", "one a cell", () => fine.Mass([]));
        Refused("weights", "cell 1,1", () => fine.Mass(Enumerable.Repeat(-1.0, 18 * 17)));
        Refused("alpha", "positive", () => fine.Factorize(fine.Mass(), alpha: 0, stiffness: 0));
        Refused("alpha", "0 or more", () => fine.Factorize(fine.Mass(), alpha: -1));
        Refused("stiffness", "0 or more", () => fine.Offline().Space.Factorize(fine.Mass(), 1, stiffness: -1));
    }

    [Fact]
    public void A_reference_must_solve_the_same_problem_however_that_was_written()
    {
        var rock = Typical.ToProblem().Medium;
        Solution Solved(Medium medium, Boundary boundary, Source source) =>
            new Problem(medium, boundary, source).Snapshots([2, 2]).SolveDirectly();
        var solution = Solved(rock, Boundary.AllAround(), Source.Constant(2));
        AtMost(solution.EnergyError(Solved(rock, Boundary.AllAround().With(Side.XMin, 0), Source.From(_ => 2))), 1e-12);
        Refused("reference", "source", () => solution.EnergyError(Solved(rock, Boundary.AllAround(), Source.Constant(3))));
        Refused("reference", "boundary", () => solution.L2Error(Solved(rock, Boundary.AllAround(1), Source.Constant(2))));
        var other = (Typical with { Contrast = 10 }).ToProblem().Medium;
        Refused("reference", "medium", () => solution.EnergyError(Solved(other, Boundary.AllAround(), Source.Constant(2))));
    }

    [Fact]
    public void Other_pressures_do_not_sample_the_source_again()
    {
        var calls = 0;
        var space = Typical.Snapshots().WithSource(Source.From(_ => Interlocked.Increment(ref calls) * 0.0 + 1)).Offline().Space;
        var before = calls;
        _ = space.WithBoundary(Typical.Boundary.Zeroed()).Solve();
        Assert.Equal(before, calls);
    }

    // A held cell is no unknown, so it has no row in M.
    private static void CheckMassOfOne(ProblemCase recipe)
    {
        var fine = recipe.Snapshots();
        var (medium, weights, one) = (fine.Problem.Medium, Weights(recipe, fine), fine.Interpolate(_ => 1));
        var held = fine.Problem.HeldPressures().Keys.Select(medium.Grid.Number);
        var cells = Enumerable.Range(0, weights.Length).Where(medium.IsActive).Except(held);
        Near(cells.Sum(n => weights[n] * medium.Grid.Volume(medium.Grid.Cell(n))), fine.Mass(weights).Apply(one).Dot(one), 1e-13);
    }

    private static double[] Weights(ProblemCase recipe, SnapshotSpace fine) =>
        [.. Enumerable.Range(0, fine.Problem.Grid.CellCount).Select(cell => 0.1 + recipe.Draw(0, cell))];

    // So that the datum is not zero.
    private static Boundary Raised(Boundary boundary) => Enum.GetValues<Side>()
        .Aggregate(Boundary.Closed, (all, side) => boundary.Pressure(side) is { } given ? all.With(side, given + 7) : all);
}
