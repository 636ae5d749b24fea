using CemFunctional.Laws;
using static CemFunctional.Properties.Checks;

namespace CemFunctional.Properties;

public class InvarianceLaws
{
    [Law(cases: 30)]
    public Property Scaling_permeability_and_source_together_changes_nothing() => ForAll(recipe =>
    {
        var (problem, factor) = (recipe.ToProblem(), recipe.Pick(0, 1e-15, 3e-7, 7e11));
        SameSteps(recipe, problem, problem.Rescaled(factor), recipe.Blocks, Math.Sqrt(factor));
    });

    [Law(cases: 30)]
    public Property Rock_in_square_metres_under_pascals_behaves_like_numbers_near_one() => ForAll(recipe =>
        SameSteps(recipe, recipe.ToProblem(), recipe.ToProblem().Rescaled(1e-15, 1e7), recipe.Blocks,
            Math.Sqrt(1e-15) * 1e7));

    [Fact]
    public void A_large_common_pressure_costs_no_digits()
    {
        var problem = (Typical with { Contrast = 1e6 }).ToProblem();
        var (plain, raised) = (problem.Solve(1e-7), problem.Rescaled(1e-15, 1, 3e7).Solve(1e-7));
        Assert.Equal((StopReason.Converged, plain.Last.Iteration), (raised.Reason, raised.Last.Iteration));
        Near(1, 1e15 * raised.Solution.Flow(Side.XMax) / plain.Solution.Flow(Side.XMax), 1e-7);
        Near(plain.Solution.CellPressure(new(9, 9)), raised.Solution.CellPressure(new(9, 9)) - 3e7, 1e-7);
    }

    [Law(cases: 40)]
    public Property Swapping_axes_changes_nothing() => ForAll(SameWithAxesSwapped);

    // Step 1 is exact here, so the refinement of its solve is all of the error, though it is tiny beside the correction.
    [Fact]
    public void Swapping_axes_changes_nothing_where_the_functions_fill_the_fine_space() =>
        SameWithAxesSwapped(new(new(3, 3), new(2, 3), 981496)
        {
            Contrast = 1,
            Anisotropy = 30,
            Unevenness = 4,
            Inactive = 0.5,
            WellPairs = 1,
            Density = 0,
            Boundary = Boundary.Closed.With(Side.YMin, 1),
        });

    // A is all but singular here, though B = A + QQᵀ is not. A solve with B must not lose the digits that one with A would.
    [Theory]
    [InlineData(2, 2, 1, 2, 741904, 1e6, 1, 4, 0, 1)]
    [InlineData(4, 2, 1, 2, 518406, 1e7, 1, 1, 100, 0)]
    [InlineData(2, 2, 1, 2, 207550, 1.6e6, 100, 2, 100, 0)]
    [InlineData(3, 9, 3, 5, 741904, 4e7, 1, 4, 0, 1)]
    public void Neither_axes_nor_units_change_a_closed_box_with_a_faint_reaction(
        int x, int y, int blocksX, int blocksY, int seed, double contrast, double anisotropy, double unevenness, double density,
        double inflow)
    {
        var recipe = new ProblemCase(new(x, y), new(blocksX, blocksY), seed)
        {
            Contrast = contrast,
            Anisotropy = anisotropy,
            Unevenness = unevenness,
            Density = density,
            Inflow = inflow,
            Reaction = 0.1,
            Boundary = Boundary.Closed,
        };
        var problem = recipe.ToProblem();
        SameWithAxesSwapped(recipe);
        Assert.All([1e-15, 3e-7, 7e11],
            factor => SameSteps(recipe, problem, problem.Rescaled(factor), recipe.Blocks, Math.Sqrt(factor)));
        SameSteps(recipe, problem, problem.Rescaled(1e-15, 1e7), recipe.Blocks, Math.Sqrt(1e-15) * 1e7);
    }

