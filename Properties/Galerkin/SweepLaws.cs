using CemFunctional.Laws;
using MathNet.Numerics.LinearAlgebra;
using static CemFunctional.Properties.Checks;

namespace CemFunctional.Properties;

public class SweepLaws
{
    // Up to 200 unknowns the multigrid has one level, and solves directly.
    private const int SeveralLevels = 1500;

    private static readonly int[] Seeds = [1, 2, 3];

    [Law(cases: 80)]
    public Property The_sweep_is_symmetric_and_positive_and_never_overshoots() => ForAll(IsSymmetricAndPositive);

    // One block has four unknowns with very uneven shares, which the search for modes exhausts.
    [Fact]
    public void A_sweep_is_deflated_where_a_block_has_no_further_mode()
    {
        var fine = new ProblemCase(new(7, 9), new(4, 5), 418190)
        {
            Contrast = 130000,
            Inactive = 0.5,
            WellPairs = 1,
            Boundary = Boundary.Closed,
        }.Snapshots();
        var outcome = fine.Glued().Unfold(Enrichment.Sweep).Run();
        Assert.Equal(StopReason.Converged, outcome.Reason);
        AtMost(outcome.Solution.EnergyError(fine.SolveDirectly()), 1e-4);
    }

    [Fact]
    public void Every_strategy_keeps_its_laws_on_the_two_point_scheme() => Assert.All(
        [Enrichment.Sweep, Enrichment.Residual(1), Enrichment.LocalSolution, Alternating], enrichment => Assert.Equal(
            25, StrategyLaws.Check(enrichment: enrichment, problems: Checks.Generated(maxCells: 250).On(Scheme.TwoPoint))));

    [Fact]
    public void Sweeps_keep_the_strategy_laws() =>
        Assert.Equal(25, StrategyLaws.Check(enrichment: Enrichment.Sweep, problems: Checks.Generated(maxCells: 250)));

    [Fact]
    public void Sweeps_keep_the_strategy_laws_without_an_offline_space() =>
        Assert.All([Enrichment.Sweep, Alternating], enrichment => Assert.Equal(25,
            Law.IsSound(new(null, enrichment) { Modes = Modes.None }).Check(problems: Checks.Generated(maxCells: 250)).Cases));

    [Fact]
    public void Sweeps_that_alternate_with_the_papers_rule_keep_the_strategy_laws() =>
        Assert.Equal(25, StrategyLaws.Check(Marking.Bulk(0.3), Alternating, problems: Checks.Generated(maxCells: 250)));

    [Law(cases: 80)]
    public Property The_error_never_grows_and_the_run_proves_its_tolerance() => ForAll(recipe =>
    {
        var fine = recipe.Snapshots();
        var reference = fine.SolveDirectly();
        var errors = new List<double>();
        var outcome = fine.ToSweep(recipe).Unfold(Enrichment.Sweep)
            .Run(new() { Iterations = 100, Patience = 25 }, step => errors.Add(step.Solution.EnergyError(reference)));
        Assert.Equal(StopReason.Converged, outcome.Reason);
        AtMost(outcome.Last.ErrorBound, 1e-4);
        Assert.All(errors.Zip(errors.Skip(1)), pair => AtMost(pair.Item2, pair.Item1 + recipe.RoundOff));
    }, SeveralLevels);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Two_functions_do_what_all_the_sweeps_would(bool isDeflated)
    {
        var start = TypicalSpace(isDeflated).Start();
        var keepingAll = Enrichment.From((step, _) => [step.Space.Sweep(step.Solution.Residual)]);
        var all = start.Unfold(Marking.Largest(1), keepingAll).ElementAt(6);
        var conjugate = start.Unfold(Enrichment.Sweep).ElementAt(6);
        Assert.Equal((start.Dofs + 6, start.Dofs + 2), (all.Dofs, conjugate.Dofs));
        AtMost(conjugate.Solution.Distance(all.Solution), 1e-4 * all.Solution.Distance(start.Snapshots.SolveDirectly()));
        AtMost(conjugate.Space.Solve().Distance(conjugate.Solution), 1e-9 * conjugate.Energy);
    }

