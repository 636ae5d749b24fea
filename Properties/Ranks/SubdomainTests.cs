using CemFunctional.Formats;
using CemFunctional.Numerics;
using static CemFunctional.Properties.Checks;

namespace CemFunctional.Properties;

/// <summary>Who holds what.</summary>
public class SubdomainTests
{
    [Theory]
    [InlineData(5, 4, 3, 2)]
    [InlineData(7, 9, 2, 1)]
    [InlineData(5, 2, 2, 1)]
    [InlineData(3, 1, 1, 1)]
    public void Slabs_follow_each_other_as_cells_do_in_a_file(int ranks, int x, int y, int z)
    {
        var shape = new GridIndex(x, y, z);
        var boxes = Bisection.Slabs(Ranks.On(ThreadRanks.Make(ranks)[0]).Communicator, shape).Boxes.ToArray();
        Assert.Equal(Enumerable.Range(0, shape.Count), boxes.SelectMany(box => box.ToArray()).Select(shape.Number));
    }

    [Fact]
    public void The_work_is_shared_by_active_cells()
    {
        var whole = Medium.Create(Grid.Uniform([40, 40, 40]), point => point.Z < 0.25 ? 1 : 0).ThrowIfFail();
        var grids = ThreadRanks.Run(5, ranks => whole.SharedAmong(ranks));
        Assert.Equal(whole.Grid.CellCount, grids.Sum(medium => medium.Grid.CellCount));
        Assert.All(grids, medium => Assert.Equal(16_000, medium.TotalActiveCells));
        Assert.All(grids, medium => AtMost(medium.ActiveCells, 1.3 * 16_000 / 5));
    }

    [Fact]
    public void No_rank_gets_more_cells_than_it_may_hold_however_few_are_active()
    {
        long Largest(long most) => ThreadRanks.Agreed(4, ranks =>
        {
            var grid = Grid.Shared(ranks, [100, 100]);
            bool[] isActive = [.. Enumerable.Range(0, grid.CellCount).Select(cell => grid.Cell(cell) is { X: < 30, Y: < 30 })];
            return Bisection.Balanced(grid.Subdomains, isActive, most).Largest;
        });
        Assert.InRange(Largest(most: 10_000), 4000, 10_000);
        Assert.InRange(Largest(most: 3000), 2800, 3000);
        Assert.Equal(2500, Largest(most: 2500));
    }

    [Fact]
    public void Cells_are_counted_in_64_bits_and_the_limit_is_that_of_a_rank()
    {
        var last = Ranks.On(ThreadRanks.Make(64)[63]);
        var grid = Grid.Shared(last, [2048, 2048, 2048]);
        Assert.Equal((1L << 33, 1 << 27), (grid.TotalCells, grid.CellCount));
        Assert.Equal(new(2047, 2047, 2047), grid.Cell(grid.CellCount - 1));
        Assert.Equal(0, grid.Number(new(0, 0, 2016)));
        Refused("cell", "Another rank holds cell 1,1,1", () => grid.Number(default));
        Refused("cells", "for each of 32 ranks", () => Grid.Shared(Ranks.On(ThreadRanks.Make(32)[0]), [2048, 2048, 2048]));
        Assert.Equal("No rank holds the whole grid, so the maps show the layers 257, 769, 1281, 1793 (counting from 1), "
            + "at one cell in each 4 × 4.", new Sampling(grid, new(Threads: 1)).Note);
    }

    [Fact]
    public void A_report_samples_the_middle_of_each_patch()
    {
        var samples = ThreadRanks.Run(3, ranks =>
        {
            var grid = Grid.Shared(ranks, [130, 100, 90]);
            return new Sampling(grid, new(Threads: 1)).Of(cell => grid.Local.Origin.Z + cell.Z);
        });
        Assert.Equal([11, 34, 57, 80], samples[0].Distinct());
        Assert.Equal([4 * 13_000, 0, 0], samples.Select(own => own.Length));
    }

    [Theory]
    [InlineData("", null)]
    [InlineData("OMPI_COMM_WORLD_RANK=0 OMPI_COMM_WORLD_SIZE=1", null)]
    [InlineData("SLURM_STEP_NUM_TASKS=4", null, "SLURM_STEP_NUM_TASKS")]
    [InlineData("SLURM_STEP_NUM_TASKS=1", null)]
    [InlineData("PMI_PORT=host:1 PMI_ID=1", null, "PMI_PORT")]
    [InlineData("PMI_PORT=host:1 CEM_MPI=none", null)]
    [InlineData("PMI_RANK=0 PMI_SIZE=1 SLURM_STEP_NUM_TASKS=2", null)]
    [InlineData("PMI_RANK=1 PMI_SIZE=4 CEM_MPI=none", null)]
    [InlineData("OMPI_COMM_WORLD_RANK=2 OMPI_COMM_WORLD_SIZE=3 PMIX_RANK=2 SLURM_STEP_NUM_TASKS=1", "2 of 3 by libmpi.so.40")]
    [InlineData("PMI_RANK=1 PMI_SIZE=4", "1 of 4 by libmpi.so.12")]
    [InlineData("PMIX_RANK=5 SLURM_STEP_NUM_TASKS=8 CEM_MPI=own.so", "5 of 8 by own.so")]
    public void The_launcher_is_known_by_its_environment(string variables, string expected, string doubted = null)
    {
        var values = variables.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(each => each.Split('='))
            .ToDictionary(pair => pair[0], pair => pair[1]);
        var found = Launcher.Find(values.GetValueOrDefault);
        Assert.Equal(expected, found is null ? null : $"{found.Rank} of {found.Count} by {found.Libraries[0]}");
        Assert.Equal(doubted, Launcher.Warning(values.GetValueOrDefault)?.Split(' ')[0]);
    }

    [Fact]
    public void A_missing_library_is_named_with_the_cure()
    {
        var (transport, fault) = new Launcher("mpiexec", 0, 4, ["no-such-library.so"]).Connect();
        Assert.Null(transport);
        Assert.Matches("mpiexec started 4 ranks, .*no-such-library.so.*CEM_MPI", fault);
    }
}
