using System.Runtime.InteropServices;

namespace CemFunctional.Formats;

/// <summary>The cells that a report shows: all of them, or a few slices of a large grid that ranks share.</summary>
internal sealed class Sampling
{
    private const int Slices = 4;

    private readonly Grid grid;
    private readonly Workers workers;
    private readonly Subdomains samples;

    public Sampling(Grid grid, Workers workers)
    {
        this.grid = grid;
        this.workers = workers;
        Stride = grid.IsShared && grid.TotalCells > PageData.MaxSamples ? Thinned(grid.Shape) : new(1, 1, 1);
        samples = grid.Subdomains.Mapped(Before(grid.Shape), box => new(Before(box.Low), Before(box.High)));
    }

    /// <summary>How many cells a sample stands for along each axis. It is the one in their middle.</summary>
    public GridIndex Stride { get; }

    /// <summary>What the page should say of the samples, if they are not all cells.</summary>
    public string? Note
    {
        get
        {
            var layers = string.Join(", ", Enumerable.Range(0, samples.Shape.Z).Select(slice => Cell(2, slice) + 1));
            var slices = Stride.Z > 1 ? $"the layers {layers} (counting from 1)" : "every layer";
            var across = Stride.X * Stride.Y > 1 ? Invariant($", at one cell in each {Stride.X} × {Stride.Y}") : "";
            return Stride == new GridIndex(1, 1, 1) ? null : $"No rank holds the whole grid, so the maps show {slices}{across}.";
        }
    }

    /// <summary>The samples of a function of this rank's cells. Only the first rank gets any.</summary>
    public ImmutableArray<double> Of(Func<GridIndex, double> value)
    {
        int[] Cells(int axis) =>
        [
            .. Enumerable.Range(samples.Own.Low[axis], samples.Own.Shape[axis])
                .Select(sample => Cell(axis, sample) - grid.Local.Origin[axis]),
        ];
        var own = Tabulation.Of(value, Cells(0), Cells(1), Cells(2), workers);
        return ImmutableCollectionsMarshal.AsImmutableArray(samples.Moved(own, samples.OnFirst()));
    }

    /// <summary>The rock at the samples, on a grid with a cell for each; null on the other ranks.</summary>
    public Medium? Of(Medium medium)
    {
        if (!grid.IsShared)
            return medium;
        ImmutableArray<double> Samples(Axis axis) => Of(cell => medium.Permeability(axis)[grid.Local.Number(cell)]);
        ImmutableArray<double>[] fields = [.. grid.Axes.Select(Samples)];
        var cells = Grid.Uniform([.. grid.Axes.Select(axis => samples.Shape[(int)axis])]);
        return grid.Communicator.Rank == 0 ? Medium.Create(cells, fields[0], fields[1], fields[^1]).ThrowIfFail() : null;
    }

    private static GridIndex Thinned(GridIndex shape)
    {
        static int Pieces(int length, int step) => (length + step - 1) / step;
        var stride = new GridIndex(1, 1, Pieces(shape.Z, Slices));
        GridIndex Left() => GridIndex.From(axis => Pieces(shape[axis], stride[axis]));
        while (Left().LongCount > PageData.MaxSamples)
            stride = stride.Moved(Left().X >= Left().Y ? 0 : 1, 1);
        return stride;
    }

    private int Cell(int axis, int sample) => Math.Min(sample * Stride[axis] + Stride[axis] / 2, grid.Shape[axis] - 1);

    // Along each axis, how many samples lie before a cell.
    private GridIndex Before(GridIndex cell) => GridIndex.From(axis =>
        (cell[axis] - (cell[axis] == grid.Shape[axis] ? 0 : Stride[axis] / 2) + Stride[axis] - 1) / Stride[axis]);
}
