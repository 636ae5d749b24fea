using CemFunctional.Laws;
using static CemFunctional.Properties.Checks;

namespace CemFunctional.Properties.Snapshots;

public class UnknownLaws
{
    [Law(20)]
    public Property Cells_and_fine_nodes_name_the_places_of_their_values() => ForAll(recipe =>
    {
        var fine = recipe.Snapshots();
        var (grid, v) = (fine.Problem.Grid, fine.Noise(1));
        var cell = grid.Cell(recipe.Seed % grid.CellCount);
        var unknowns = fine.Coarse.UnknownsOfCell(cell);
        Near(v.CellMeans()[grid.Number(cell)], unknowns.Average(unknown => v.ToVector()[unknown]), 1e-14);

        var atCorner = fine.Coarse.UnknownsAtFineNode(cell);
        Assert.Contains(unknowns[0], atCorner);
        var x = fine.Interpolate(point => point.X).ToVector();
        if (recipe.Scheme != Scheme.TwoPoint)
            Assert.All(atCorner, unknown => Assert.Equal(grid.Edges(Axis.X)[cell.X], x[unknown]));
        Refused("node", "no fine node", () => fine.Coarse.UnknownsAtFineNode(new(-1, 0)));
    });

    [Law(30)]
    public Property A_mass_may_vanish_in_places_and_so_may_its_factor() => ForAll(recipe =>
    {
        var fine = recipe.Snapshots();
        var mass = fine.Mass(Enumerable.Range(0, fine.Problem.Grid.CellCount).Select(cell => cell % 3 == 0 ? 1.0 : 0));
        var (alpha, stiffness) = recipe.Pick(1, (0.0, 2.0), (3.0, 1.0), (1.0, 0.0));
        Field Image(Field v) => stiffness * fine.Apply(v) + alpha * mass.Apply(v);
        var load = Image(fine.Noise(1));
        AtMost((Image(fine.Factorize(mass, alpha, stiffness)(load)) - load).ToVector().L2Norm(),
            1e-8 * (1 + load.ToVector().L2Norm()));

        var space = fine.Offline().Space;
        var solution = space.ToSolution(space.Factorize(mass, alpha: 0, stiffness: 2)(2 * space.RightHandSide()));
        AtMost(solution.Distance(space.Solve()), 1e-6 * solution.Energy + 1e-9);
    }, maxContrast: 1e3);

    [Law(20)]
    public Property A_reference_on_other_blocks_gives_the_same_error_in_the_two_point_scheme() =>
        ForAll(Scheme.TwoPoint, recipe =>
    {
        var fine = recipe.Snapshots();
        var (solution, own) = (fine.Offline().Solution, fine.SolveDirectly());
        var other = fine.Problem.Snapshots(Scheme.TwoPoint, [.. fine.Problem.Grid.Axes.Select(_ => 1)]).SolveDirectly();
        Near(solution.EnergyError(own), solution.EnergyError(other), 1e-6);
        Near(solution.L2Error(own), solution.L2Error(other), 1e-6);
    }, maxContrast: 1e3);

    [Fact]
    public void One_dg_reference_serves_a_study_in_H_of_its_own_problem_alone()
    {
        var problem = new Problem(Media.Channels(48, 100), Boundary.Drop(Axis.X), Source.Constant(1));
        var reference = problem.Snapshots([6, 6]).SolveDirectly();
        foreach (var blocks in new[] { 4, 12 })
        {
            var fine = problem.Snapshots([blocks, blocks]);
            var solution = fine.Offline().Solution;
            Assert.InRange(solution.EnergyError(reference) / solution.EnergyError(fine.SolveDirectly()), 0.95, 1.05);
        }

        var other = problem.Snapshots([4, 4]);
        Refused("reference", "source", () => other.WithSource(Source.Constant(2)).SolveDirectly().EnergyError(reference));
        Refused("reference", "conditions",
            () => other.WithBoundary(problem.Boundary.Zeroed()).SolveDirectly().EnergyError(reference));
    }
}
