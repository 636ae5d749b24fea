using CemFunctional.Laws;
using FsCheck;
using MathNet.Numerics.LinearAlgebra;
using Xunit.Abstractions;
using static System.FormattableString;
using static CemFunctional.Properties.Checks;

namespace CemFunctional.Properties;

/// <summary>Each scheme's network L, and the bound that rests on A ≥ c·L.</summary>
public class NetworkLaws(ITestOutputHelper output)
{
    [Law(cases: 15)]
    public Property The_whole_grids_form_equals_the_block_form() => HardCase.ForAll(hard =>
    {
        var space = hard.Snapshots();
        var fine = space.Form.Fine;
        var v = fine.Layout.ToVector(space.Noise(hard.Recipe.Seed));
        var matrix = space.ToMatrix();
        var x = fine.Layout.ToField(v).ToVector();
        var image = fine.Layout.ToField(fine.Apply(v)).ToVector();

        // Each row to a few roundings of its own entries, so that a slip in the tightest rock shows.
        AtMost(((matrix * x - image).PointwiseAbs() - 1e-12 * matrix.RowAbsoluteSums()).Maximum(), 0);
        var energy = x * (matrix * x);
        Near(energy, fine.SquaredEnergy(v), 1e-12 * energy);
        Near(energy, Math.Pow(new PreciseSystem(space).Norm(v), 2), 1e-12 * energy);
    }, maxCells: 400);

    [Law(cases: 12)]
    public Property The_eigenvalues_of_A_over_L_lie_between_c_and_2_less_c() =>
        HardCase.ForAll(CheckEigenvalues, maxCells: 90, maxContrast: 1e4, maxAnisotropy: 100);

    // Here A = L, with a condition of 3e10. Doubles put an eigenvalue 3e-6 from 1, and 32 digits do not.
    [Fact]
    public void Strong_links_on_a_weak_ground_move_the_eigenvalues_of_A_over_L_by_round_off_alone()
    {
        var recipe = new ProblemCase(new(7, 5), new(1, 1), 955741)
        {
            Contrast = 1e4,
            Anisotropy = 100,
            Unevenness = 4,
            Inactive = 0.3,
            Density = 0,
            FixedCells = 1,
            Scheme = Scheme.TwoPoint,
            Boundary = Boundary.Closed,
        };
        var hard = new HardCase(recipe) { Links = 3, LinkStrength = 1000 };
        CheckEigenvalues(hard);
        var space = hard.Snapshots();
        Assert.True(new PreciseSystem(space)
            .Exceeds(1 - 1e-9, space.Form.Fine.Laplacian.Network, space.Form.Fine.Terms.Ground()));
    }

    [Law(cases: 20)]
    public Property A_is_at_least_c_times_L_at_any_contrast() => HardCase.ForAll(hard =>
    {
        var space = hard.Snapshots();
        var fine = space.Form.Fine;
        var precise = new PreciseSystem(space);
        Assert.True(precise.Exceeds((1 - 1e-9) * fine.Coercivity, fine.Laplacian.Network, fine.Terms.Ground()));

        // Nor is L far too small.
        Assert.False(fine.Laplacian.Network.Size > fine.Nodes.Count
            && precise.Exceeds(2, fine.Laplacian.Network, fine.Terms.Ground()));
    }, maxCells: 400);

    [Law(cases: 10)]
    public Property The_precise_solution_is_the_direct_one_at_low_contrast() => HardCase.ForAll(hard =>
    {
        var space = hard.Snapshots();
        if (IsStill(space))
            return;
        var (precise, direct) = (new PreciseSystem(space), space.SolveDirectly());
        AtMost(precise.Error(direct), 1e-8);
        Near(direct.Energy, precise.Energy, 1e-8 * direct.Energy);
    }, maxCells: 200, maxContrast: 100, maxAnisotropy: 10);