    [Law(cases: 50)]
    public Property The_glued_functions_are_continuous_and_give_the_same_solution_when_written_out() => ForAll(recipe =>
    {
        var space = recipe.Snapshots().Glued();
        var (compact, written) = (space.Solve(), space.WithFunctions([0 * space.Lift]));
        AtMost(written.Solve().Distance(compact), Math.Sqrt(recipe.RoundOff) * (compact.Energy + 1));
        if (recipe.Inactive > 0 || !space.Snapshots.Problem.PressureSides.IsEmpty || recipe.Scheme == Scheme.TwoPoint)
            return;
        // Without pressure sides, a function has face terms only if it jumps.
        var sum = space.Functions.Aggregate((a, b) => 0.7 * a + b);
        var volume = space.Snapshots.Integrate(sum, sum, block => block.Matrix);
        Near(volume, space.Snapshots.EnergyProduct(sum, sum), recipe.RoundOff * (volume + 1));
    });

    [Law(cases: 50)]
    public Property Flows_balance_the_sources_at_every_sweep() => ForAll(recipe =>
    {
        var fine = recipe.Snapshots();
        var reference = fine.SolveDirectly();
        var sides = fine.Problem.OpenSides;
        var scale = 1 + recipe.Density + recipe.Reaction + recipe.Leakance + sides.Sum(side => Math.Abs(reference.Flow(side)))
            + recipe.Contrast * recipe.Anisotropy;
        foreach (var step in fine.ToSweep(recipe).Unfold(Enrichment.Sweep).Take(4))
            Near(0, step.Solution.Balance().LeftOver, 1e-11 * scale);
    }, SeveralLevels);

    [Law(cases: 30)]
    public Property Under_a_drop_the_flow_errs_by_the_square_of_the_error() => ForAll(recipe =>
    {
        var fine = (recipe.Plain() with { Boundary = Boundary.Drop(Axis.X), WellPairs = 0, Density = 0 }).Snapshots();
        var reference = fine.SolveDirectly();
        var roundOff = recipe.RoundOff * recipe.Contrast * recipe.Anisotropy;
        foreach (var solution in fine.Unfold(Enrichment.Sweep).Take(6).Select(step => step.Solution))
            Near(reference.Flow(Side.XMax), solution.Flow(Side.XMax), Math.Pow(solution.Distance(reference), 2) + roundOff);
    }, SeveralLevels, maxContrast: 1e3);

    [Law(cases: 40)]
    public Property Every_coupled_mode_well_below_the_threshold_is_found() => ForAll(recipe =>
    {
        var fine = (recipe with { Inactive = 0, Boundary = Boundary.AllAround() }).Snapshots();
        var auxiliary = fine.Auxiliary(Modes.Coupled(0.2));
        foreach (var block in fine.Coarse.Blocks)
        {
            var exact = CoupledEigenvalues(fine.Form.Gluing[block]);
            var found = auxiliary.Eigenvalues(block);
            int Below(double threshold) =>
                Math.Max(Math.Sign(fine.Form[block].Parts.Count), exact.Count(value => value < threshold));
            Assert.InRange(found.Length, Below(0.05), Below(0.21));
        }
    }, maxContrast: 1e6);

    [Theory]
    [InlineData(2, 96, 8, false)]
    [InlineData(3, 18, 3, false)]
    [InlineData(2, 96, 8, true)]
    [InlineData(3, 18, 3, true)]
    public void Deflated_steps_level_off_as_the_contrast_grows(int dimension, int cells, int blocks, bool isTwoPoint)
    {
        int Steps(double contrast) => StepsOn(dimension, cells, blocks, contrast, isTwoPoint ? Scheme.TwoPoint : null);
        int[] steps = [.. new[] { 1e4, 1e7, 1e10 }.Select(Steps)];
        Assert.All(steps, count => Assert.InRange(count, 3, steps[0] + 3));
    }

