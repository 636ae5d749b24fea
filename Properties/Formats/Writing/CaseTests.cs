using System.Globalization;
using System.Runtime.CompilerServices;

namespace CemFunctional.Properties;

/// <summary>From well patterns to the files of many cases, as a script goes.</summary>
public sealed class CaseTests
{
    private static readonly Medium Rock = Medium.Create(Grid.Uniform([3, 2, 2]), at => at.Z < 0.3 ? 1 : 3).ThrowIfFail();
    private static readonly Wellbore Column = new(new(1, 0), Layers: 2, Rate: 8);

    [Fact]
    public void A_refined_well_shares_each_cells_rate_equally_among_its_parts()
    {
        var wells = Column.ToSource(Rock, refine: 2).Wells;
        Assert.Equal(16, wells.DistinctBy(well => well.Cell).Count());
        Assert.All(wells, well => Assert.Equal((1, 0), (well.Cell.X / 2, well.Cell.Y / 2)));
        Assert.All(wells, well => Assert.Equal(well.Cell.Z < 2 ? 0.25 : 0.75, well.Rate, 1e-15));
    }

    [Fact]
    public void A_pattern_knows_its_first_line()
    {
        var text = "case,i,j,k,rate\na,1,1,1,1\nb,2,1,1:2,8\nb,3,2,2,-8"u8.ToArray();
        var second = WellPattern.Read("p.csv", text, Rock).ThrowIfFail()[1];
        Assert.Equal("p.csv, line 3, case 'b'", second.Place);
        Assert.Equal<Wellbore>([Column, new(new(2, 1, 1), 1, -8)], second.Wells);
    }

    [Fact]
    public void The_table_has_each_well_once_with_its_pressure_on_the_refined_grid()
    {
        var solution = Solve(refine: 2);
        var table = OutputFile.WellsByCase([SolvedCase.Of("a", solution)], [Column, Column with { Rate = 0 }], Rock);
        var lines = Written.Text(table.Content).Split("\r\n");
        Assert.Equal("case,\"well 2,1,1:2\"", lines[0]);
        var written = double.Parse(lines[1].Split(',')[1], CultureInfo.InvariantCulture);
        Assert.Equal(solution.WellPressure(Column.ToSource(Rock, refine: 2)), written, 1e-12);
    }

    [Fact]
    public void A_case_lets_its_solution_go()
    {
        var (kept, fine) = CaseAndFineSystem();
        GC.Collect();
        Assert.False(fine.IsAlive);
        Assert.Equal("flux.npz", OutputFile.FluxByCase([kept]).Name);
    }

    [Fact]
    public void What_does_not_fit_is_refused()
    {
        var plain = SolvedCase.Of("a", Solve(refine: 1));
        var dg = SolvedCase.Of("b", Solve(refine: 2, Scheme.Dg()));
        Checks.Refused("cases", "at least one", () => OutputFile.PressureByCase([]));
        Checks.Refused("cases", "different media", () => OutputFile.PressureByCase([plain, dg]));
        Checks.Refused("scheme", "two-point", () => OutputFile.FluxByCase([dg]));
        Checks.Refused("unrefined", "no refinement", () => OutputFile.WellsByCase([plain], [Column], Rock.Refine(2)));
        Checks.Refused("well", "0 layers", () => default(Wellbore).ToSource(Rock));
        Checks.Refused("refine", "0 ways", () => Column.ToSource(Rock, refine: 0));
        Checks.Refused("values", "2 values for 12 cells", () => Rock.Grid.RefineValues([1, 2], ways: 2));
        Checks.Refused("values", "2 values for 12 cells", () => OutputFile.CellArray(Rock.Grid, [1, 2]));
    }

    [Fact]
    public void A_file_from_bytes_keeps_its_own_copy()
    {
        byte[] bytes = [1, 2];
        var file = OutputFile.FromBytes("own", bytes);
        bytes[0] = 9;
        Assert.Equal([1, 2], Written.Bytes(file.Content));
    }

    [Fact]
    public void A_wall_stops_the_flow_along_one_axis_only()
    {
        var walled = Medium.Create(Grid.Uniform([3, 2]), [1, 0, 1, 1, 0, 1]).ThrowIfFail();
        Assert.Equal((false, true), (walled.Crosses(Axis.X), walled.Crosses(Axis.Y)));
        Checks.Refused("axis", "2D", () => walled.Crosses(Axis.Z));
    }

    private static Solution Solve(int refine, Scheme scheme = null) =>
        new Problem(Rock.Refine(refine), Boundary.AllAround(), Column.ToSource(Rock, refine))
            .Snapshots(scheme ?? Scheme.TwoPoint).SolveDirectly();

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static (SolvedCase, WeakReference) CaseAndFineSystem()
    {
        var solution = Solve(refine: 1);
        return (SolvedCase.Of("a", solution), new(solution.Snapshots));
    }
}
