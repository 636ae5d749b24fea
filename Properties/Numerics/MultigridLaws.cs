using System.Runtime.CompilerServices;
using CemFunctional.Laws;
using CemFunctional.Numerics;
using MathNet.Numerics.LinearAlgebra;
using static CemFunctional.Properties.Checks;

namespace CemFunctional.Properties;

public class MultigridLaws
{
    private static readonly Boundary Drop = Boundary.Drop(Axis.X);

    // Networks of several tiles: a 3D dg one with inactive cells, and a closed one whose links and hub join all tiles.
    private static readonly HardCase[] Tiled =
    [
        new(new(new(24, 23, 22), new(2, 1, 2), 1) { Contrast = 1e4, Inactive = 0.1, Boundary = Boundary.Drop(Axis.Y) }),
        new(TwoPoint(new(120, 110), seed: 2) with { Contrast = 1e4 }) { Links = 300, Hubs = 1, LinkStrength = 1e-3 },
    ];

    [Law(cases: 25)]
    public Property The_flow_has_the_divergence_asked_of_it_and_the_energy_that_it_claims() =>
        HardCase.ForAll(hard => CheckFlow(hard, hard.Snapshots().Form.Fine));

    [Law(cases: 20)]
    public Property The_cycle_is_symmetric_and_positive_on_random_loads() =>
        HardCase.ForAll(hard => CheckSymmetry(hard, hard.Snapshots().Form.Fine));

    [Law(cases: 3)]
    public Property The_cycles_matrix_is_symmetric_and_positive_definite() => HardCase.ForAll(hard =>
    {
        var fine = hard.Snapshots().Form.Fine;
        var units = Matrix<double>.Build.DenseIdentity(fine.Nodes.Count).ToColumnArrays();
        var cycle = Matrix<double>.Build.DenseOfColumnArrays(fine.Multigrid.Cycles(units));
        var roots = cycle.Diagonal().PointwiseSqrt();
        var scaled = cycle.MapIndexed((row, column, value) => value / (roots[row] * roots[column]));
        AtMost((scaled - scaled.Transpose()).Enumerate().Max(), hard.Recipe.RoundOff);
        Assert.True(scaled.Cholesky().Factor.Diagonal().ForAll(pivot => pivot > 0));
    }, maxCells: 700, maxContrast: 1e6, maxAnisotropy: 100);

    [Law(cases: 10)]
    public Property Scaling_the_permeability_changes_no_step_count() => HardCase.ForAll(hard =>
    {
        var steps = Steps(hard);
        Assert.Equal(steps, Steps(hard with { Scale = 1e-20 }));
        Assert.Equal(steps, Steps(hard with { Scale = 1e20 }));
    });

    [Law(cases: 15)]
    public Property Few_steps_give_a_proof_at_any_contrast() => HardCase.ForAll(CheckSteps);

    // The first guess errs by 2e6 times the solution's energy, and half of the 60 steps go to that.
    [Fact]
    public void Few_steps_give_a_proof_after_a_first_guess_that_is_far_off() => CheckSteps(new(
        new(new(3, 3, 5), new(3, 3, 2), 571709)
        {
            Contrast = 1e10,
            Anisotropy = 1e6,
            Unevenness = 2,
            Density = 0,
            Leakance = 100,
            Boundary = Boundary.Closed.With(Side.XMin, 1).With(Side.YMax, 1),
        }));

    [Law(cases: 6)]
    public Property Steps_do_not_grow_with_the_contrast() => ForAll(recipe =>
    {
        var cells = recipe.Dimension == 2 ? new GridIndex(36, 36) : new(10, 10, 10);
        var even = new ProblemCase(cells, HardCase.OneBlock(recipe), recipe.Seed) { Scheme = recipe.Scheme, Boundary = Drop };
        var steps = StepsToGainFourDigits(even.Snapshots());
        AtMost(StepsToGainFourDigits((even with { Contrast = recipe.Pick(0, 1e4, 1e7, 1e10, 1e10) }).Snapshots()), 2 * steps);
    });

