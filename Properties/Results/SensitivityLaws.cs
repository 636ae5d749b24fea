using CemFunctional.Laws;
using static CemFunctional.Properties.Checks;

namespace CemFunctional.Properties.Results;

public class SensitivityLaws
{
    private const double Nudge = 1e-5;

    // Each κ is made unlike the others, since a tie for a block's largest has no derivative in the dg scheme.
    [Law(40)]
    public Property The_gradient_of_a_cells_pressure_is_that_of_finite_differences() => ForAll(recipe =>
    {
        var fine = Untied(recipe);
        var (medium, solution) = (fine.Problem.Medium, fine.SolveDirectly());
        var reading = fine.Apply(fine.Noise(2));
        var adjoint = fine.FormOn(fine.Coarse.Whole).Solve(reading);
        var direction = RandomMatrix(medium.Grid.CellCount, 3, seed: 3);
        double Read(double step) => reading.Dot(
            fine.WithMedium(medium.Times((axis, cell) => Math.Exp(step * direction[cell, (int)axis]))).SolveDirectly().Pressure);
        double[] terms =
            [.. medium.Grid.Axes.SelectMany(axis =>
                solution.Sensitivities(adjoint, axis).Select((each, cell) => each * direction[cell, (int)axis]))];
        Near((Read(Nudge) - Read(-Nudge)) / (2 * Nudge), terms.Sum(),
            1e-5 * terms.Sum(Math.Abs) + 1e-8 * (1 + Math.Abs(Read(0))));
    }, maxContrast: 100);

    [Law(20)]
    public Property The_cells_parts_sum_to_the_form() => ForAll(recipe =>
    {
        var fine = recipe.Plain().Snapshots();
        var (v, w, solution) = (fine.Noise(1), fine.Noise(2), fine.Offline().Solution);
        var axes = fine.Problem.Grid.Axes;
        var scale = fine.EnergyNorm(v) * fine.EnergyNorm(w);
        Near(fine.EnergyProduct(v, w), axes.Sum(axis => fine.EnergyProductByCell(v, w, axis).Sum()), 1e-10 * scale);
        Near(Math.Pow(solution.Energy, 2), axes.Sum(axis => solution.EnergyByCell(axis).Sum()),
            1e-7 * (1 + Math.Pow(solution.Energy, 2)));
    }, maxContrast: 1e4);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_energy_by_cell_is_the_gradient_of_the_effective_permeability(bool isTwoPoint)
    {
        var fine = Untied(
            Typical with { WellPairs = 0, Density = 0, Contrast = 30, Scheme = isTwoPoint ? Scheme.TwoPoint : Scheme.Dg() });
        var solution = fine.SolveDirectly();
        foreach (var cell in new[] { 0, 3, 4, 77, 17 })
        {
            double LogOf(double step) => Math.Log(fine
                .WithMedium(fine.Problem.Medium.Times((axis, other) => (axis, other) == (Axis.X, cell) ? Math.Exp(step) : 1))
                .SolveDirectly().EffectivePermeability.Value);
            Near((LogOf(Nudge) - LogOf(-Nudge)) / (2 * Nudge), solution.EnergyByCell(Axis.X)[cell] / Math.Pow(solution.Energy, 2),
                1e-7);
        }
    }

    private static SnapshotSpace Untied(ProblemCase recipe)
    {
        var fine = recipe.Snapshots();
        var factors = RandomMatrix(fine.Problem.Grid.CellCount, 3, seed: 1);
        return fine.WithMedium(fine.Problem.Medium.Times((axis, cell) => Math.Exp(factors[cell, (int)axis])));
    }
}