    // LAW_EFFORT=800 makes this 20,000 problems, and the test's output gives the range of bound over error.
    [Fact]
    public void The_bound_is_never_below_the_true_error()
    {
        var ratios = new List<(string Kind, double Ratio, HardCase Case)>();
        var law = HardCase.ForAll(hard =>
        {
            var space = hard.Snapshots();
            if (IsStill(space))
                return;
            var precise = new PreciseSystem(space);
            var fine = space.Form.Fine;

            // The ratio says little near round-off, and for a large error, as the bound divides by E − η.
            var floor = 1e-11 * fine.DiagonalNorm(fine.Regions.Centre(precise.Pressure)) / precise.Energy;
            void Check(string kind, double error, double bound)
            {
                AtMost(error, bound);
                if (error > floor && error < 2e-3)
                    ratios.Add(($"{space.Scheme}, {kind}", bound / error, hard));
            }

            var steps = space.Unfold(Enrichment.Sweep).Take(40).ToList();
            foreach (var step in steps.Where(step => step.Iteration % 4 == hard.Recipe.Seed % 4).Append(steps[^1]).Distinct())
                Check("iterates", precise.Error(step.Solution), step.ErrorBound);
            foreach (var pressure in WrongPressures(space, precise, hard.Recipe))
                Check("other fields", precise.Error(pressure), steps[0].Space.ErrorBound(fine.Layout.ToField(pressure)));
        }, maxCells: 700);
        law.Check(Law.Seeded(25 * LawAttribute.Effort, seed: 1));
        var kinds = ratios.OrderBy(each => each.Ratio).GroupBy(each => each.Kind).OrderBy(kind => kind.Key).ToList();
        Assert.Equal(4, kinds.Count);
        foreach (var kind in kinds)
        {
            double Quantile(double share) => kind.ElementAt((int)(share * (kind.Count() - 1))).Ratio;
            output.WriteLine(Invariant($"{kind.Key}: {kind.Count()} ratios from {Quantile(0):F3} to {Quantile(1):F1}, ")
                + Invariant($"median {Quantile(0.5):F2}, 99% {Quantile(0.99):F1}. The largest is of {kind.Last().Case}"));

            // A bound that is always infinite would keep the law too.
            AtMost(Quantile(0.5), kind.Key.StartsWith("dg", StringComparison.Ordinal) ? 15 : 4.4);
        }
    }

    // Two sides disagree at a corner, which drives fluxes of 1e8 through the penalties of nodes where κ is 1.
    [Fact]
    public void The_bound_holds_at_the_round_off_floor_where_penalties_cancel()
    {
        var sides = Boundary.AllAround(0).With(Side.XMax, -0.5);
        var recipe = new ProblemCase(new(12, 8, 0), new(12, 1, 0), 498985) { Contrast = 1e10, Inactive = 0.1, Boundary = sides };
        var space = new HardCase(recipe with { Anisotropy = 1, Unevenness = 1, WellPairs = 0, Density = 0 }).Snapshots();
        var precise = new PreciseSystem(space);
        var steps = space.Unfold(Enrichment.Sweep).Take(45).ToList();
        steps.ForEach(step => AtMost(precise.Error(step.Solution), step.ErrorBound));
        AtMost(steps.Min(step => step.ErrorBound), 1e-12);
    }

    private static void CheckEigenvalues(HardCase hard)
    {
        var space = hard.Snapshots();
        var fine = space.Form.Fine;
        var count = fine.Nodes.Count;
        double[] Unit(int node) => [.. Enumerable.Range(0, count).Select(other => other == node ? 1.0 : 0)];
        var a = Matrix<double>.Build.DenseOfColumnArrays(Enumerable.Range(0, count).Select(node => fine.Apply(Unit(node))));
        var l = Matrix<double>.Build.DenseOfDiagonalArray(fine.Multigrid.Finest.Ground);

        // A gets the pins of the sealed regions too.
        a += l - Matrix<double>.Build.DenseOfDiagonalArray(fine.Terms.Ground());
        fine.Laplacian.Network.ForEachEdge((node, other, weight) =>
        {
            (l[node, node], l[other, other]) = (l[node, node] + weight, l[other, other] + weight);
            (l[node, other], l[other, node]) = (l[node, other] - weight, l[other, node] - weight);
        });
        var inverse = l.Cholesky().Factor.Inverse();
        var eigenvalues = (inverse * a).TransposeAndMultiply(inverse).Evd(Symmetricity.Symmetric).EigenValues.Real();

        // Each rounding changes a dense matrix by about ε·D, where D is L's diagonal, and so an eigenvalue by ε·trace(D·L⁻¹).
        var roundOff = 4e-15 * (inverse.PointwisePower(2).ColumnSums() * l.Diagonal());
        AtMost(fine.Coercivity, eigenvalues.Minimum() + roundOff);
        AtMost(eigenvalues.Maximum(), 2 - fine.Coercivity + roundOff);
    }

    // Nothing flows, so there is no relative error.
    private static bool IsStill(SnapshotSpace space) => !space.HasSource && space.Offset.AreEven;

    // The solution with errors that are rough, smooth, at one node, and of the low energy that a smoother cannot see.
    private static IEnumerable<double[]> WrongPressures(SnapshotSpace space, PreciseSystem precise, ProblemCase recipe)
    {
        var fine = space.Form.Fine;
        var noise = fine.Layout.ToVector(space.Noise(recipe.Seed));
        var smooth = fine.Layout.ToVector(space.Interpolate(point => Math.Sin(3 * point.X + point.Y - point.Z)));
        double[] spike = [.. noise.Select((_, node) => node == recipe.Seed % noise.Length ? 1.0 : 0)];
        var slow = fine.Regions.Centre(fine.Multigrid.Cycles([noise])[0]);
        foreach (var (n, change) in new[] { noise, smooth, spike, slow }.Index())
        {
            var error = recipe.Pick(n, 0.1, 1e-3, 1e-3, 1e-6) * precise.Energy;
            if (precise.Norm(change) is > 0 and var norm)
                yield return fine.Nodes.Combined(precise.Pressure, error / norm, change);
        }
    }
}