    [Theory]
    [InlineData(2, 12, 5, 20)]
    [InlineData(3, 5, 3, 6)]
    public void Deflated_steps_level_off_as_the_blocks_grow_in_number(int dimension, int side, int few, int many) =>
        Assert.InRange(StepsOn(dimension, side * many, many, 1e6), 3, StepsOn(dimension, side * few, few, 1e6) + 3);

    [Law(cases: 20)]
    public Property Threads_change_no_bit() => ForAll(SameBits, SeveralLevels);

    [Theory]
    [InlineData(150, 140, 0, 25, 24, 0)]
    [InlineData(16, 15, 14, 8, 5, 4)]
    [InlineData(230, 110, 0, 2, 1, 0)]
    public void Threads_change_no_bit_on_many_thin_or_large_blocks(int x, int y, int z, int blocksX, int blocksY, int blocksZ) =>
        SameBits(Typical with { Cells = new(x, y, z), Blocks = new(blocksX, blocksY, blocksZ) });

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Loads_side_by_side_give_what_each_does_alone(bool isDeflated)
    {
        var space = TypicalSpace(isDeflated);
        Source[] sources = [Source.None, Source.Constant(100), Source.Well(new(3, 4), -7e3), Source.Constant(-1e6)];
        var stopping = new Stopping { Tolerance = 1e-6 };
        var together =
            Running.SideBySide([.. sources.Select(source => space.WithSource(source).Unfold(Enrichment.Sweep))], stopping);
        foreach (var (source, outcome) in sources.Zip(together))
        {
            var alone = space.WithSource(source).Unfold(Enrichment.Sweep).Run(stopping);
            Assert.Equal((StopReason.Converged, alone.Last.Iteration), (outcome.Reason, outcome.Last.Iteration));
            AtMost(outcome.Solution.Distance(alone.Solution), 1e-10 * alone.Last.Energy);
        }
    }

    [Law(cases: 40)]
    public Property Sweeps_side_by_side_give_what_each_does_alone_on_any_problem() => ForAll(SameInLanes, SeveralLevels);

    [Fact]
    public void Sweeps_side_by_side_give_what_each_does_alone_on_a_large_grid() =>
        SameInLanes(Typical with { Cells = new(200, 100), Blocks = new(2, 1) });

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_swept_space_serves_another_source_and_sweeps_on(bool isDeflated)
    {
        var swept = TypicalSpace(isDeflated).Unfold(Enrichment.Sweep).ElementAt(3).Space.WithSource(Source.Constant(500));
        var last = swept.Unfold(Enrichment.Sweep).Run().Last;
        AtMost(last.Solution.EnergyError(swept.Snapshots.SolveDirectly()), 1e-4);
        AtMost(last.Space.Solve().Distance(last.Solution), 1e-9 * last.Energy);
    }

    [Fact]
    public void A_long_run_lets_go_of_its_earlier_fields()
    {
        var (early, last) = ThirdAndTenth();
        GC.Collect();
        Assert.DoesNotContain(early, field => field.IsAlive);
        Assert.Equal(10, last.Iteration);
    }

    [Fact]
    public void A_sweep_refuses_a_marking_and_coupled_modes_a_threshold_out_of_range()
    {
        var start = Typical.Snapshots().Empty().Start();
        Refused("marking", "Leave the marking out", () => start.Next(Marking.Bulk(0.3), Enrichment.Sweep));
        Refused("mode-threshold", "between 0 and 1", () => Modes.Coupled(1));
    }

    internal static Enrichment Alternating { get; } =
        Enrichment.ByStep(step => step.Iteration % 3 == 1 ? Enrichment.Residual() : Enrichment.Sweep);

    private static GalerkinSpace TypicalSpace(bool isDeflated) =>
        isDeflated ? Typical.Snapshots().Glued() : Typical.Snapshots().Empty();

