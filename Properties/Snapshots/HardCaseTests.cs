using static CemFunctional.Properties.Checks;

namespace CemFunctional.Properties;

public sealed class HardCaseTests
{
    [Fact]
    public void The_direct_solve_is_right_or_refuses_at_any_contrast()
    {
        // By symmetry the strip sits at pressure one half.
        static Problem Strip(double contrast) => new(
            Medium.Create(Grid.Uniform([40, 40]), p => p.X is > 0.1 and < 0.9 && p.Y is > 0.425 and < 0.5 ? 1 : 1 / contrast)
                .ThrowIfFail(), Boundary.Drop(Axis.X), Source.None);
        Near(0.5, Strip(1e12).Snapshots([4, 4]).SolveDirectly().CellPressure(new(20, 18)), 1e-9);
        foreach (var contrast in new[] { 1e14, 1e15, 1e18 })
        {
            try
            {
                Near(0.5, Strip(contrast).Snapshots([4, 4]).SolveDirectly().CellPressure(new(20, 18)), 1e-6);
            }
            catch (CemException refusal)
            {
                Assert.Contains("double precision", refusal.Message, StringComparison.Ordinal);
            }
        }
    }

    [Fact]
    public void An_energy_that_underflows_is_no_exact_solution() => Refused("units", "units nearer 1", () => new Problem(
        Medium.Create(Grid.Uniform([8, 8]), _ => 1e-160).ThrowIfFail(),
        Boundary.Closed.With(Side.XMin, 1e-170).With(Side.XMax, 0), Source.None).Solve());

    [Fact]
    public void A_point_load_gives_the_value_of_a_multilinear_function()
    {
        var medium = Medium.Create(Grid.FromWidths([1, 2, 4], [3, 1], [0.5, 2]), _ => 1).ThrowIfFail();
        var space = new Problem(medium, Boundary.AllAround(), Source.Constant(2)).Snapshots([2, 1, 2]);
        Near(5 * 3.5 * 1.25 + 5, space.PointLoad(new(5, 3.5, 1.25)).Dot(space.Interpolate(p => p.X * p.Y * p.Z + p.X)), 1e-13);
        Near(2 * 7 * 4 * 2.5, space.Load.Dot(space.Interpolate(_ => 1)), 1e-12);
    }

    [Fact]
    public void A_diagonal_wall_is_warned_of_and_upscales_to_zero()
    {
        using var desk = new Desk();
        var call = Call.Of("upscale --scheme dg --json", desk.Write("wall.txt", "1 1 0\n1 0 1\n0 1 1\n"));
        Assert.Contains("at 2 of the grid's nodes, first beside cell 2,1", call.Errors, StringComparison.Ordinal);
        Assert.Equal(0, (double)call.Json["effective_permeability"]["x"]);
        Assert.Empty(Call.Of("info", desk.Write("bend.txt", "1 2 0\n0 1 1\n0 0 1\n")).Errors);
    }

    [Fact]
    public void A_run_counts_its_iterations_from_its_own_first_step()
    {
        var fork = new Problem(Media.Channels(32), Boundary.AllAround(), Source.Constant(1)).Snapshots([4, 4])
            .Offline().Unfold(Marking.Largest(1)).ElementAt(3);
        Assert.Equal(5, fork.Unfold(Marking.Largest(1)).Run(new() { Iterations = 2 }).Last.Iteration);
    }

    [Fact]
    public void A_run_that_cannot_fit_is_refused_with_settings_that_would()
    {
        var grid = Grid.Uniform([60, 220, 85], [1200, 2200, 170]);
        var usual = Method.Adaptive(Typical.ToProblem().Medium) with { Resources = new() { MemoryBytes = 16_000_000_000 } };
        static Method Checked(Method method, Grid grid)
        {
            method.RequireMemory(grid);
            return method;
        }
        var fault = Assert.Throws<CemException>(() => Checked(usual with { Enrichment = Enrichment.Residual(3) }, grid));
        Assert.Equal(FaultKind.Memory, fault.Kind);
        Assert.EndsWith("with <online-layers> 0.", fault.Describe(key => $"<{key}>"), StringComparison.Ordinal);
        Refused("resources", "No setting makes it fit",
            () => Checked(usual with { Resources = new() { MemoryBytes = 500_000_000 } }, grid));
        var need = new MemoryNeed(grid, DefaultBlocks.For(grid), Scheme.Dg());
        Assert.InRange(need.Fitted(usual.Resources with { CacheBytes = long.MaxValue }).CacheBytes, 1e9, 8e9);
    }

    [Fact]
    public void A_basis_without_modes_has_an_estimate_and_a_refusal_too()
    {
        var grid = Grid.Uniform([200, 200, 200], [1, 1, 1]);
        var sweep = new MemoryNeed(grid, [1, 1, 1], Scheme.TwoPoint) { Modes = 0, Layers = 0, OnlineFunctions = 0, Loads = 1 };
        Assert.InRange((sweep with { Layers = 1 }).Bytes, sweep.Bytes, double.MaxValue);
        Refused("resources", "No setting makes it fit", () => sweep.Fitted(new() { MemoryBytes = 500_000_000 }));
    }
}