    // Without coarse levels, cells a quarter as wide would take four times the steps.
    [Law(cases: 4)]
    public Property Steps_do_not_grow_with_the_grid() => ForAll(recipe =>
    {
        var cells = recipe.Dimension == 2 ? new GridIndex(6, 6) : new(3, 3, 2);
        var rock = (recipe with { Cells = cells, Inactive = 0, Anisotropy = 1, Unevenness = 1 }).ToProblem().Medium;
        int StepsAt(int ways) => StepsToGainFourDigits(new Problem(rock.Refine(ways), Drop, Source.None)
            .Snapshots(recipe.Scheme, recipe.Counts(HardCase.OneBlock(recipe))));
        AtMost(StepsAt(recipe.Dimension == 2 ? 20 : 10), 1.5 * StepsAt(5) + 1);
    }, maxContrast: 1e10);

    [Law(cases: 10)]
    public Property Loads_side_by_side_give_what_each_gives_alone() =>
        HardCase.ForAll(hard => CheckLanes(hard, hard.Snapshots().Form.Fine));

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Flow_cycle_and_lanes_keep_their_laws_on_several_tiles_and_threads_change_no_bit(int number)
    {
        var hard = Tiled[number];
        var serial = hard.Snapshots();
        Assert.True(serial.Form.Fine.Laplacian.Network.Tiles.Length > 1);
        CheckFlow(hard, serial.Form.Fine);
        CheckSymmetry(hard, serial.Form.Fine);
        CheckLanes(hard, serial.Form.Fine);
        static long[] Bits(SnapshotSpace space)
        {
            var fine = space.Form.Fine;
            var last = space.Unfold(Enrichment.Sweep).Take(4).Last();
            var loads = Loads(fine, count: 5, seed: 1);
            double[] figures =
            [
                .. last.Solution.Values, .. last.Solution.ResidualValues, last.Energy, last.EstimatedError,
                .. fine.Multigrid.DualNormBounds([last.Solution.ResidualValues]),
                .. fine.Multigrid.Cycles(loads).SelectMany(x => x), .. fine.Multigrid.DualNormBounds(loads),
            ];
            return Array.ConvertAll(figures, BitConverter.DoubleToInt64Bits);
        }

        Assert.True(Bits(serial).AsSpan().SequenceEqual(Bits(hard.Snapshots(threads: 3))));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(5)]
    public void A_network_with_hubs_coarsens_by_stars(int hubs)
    {
        var hard = new HardCase(TwoPoint(new(40, 40), seed: 3)) { Hubs = hubs, LinkStrength = 1e3 };
        var fine = hard.Snapshots().Form.Fine;
        var levels = Levels(fine).ToList();
        Assert.Contains(levels, level => level.Aggregates?.Centres is not null);
        AtMost(levels.Sum(level => level.Count), 2 * levels[0].Count);
        AtMost(Steps(hard), 20);
        CheckFlow(hard, fine);
        CheckSymmetry(hard, fine);
    }

    // A lone hub is pinned and left out, so that its neighbours have only their weak edges to join by.
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void The_bound_stays_close_however_strong_a_hub_is(int hubs)
    {
        var space = new HardCase(TwoPoint(new(30, 30), seed: 4)) { Hubs = hubs, LinkStrength = 1e6 }.Snapshots();
        var fine = space.Form.Fine;
        var error = fine.Layout.ToVector(space.Noise(1));
        AtMost(fine.Multigrid.DualNormBounds([fine.Apply(error)])[0], 4.4 * Math.Sqrt(fine.SquaredEnergy(error)));
    }

    private static ProblemCase TwoPoint(GridIndex cells, int seed) =>
        new(cells, new(1, 1), seed) { Scheme = Scheme.TwoPoint, Boundary = Boundary.Closed, WellPairs = 2 };

    private static IEnumerable<Level> Levels(FineSystem fine)
    {
        for (var level = fine.Multigrid.Finest; level is not null; level = level.Coarser)
            yield return level;
    }

    // To a proven 1e-4.
    // 58 is the most that the method's specification gives for four digits on small random problems. Only the rate is free of
    // the contrast: a first guess can have √contrast times the solution's energy, and those digits must go at that rate too.
    private static void CheckSteps(HardCase hard)
    {
        const double MostSteps = 58;
        var steps = hard.Snapshots().Unfold(Enrichment.Sweep).Take(200);
        var proven = steps.First(step => step.ErrorBound <= 1e-4);
        var near = proven.History.First(step => step.Energy <= 2 * proven.Energy).Iteration;
        AtMost(proven.Iteration - near, MostSteps);
        if (near > 0)
            AtMost(near, MostSteps / 4 * Math.Log10(proven.History[0].Energy / proven.Energy));
    }