    [Law(cases: 20)]
    public Property No_stage_changes_its_input() => ForAll(recipe =>
    {
        var problem = recipe.ToProblem();
        var space = problem.Snapshots(recipe.Counts(recipe.Blocks));
        var (step, noise) = (space.Offline(), space.Noise(1));
        double[] Everything() =>
        [
            .. space.Coarse.Blocks.SelectMany(block => step.Auxiliary.Eigenfunctions(block)).Append(step.Auxiliary.Project(noise))
                .Concat(space.Coarse.Nodes.Select(step.Auxiliary.Hat)).Concat(step.Space.Basis.Made.Lifting.UnitLifts)
                .Concat([noise, space.Residual(noise), step.Space.Riesz(noise)]).SelectMany(field => field.Values),
        ];
        var (fields, bits) = (Everything(), step.Bits());
        _ = step.Auxiliary.Localize(Localization.Truncated(1)).Unfold().Take(2).Last().Solution.Flow(Side.XMin);
        _ = step.Unfold(Marking.Bulk(0.3), Enrichment.Residual(1)).Take(3).Last().Space.WithSource(Source.None).Start();
        _ = (space.SolveDirectly(), step.Space.WithFunctions([noise]).Solve(), step.Solution.Velocity(Axis.X),
            step.Solution.CellPressures());
        _ = (step.Auxiliary.SolveLocal(space.Coarse.Whole, noise), step.Auxiliary.SolveConstrained(space.Coarse.Whole, noise));
        var swept = space.ToSweep(recipe).Unfold(Enrichment.Sweep).Take(3).Last();
        var sweptBits = swept.Bits();
        _ = (step.Unfold(Enrichment.Sweep).Run(), swept.Unfold(Enrichment.Sweep).Run(), swept.Unfold().Take(2).Last());
        _ = (step.Space.Sweep(noise), step.Space.ErrorBound(noise));
        _ = step.Unfold(Enrichment.Preconditioned((_, residual) => residual)).Take(3).Last();
        Assert.Equal(sweptBits, swept.Bits());
        Assert.Equal(fields, Everything());
        Assert.Equal(bits, step.Bits());
        Assert.Equal(recipe.ToProblem(), problem);
    });

    [Law(cases: 16)]
    public Property Neither_threads_nor_the_cache_change_a_bit() => ForAll(SameBits);

    [Theory]
    [InlineData(45, 41, 0, 7, 6, 0)]
    [InlineData(9, 8, 7, 4, 3, 2)]
    public void Neither_threads_nor_the_cache_change_a_bit_where_patches_share_fronts(
        int x, int y, int z, int blocksX, int blocksY, int blocksZ) =>
        SameBits(Typical with { Cells = new(x, y, z), Blocks = new(blocksX, blocksY, blocksZ) });

    [Fact]
    public async Task Two_strategies_branch_from_one_step_on_two_threads()
    {
        (Marking Marking, Enrichment Enrichment)[] strategies =
            [(Marking.Bulk(0.3), Enrichment.Residual(1)), (Marking.Uniform, Enrichment.Residual((_, node) => node.X % 3))];
        long[] Follow(Step start, int n) => start.Unfold(strategies[n].Marking, strategies[n].Enrichment).ElementAt(3).Bits();
        var (shared, gate) = (Typical.Snapshots().Offline(), new Barrier(2));
        var together = await Task.WhenAll(Enumerable.Range(0, 2).Select(n => Task.Factory.StartNew(() =>
        {
            gate.SignalAndWait();
            return Follow(shared, n);
        }, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default)));
        Assert.All([0, 1], n => Assert.Equal(Follow(Typical.Snapshots().Offline(), n), together[n]));
        Assert.Same(shared.Nodes, shared.Unfold().First().Nodes);
    }

    private static void SameWithAxesSwapped(ProblemCase recipe)
    {
        var problem = recipe.ToProblem();
        var other = recipe.Pick(0, 1, recipe.Dimension - 1);
        SameSteps(recipe, problem, problem.Turned(other), Similar.Swapped(recipe.Blocks, other), 1);
    }

    private static void SameBits(ProblemCase recipe)
    {
        long[] Bits(int threads, long cache)
        {
            var space = recipe.Snapshots(new() { Threads = threads, CacheBytes = cache });
            var basis = space.Auxiliary().Localize(recipe.Pick(0, Localization.Default, Localization.Truncated(1)));
            var last = basis.Unfold(Marking.Bulk(0.2), Enrichment.Residual((step, _) => step.Iteration % 2 == 0 ? 1 : 0)).Take(4)
                .Last();
            return [.. last.Bits(), .. space.SolveDirectly().Pressure.Values.Select(BitConverter.DoubleToInt64Bits)];
        }
        var expected = Bits(1, long.MaxValue);
        Assert.True(expected.AsSpan().SequenceEqual(Bits(2, 0)));
        Assert.True(expected.AsSpan().SequenceEqual(Bits(5, 300_000)));
    }

    private static void SameSteps(ProblemCase recipe, Problem first, Problem second, GridIndex blocks, double energyRatio)
    {
        Step Second(Problem problem, GridIndex counts) =>
            problem.Snapshots(recipe.Counts(counts)).Offline().Unfold().Take(2).Last();
        var (expected, actual) = (Second(first, recipe.Blocks), Second(second, blocks));
        Assert.Equal(expected.Auxiliary.Dofs, actual.Auxiliary.Dofs);
        // Eigenvalues are iterated to 1e-10, which leaves 1e-5 in the modes and in all that is built on them.
        var tolerance = 1e-3 * expected.EstimatedError + recipe.RoundOff;
        Near(expected.EstimatedError, actual.EstimatedError, tolerance);
        Near(expected.Energy, actual.Energy / energyRatio, tolerance * expected.Energy);
    }
}
