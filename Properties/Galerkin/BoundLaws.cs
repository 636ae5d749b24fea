using System.Globalization;
using CemFunctional.Laws;
using FsCheck;
using Xunit.Abstractions;
using static CemFunctional.Properties.Checks;

namespace CemFunctional.Properties;

public class BoundLaws(ITestOutputHelper output)
{
    // LAW_EFFORT=200 makes this 20,000 problems, and the test's output gives the range of bound over error.
    [Fact]
    public void The_bound_is_never_below_the_error_for_any_strategy_or_field()
    {
        var ratios = new List<double>();
        var law = ForAll(recipe =>
        {
            var fine = recipe.Snapshots();
            var reference = fine.SolveDirectly();
            var steps = StepsOf(recipe.Pick(0, 0, 0, 0, 1, 2, 3, 4, 5, 6, 7, 8), fine).ToList();
            foreach (var step in steps)
            {
                var error = step.Solution.EnergyError(reference);
                AtMost(error, step.ErrorBound);
                if (error > 1e3 * recipe.RoundOff && step.ErrorBound < 0.1)
                    ratios.Add(step.ErrorBound / error);
            }
            var noise = fine.Noise(recipe.Seed);
            var smooth = fine.Interpolate(point => Math.Sin(3 * point.X + point.Y - point.Z));
            foreach (var change in new[] { noise, smooth }.Where(field => fine.EnergyNorm(field) > 0 && reference.Energy > 0))
            {
                var share = recipe.Pick(1, 0.1, 1e-3, 1e-5);
                var pressure = reference.Pressure + share * reference.Energy / fine.EnergyNorm(change) * change;
                AtMost(fine.EnergyNorm(pressure - reference.Pressure) / reference.Energy, steps[0].Space.ErrorBound(pressure));
            }
        });
        law.Check(Law.Seeded(100 * LawAttribute.Effort, seed: 1));
        ratios.Sort();
        double Quantile(double share) => ratios[(int)(share * (ratios.Count - 1))];
        output.WriteLine(string.Create(CultureInfo.InvariantCulture,
            $"{ratios.Count} steps: {Quantile(0):F3} to {Quantile(1):F1}, median {Quantile(0.5):F2}, 95% {Quantile(0.95):F2}"));
        // A bound that is always infinite would keep the law too.
        Assert.InRange(Quantile(0.5), 1, 4);
    }

    // Round-off makes the last front of this problem's coarse matrix indefinite.
    [Fact]
    public void The_bound_holds_where_the_space_has_filled_the_fine_one()
    {
        var sides = Boundary.Closed.With(Side.XMax, 0).With(Side.YMax, 0);
        var fine = new ProblemCase(new(9, 11), new(3, 4), 807669)
        {
            Contrast = 5.6e7,
            Inactive = 0.5,
            WellPairs = 1,
            Boundary = sides,
        }.Snapshots();
        var reference = fine.SolveDirectly();
        Assert.All(Enumerable.Range(0, 9).SelectMany(strategy => StepsOf(strategy, fine)),
            step => AtMost(step.Solution.EnergyError(reference), step.ErrorBound));
    }

    [Law(cases: 40)]
    public Property The_bound_holds_at_the_round_off_floor() => ForAll(recipe =>
    {
        var fine = recipe.Snapshots();
        var last = fine.ToSweep(recipe).Unfold(Enrichment.Sweep).Take(60).Last();
        var reference = fine.SolveDirectly();

        // Down here the reference may be the less exact of the two. Its sweep is a lower estimate of its error.
        var own = Math.Sqrt(Math.Abs(last.Space.Sweep(reference.Residual).Dot(reference.Residual)));
        AtMost(last.Solution.EnergyError(reference), last.ErrorBound + Solution.Relative(own, reference.Energy));
    });

    // At this contrast a factorization loses the pivot of the bar's constant.
    [Theory]
    [InlineData(1e11)]
    [InlineData(1e13)]
    public void The_bound_sees_an_error_that_round_off_hides_from_a_factorization(double contrast)
    {
        var bar = Medium.Create(Grid.Uniform([24, 8]), point => point.X is > 1 / 6.0 and < 5 / 6.0 ? contrast : 1).ThrowIfFail();
        var fine = new Problem(bar, Boundary.Drop(Axis.X), Source.None).Snapshots([12, 4]);
        double Pressure(double x, double middle) =>
            x < 0.5 ? middle + (1 - middle) * Math.Max(0, 1 - 6 * x) : middle * Math.Min(1, 6 - 6 * x);
        var exact = fine.Interpolate(point => Pressure(point.X, 0.5));
        var wrong = fine.Interpolate(point => Pressure(point.X, 0.55));
        var energy = Math.Sqrt(2 * 0.25 * 6 / 3);
        AtMost(fine.EnergyNorm(wrong - exact) / energy, fine.Empty().ErrorBound(wrong));
    }

    [Fact]
    public void A_certified_run_ends_on_the_bound_and_a_weak_penalty_has_none()
    {
        var outcome = Typical.Snapshots().Offline().Unfold().Run(new() { Tolerance = 1e-6, Certify = true });
        Assert.Equal(StopReason.Converged, outcome.Reason);
        AtMost(outcome.Last.ErrorBound, 1e-6);
        var uniform = new Problem(Drawn("0000", "0000", "0000", "0000"), Boundary.AllAround(), Source.Constant(1));
        Refused("penalty", "above 2.83", () => uniform.Snapshots([4, 2], penalty: 2.8).Empty().Start().ErrorBound);
    }

    [Fact]
    public void Sweeps_never_converge_on_their_estimate_alone()
    {
        var steps = Typical.Snapshots().Unfold(Enrichment.Sweep).Take(5).ToList();
        var between = Math.Sqrt(steps[^1].EstimatedError * steps[^1].ErrorBound);
        var stopping = new Stopping { Iterations = 4, JudgesReadings = false };
        Assert.Equal(StopReason.IterationLimit, steps.Run(stopping with { Tolerance = between }).Reason);
        Assert.Equal(StopReason.Converged, steps.Run(stopping with { Tolerance = steps[^1].ErrorBound }).Reason);
    }

    private static IEnumerable<Step> StepsOf(int strategy, SnapshotSpace fine) => strategy switch
    {
        0 => fine.Unfold(Enrichment.Sweep).Take(12),
        1 => fine.Offline().Unfold().Take(4),
        2 => fine.Auxiliary(Modes.Fixed(2)).Localize(Localization.Truncated(1))
            .Unfold(Marking.Bulk(0.3), Enrichment.Residual(1)).Take(4),
        3 => fine.Offline().Unfold(Enrichment.Sweep).Take(6),
        4 => fine.Glued().Unfold(SweepLaws.Alternating).Take(5),
        5 => fine.Auxiliary(Modes.Coupled()).Localize().Unfold().Take(4),
        6 => fine.Glued().Unfold(Enrichment.Sweep).Take(10),
        7 => fine.Unfold(SweepLaws.Alternating).Take(5),
        _ => fine.Auxiliary().Localize(Localization.Glued).Unfold(Enrichment.LocalSolution).Take(4),
    };
}
