using CemFunctional.Laws;
using MathNet.Numerics.LinearAlgebra;
using static CemFunctional.Properties.Checks;

namespace CemFunctional.Properties;

public class LinkLaws
{
    private static readonly Stopping Proven = new() { Certify = true, Tolerance = 1e-5, Iterations = 300, Patience = 50 };

    [Law(cases: 40)]
    public Property Renumbering_a_boxs_ties_as_links_changes_no_answer() => ForAll(Scheme.TwoPoint, recipe =>
    {
        var box = (recipe.Plain() with { Boundary = Boundary.Closed, WellPairs = 0, Density = 0 }).Snapshots();
        var grid = box.Problem.Grid;
        var random = new Random(recipe.Seed);
        var ties = CellMatrix(box);
        int[] moved = [.. Enumerable.Range(0, grid.CellCount)];
        random.Shuffle(moved);
        var links = ties.EnumerateIndexed(Zeros.AllowSkip).Where(entry => entry.Item1 < entry.Item2 && entry.Item3 != 0)
            .Select(entry => new Link(grid.Cell(moved[entry.Item1]), grid.Cell(moved[entry.Item2]), -entry.Item3));
        var medium = Medium.FromTies(grid, [.. grid.Axes.Select(_ => new double[grid.CellCount])], links).ThrowIfFail();
        if (Pair(ties, random) is not var (from, to))
            return;

        var expected = box.WithSource(Wells(grid, from, to)).SolveDirectly();
        var fine = new Problem(medium, Boundary.Closed, Wells(grid, moved[from], moved[to])).Snapshots(box.Coarse.Counts);
        foreach (var solution in EveryWay(fine))
            Near(Drop(expected, from, to), Drop(solution, moved[from], moved[to]), 1e-6 * Drop(expected, from, to));
    }, maxContrast: 1e5);

    [Law(cases: 60)]
    public Property With_random_links_every_method_matches_a_dense_solve() => ForAll(Scheme.TwoPoint, recipe =>
    {
        if (Linked(recipe) is not var (fine, matrix, load))
            return;
        Near(matrix, CellMatrix(fine), 1e-14);

        // A constant on each region is a null vector, so one cell of each is held.
        var held = matrix.Clone();
        foreach (var region in Regions(matrix))
            held[region[0], region[0]] += Math.Max(1, held[region[0], region[0]]);
        var exact = held.Cholesky().Solve(load);
        double Energy(Vector<double> v) => Math.Sqrt(Math.Abs(v * (matrix * v)));
        foreach (var solution in EveryWay(fine))
        {
            var pressures = Vector<double>.Build.DenseOfEnumerable(solution.Pressure.CellMeans());
            AtMost(Energy(pressures - exact), 2 * Proven.Tolerance * Energy(exact));
        }
    }, maxCells: 400, maxContrast: 1e4);

    [Law(cases: 40)]
    public Property The_bound_holds_and_the_fluxes_balance_at_every_step() => ForAll(Scheme.TwoPoint, recipe =>
    {
        if (Linked(recipe) is not var (fine, _, load))
            return;
        var reference = fine.SolveDirectly();
        var truncated = fine.Auxiliary().Localize(Localization.Truncated(1)).Unfold(Marking.Bulk(0.3), Enrichment.Residual(1));
        foreach (var step in fine.ToSweep(recipe).Unfold(Enrichment.Sweep).Take(3).Concat(truncated.Take(2)))
        {
            AtMost(step.Solution.EnergyError(reference), step.ErrorBound + 1e-10);
            var (outflows, largest) = Outflows(step.Solution);
            AtMost((outflows - load).InfinityNorm(), 1e-12 * Math.Max(1, largest));
        }
    }, maxCells: 400, maxContrast: 1e5);