    private static int Steps(HardCase hard) =>
        hard.Snapshots().Unfold(Enrichment.Sweep).Take(200).First(step => step.ErrorBound <= 1e-4).Iteration;

    // A source drives the flow, so that the start is zero. Under a drop, the start can be the solution itself.
    private static int StepsToGainFourDigits(SnapshotSpace underDrop)
    {
        var grounded = underDrop.Problem.PressureSides.Aggregate(Boundary.Closed, (boundary, side) => boundary.With(side, 0));
        var space = underDrop.WithBoundary(grounded).WithSource(Source.Constant(1));
        double Bound(Step step) => space.Form.Fine.Multigrid.DualNormBounds([step.Solution.ResidualValues])[0];
        var steps = space.Unfold(Enrichment.Sweep).Take(200);
        var goal = 1e-4 * Bound(steps.First());
        return steps.First(step => Bound(step) <= goal).Iteration;
    }

    // By turns noise, which the tightest rock answers most, and the load of noise, which the most permeable does.
    private static double[][] Loads(FineSystem fine, int count, int seed) =>
    [
        .. RandomMatrix(fine.Nodes.Count, count, seed).ToColumnArrays()
            .Select((noise, n) => n % 2 == 0 ? noise : fine.Apply(noise)),
    ];

    private static void CheckFlow(HardCase hard, FineSystem fine)
    {
        var level = fine.Multigrid.Finest;
        foreach (var load in Loads(fine, count: 2, hard.Recipe.Seed))
        {
            double[] unbalanced = [.. load, 0];
            using var flow = new Flow<Scalar>(level, new(unbalanced));
            var (divergence, traffic) = (new double[load.Length], Array.ConvertAll(load, Math.Abs));
            var energy = 0.0;
            void Leave(int node, double weight, Scalar drop, double shareOfEnergy)
            {
                divergence[node] += weight * Value(drop);
                traffic[node] += weight * Math.Abs(Value(drop));
                energy += shareOfEnergy * weight * Value(drop) * Value(drop);
            }

            level.Laplacian.Network.ForEachEdge((node, other, weight) =>
            {
                Assert.Equal(Value(flow.Drop(node, other)), -Value(flow.Drop(other, node)));
                Leave(node, weight, flow.Drop(node, other), 0.5);
                Leave(other, weight, flow.Drop(other, node), 0.5);
            });
            for (var node = 0; node < load.Length; node++)
            {
                Leave(node, level.Ground[node], flow.DropToGround(node), 1);
                Near(load[node] - unbalanced[node], divergence[node], 1e-13 * traffic[node]);
            }
            Near(energy, Value(flow.Energy), 1e-12 * energy);

            // The last level's drops are differences of potentials, which lose as many digits as the weights have decades.
            var roundOff = hard.Recipe.RoundOff * Math.Max(hard.LinkStrength, 1 / hard.LinkStrength);
            AtMost(unbalanced.Sum(Math.Abs), roundOff * load.Sum(Math.Abs));
        }
    }

    private static void CheckSymmetry(HardCase hard, FineSystem fine)
    {
        var loads = Loads(fine, count: 3, hard.Recipe.Seed);
        var images = fine.Multigrid.Cycles(loads);
        var roundOff = Math.Min(1e-6, hard.Recipe.RoundOff);
        double Product(int i, int j) => fine.Nodes.Dot(loads[i], images[j]);
        for (var i = 0; i < loads.Length; i++)
        {
            Assert.True(Product(i, i) > 0 || Vectors.AreZero(loads[i]));
            for (var j = 0; j < i; j++)
                Near(Product(i, j), Product(j, i), roundOff * Math.Sqrt(Product(i, i) * Product(j, j)));
        }
    }

    private static void CheckLanes(HardCase hard, FineSystem fine)
    {
        var multigrid = fine.Multigrid;
        var loads = Loads(fine, hard.Recipe.Pick(0, 4, 7, 8, 13), hard.Recipe.Seed);
        var (cycles, bounds) = (multigrid.Cycles(loads), multigrid.DualNormBounds(loads));
        foreach (var (n, load) in loads.Index())
        {
            Assert.True(multigrid.Cycles([load])[0].AsSpan().SequenceEqual(cycles[n]), $"Load {n} has another cycle alone.");
            Near(multigrid.DualNormBounds([load])[0], bounds[n], 1e-12 * bounds[n]);
        }
    }

    private static double Value(Scalar scalar) => Unsafe.BitCast<Scalar, double>(scalar);
}