    private static void IsSymmetricAndPositive(ProblemCase recipe)
    {
        var space = recipe.Snapshots().Empty();
        var fine = space.Snapshots;
        var (v, w) = (fine.Noise(1), fine.Noise(2));
        var (first, second) = (fine.Apply(v), fine.Apply(w));
        var size = fine.EnergyNorm(v) * fine.EnergyNorm(w);
        Near(first.Dot(space.Sweep(second)), second.Dot(space.Sweep(first)), recipe.RoundOff * size);
        var energy = fine.EnergyProduct(v, v);
        Assert.InRange(first.Dot(space.Sweep(first)), 1e-3 * energy, 1.01 * energy);
    }

    private static void SameInLanes(ProblemCase recipe)
    {
        var space = recipe.Snapshots().Empty();
        var fine = space.Snapshots;
        Field[] loads = [.. Enumerable.Range(0, 13).Select(seed => fine.Apply(fine.Noise(seed)))];
        foreach (var (n, sweep) in fine.SweptTogether(loads).Index())
            AtMost(fine.EnergyNorm(sweep - space.Sweep(loads[n])), recipe.RoundOff * fine.EnergyNorm(fine.Noise(n)));
    }

    private static (WeakReference[] Early, Step Last) ThirdAndTenth()
    {
        var third = Typical.Snapshots().Unfold(Enrichment.Sweep).ElementAt(3);
        return ([new(third.Solution.Residual), new(third.Space.OnlineFunctions[^1])],
            third.Unfold(Enrichment.Sweep).ElementAt(7));
    }

    // The most over three media, each with inactive cells, and one of them a closed box.
    private static int StepsOn(int dimension, int cells, int blocks, double contrast, Scheme scheme = null) => Seeds.Max(seed =>
    {
        GridIndex Cube(int side) => new(side, side, dimension == 3 ? side : 0);
        var recipe = new ProblemCase(Cube(cells), Cube(blocks), seed)
        {
            Contrast = contrast,
            Inactive = 0.05,
            WellPairs = 2,
            Scheme = scheme ?? Scheme.Dg(),
            Boundary = seed == 1 ? Boundary.Closed : Boundary.Drop(Axis.X),
        };
        var outcome = recipe.Snapshots().Glued().Unfold(Enrichment.Sweep).Run(new() { JudgesReadings = false });
        Assert.Equal(StopReason.Converged, outcome.Reason);
        return outcome.Last.Iteration;
    });

    private static void SameBits(ProblemCase recipe)
    {
        (Field, double, double) Last(int threads)
        {
            var last = recipe.Snapshots(new() { Threads = threads }).ToSweep(recipe).Unfold(Enrichment.Sweep).Take(6).Last();
            return (last.Solution.Pressure, last.EstimatedError, last.ErrorBound);
        }
        Assert.Equal(Last(1), Last(2));
        Assert.Equal(Last(1), Last(5));
    }

    private static double[] CoupledEigenvalues(GluedBlock block)
    {
        Matrix<double> Dense(Numerics.Stencil stencil) => Matrix<double>.Build.DenseOfColumnArrays(
            Matrix<double>.Build.DenseIdentity(block.Count).ToColumnArrays().Select(column => stencil.Apply(column)));
        var shares = Matrix<double>.Build.DenseOfDiagonalArray([.. block.Shares]);
        var free = Dense(block.Neumann);
        var both = free + shares * Dense(block.Held(new())) * shares;

        // A held cell is no unknown. It gets an eigenvalue far above every threshold.
        var held = Matrix<double>.Build.DenseOfDiagonalVector(both.Diagonal().Map(entry => entry == 0 ? 1.0 : 0, Zeros.Include));
        var inverse = (both + held).Cholesky().Factor.Inverse();
        var ratios = (inverse * (free + 0.9 * held) * inverse.Transpose()).Evd(Symmetricity.Symmetric).EigenValues;
        return [.. ratios.Select(ratio => ratio.Real / (1 - ratio.Real))];
    }
}