    [Fact]
    public void Threads_change_no_bit_where_links_join_distant_blocks()
    {
        var fine = Linked(new(new(60, 60), new(12, 12), 5) { Contrast = 100 }).Value.Fine;
        double[] With(int threads) =>
        [
            .. fine.Problem.Snapshots(fine.Coarse.Counts, resources: new() { Threads = threads })
                .Glued().Unfold(Enrichment.Sweep).ElementAt(4).Solution.CellPressures(),
        ];
        Assert.Equal(With(1), With(4));
    }

    [Fact]
    public void Loads_side_by_side_are_swept_as_each_is_alone()
    {
        var fine = Linked(new(new(12, 10, 6), new(3, 2, 2), 5) { Contrast = 100 }).Value.Fine;
        var space = fine.Empty();
        Field[] loads = [.. Enumerable.Range(0, 6).Select(seed => fine.Apply(fine.Noise(seed)))];
        foreach (var (load, together) in loads.Zip(fine.SweptTogether(loads)))
            AtMost(fine.EnergyNorm(together - space.Sweep(load)), 1e-9 * fine.EnergyNorm(together));
    }

    [Fact]
    public void What_ties_cannot_give_is_refused()
    {
        var grid = Grid.Uniform([4, 2]);
        double[][] ties = [[1, 0, 1, 9, 1, 0, 1, 9], [1, 1, 1, 1, 9, 9, 9, 9]];
        var medium = Medium.FromTies(grid, ties).ThrowIfFail();
        var apart = new Problem(medium, Boundary.Closed, Wells(grid, 0, 3));

        Refused("well", "It has 4 cells, and these wells: 1,1 at a rate of 1.", () => apart.Snapshots());
        Refused("pressure", "no connections to the outside", () => new Problem(medium, Boundary.Drop(Axis.X), Source.None));
        Refused("scheme", "two-point", () => apart.Snapshots(Scheme.Dg()));
        Refused("refine", "made from ties", () => medium.Refine(2));
        Assert.True(Medium.FromTies(grid, ties[..1]).IsFail);
        Assert.True(Medium.FromTies(grid, [ties[0], new[] { -1.0, 1, 1, 1, 1, 1, 1, 1 }]).IsFail);
        Link[] bad = [new(new(0, 0), new(0, 0), 1), new(new(0, 0), new(4, 0), 1), new(new(0, 0), new(3, 0), double.NaN)];
        Assert.All(bad, link => Assert.True(Medium.FromTies(grid, ties, [link]).IsFail));

        var joined = Medium.FromTies(grid, ties, [new(new(0, 0), new(3, 0), 4)]).ThrowIfFail();
        var solution = new Problem(joined, Boundary.Closed, apart.Source).Solve().Solution;
        Assert.Equal((0.25, 1), (Math.Round(Drop(solution, 0, 3), 9), Math.Round(solution.LinkFluxes()[0], 9)));
    }

    private static IEnumerable<Solution> EveryWay(SnapshotSpace fine)
    {
        yield return fine.SolveDirectly();
        IEnumerable<Step>[] ways =
            [fine.Unfold(Enrichment.Sweep), fine.Glued().Unfold(Enrichment.Sweep), fine.Offline().Unfold()];
        foreach (var steps in ways)
        {
            var outcome = steps.Run(Proven);
            Assert.Equal(StopReason.Converged, outcome.Reason);
            yield return outcome.Solution;
        }
    }

    // Random ties, some of them zero, and links both near and far; with their matrix and a load that balances.
    private static (SnapshotSpace Fine, Matrix<double> Matrix, Vector<double> Load)? Linked(ProblemCase recipe)
    {
        var grid = recipe.ToProblem().Grid;
        var random = new Random(recipe.Seed);
        var sealedShare = recipe.Pick(0, 0, 0.1, 0.5);
        double Tie() => random.NextDouble() < sealedShare ? 0 : Math.Pow(recipe.Contrast, random.NextDouble());
        GridIndex Near(GridIndex cell) =>
            GridIndex.From(axis => Math.Clamp(cell[axis] + random.Next(-2, 3), 0, grid.Shape[axis] - 1));
        GridIndex Any() => grid.Cell(random.Next(grid.CellCount));
        double[][] ties = [.. grid.Axes.Select(_ => Enumerable.Range(0, grid.CellCount).Select(_ => Tie()).ToArray())];
        var links = Enumerable.Range(0, 1 + (int)(recipe.Pick(1, 0.01, 0.1, 1) * grid.CellCount)).Select(_ => Any())
            .Select(cell => new Link(cell, random.Next(2) == 0 ? Near(cell) : Any(), Tie()))
            .Where(link => link.From != link.To)
            .ToArray();

        var faces =
            from axis in Enumerable.Range(0, grid.Dimension)
            from cell in Enumerable.Range(0, grid.CellCount).Select(grid.Cell)
            where grid.Shape.Holds(cell.Moved(axis, 1))
            select new Link(cell, cell.Moved(axis, 1), ties[axis][grid.Number(cell)]);
        var matrix = Matrix<double>.Build.Dense(grid.CellCount, grid.CellCount);
        foreach (var (one, other, weight) in faces.Concat(links))
        {
            var (a, b) = (grid.Number(one), grid.Number(other));
            matrix[a, a] += weight;
            matrix[b, b] += weight;
            matrix[a, b] -= weight;
            matrix[b, a] -= weight;
        }

        if (Pair(matrix, random) is not var (from, to))
            return null;
        var problem = new Problem(Medium.FromTies(grid, ties, links).ThrowIfFail(), Boundary.Closed, Wells(grid, from, to));
        var load = Vector<double>.Build.Dense(grid.CellCount, cell => cell == from ? 1 : cell == to ? -1 : 0);
        return (problem.Snapshots([.. grid.Axes.Select(axis => recipe.Blocks[(int)axis])]), matrix, load);
    }

    // A, with its unknowns in the order of the cells.
    private static Matrix<double> CellMatrix(SnapshotSpace fine)
    {
        var numbered = fine.ToField(Vector<double>.Build.Dense(fine.Dofs, unknown => unknown)).CellMeans();
        var matrix = Matrix<double>.Build.DenseOfMatrix(fine.ToMatrix());
        return Matrix<double>.Build.Dense(fine.Dofs, fine.Dofs, (i, j) => matrix[(int)numbered[i], (int)numbered[j]]);
    }

    private static int[][] Regions(Matrix<double> matrix)
    {
        var sets = new Numerics.DisjointSets(matrix.RowCount);
        foreach (var (row, column, _) in matrix.EnumerateIndexed().Where(entry => entry.Item3 != 0))
            sets.Join(row, column);
        return [.. Enumerable.Range(0, matrix.RowCount).GroupBy(sets.Find).Select(region => region.ToArray())];
    }

    // Two cells of the largest region.
    private static (int From, int To)? Pair(Matrix<double> matrix, Random random)
    {
        var cells = Regions(matrix).MaxBy(region => region.Length);
        random.Shuffle(cells);
        return cells is [var from, var to, ..] ? (from, to) : null;
    }

    private static Source Wells(Grid grid, int from, int to) => Source.Well(grid.Cell(from), 1) + Source.Well(grid.Cell(to), -1);

    private static double Drop(Solution solution, int from, int to)
    {
        var pressures = solution.CellPressures();
        return pressures[from] - pressures[to];
    }

    private static (Vector<double> Outflows, double Largest) Outflows(Solution solution)
    {
        var medium = solution.Snapshots.Problem.Medium;
        var grid = medium.Grid;
        var fluxes = grid.Axes.Select(solution.Flux).ToArray();
        var outflows = Vector<double>.Build.Dense(grid.CellCount,
            cell => grid.Axes.Sum(axis => TwoPointLaws.Outflow(grid, fluxes[(int)axis], (int)axis, cell)));
        foreach (var (link, flux) in medium.Links.Zip(solution.LinkFluxes()))
        {
            outflows[grid.Number(link.From)] += flux;
            outflows[grid.Number(link.To)] -= flux;
        }
        return (outflows, fluxes.SelectMany(across => across).Concat(solution.LinkFluxes()).Max(Math.Abs));
    }
}
