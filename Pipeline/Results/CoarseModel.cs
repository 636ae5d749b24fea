namespace CemFunctional;

/// <summary>A medium on a coarser grid, each of whose cells has the effective permeabilities of its own rock.</summary>
/// <remarks><see cref="Upscaling.Coarsen"/> makes it. All of its cell arrays are on the coarse grid.</remarks>
[TypeFormatterSource]
public sealed record CoarseModel
{
    private readonly CoarseValue[][] values;

    internal CoarseModel(Medium fine, CoarseGrid blocks, CoarseValue[][] values)
    {
        this.values = values;
        Blocks = blocks;
        IEnumerable<double> Widths(Axis axis) =>
            Enumerable.Range(0, blocks.Shape[(int)axis]).Select(block => blocks.Width((int)axis, block));
        IEnumerable<double> Component(int axis) => values.Select(cell => cell[axis].Effective);
        var grid = Grid.FromWidths([.. fine.Grid.Axes.Select(Widths)]);
        var rock = Medium.Create(grid, Component(0), Component(1), Component(grid.Dimension - 1)).ThrowIfFail();
        Medium = CoarseMultipliers.Applied(rock, fine, blocks);
        ActiveFractions = Means(cell => fine.IsActive(cell) ? 1 : 0);
        Reason = values.SelectMany(cell => cell).Select(value => value.Reason).Max();
    }

    /// <summary>The coarse rock. It has multipliers where the fine rock has some between two coarse cells.</summary>
    public Medium Medium { get; }

    /// <summary>The share of each cell's volume that is active rock.</summary>
    public ImmutableArray<double> ActiveFractions { get; }

    /// <summary>Each cell's porosity; empty until <see cref="WithPorosity"/> gives it one.</summary>
    public ImmutableArray<double> Porosity { get; private init; } = [];

    /// <summary><see cref="StopReason.Converged"/> if every cell's solves did, and else why one of them ended.</summary>
    public StopReason Reason { get; }

    internal CoarseGrid Blocks { get; }

    /// <summary>Each cell's interval for its true effective permeability along an axis; empty if there are none.</summary>
    /// <exception cref="CemException">The grid has no such axis.</exception>
    public ImmutableArray<PermeabilityInterval> Bounds(Axis axis)
    {
        _ = Medium.Permeability(axis);
        return [.. values.Select(cell => cell[(int)axis].Interval).OfType<PermeabilityInterval>()];
    }

    /// <summary>The same model with a porosity, averaged by volume, so that each cell keeps its pore volume.</summary>
    /// <param name="finePorosity">A cell array on the fine grid.</param>
    /// <exception cref="CemException">There is not one value a fine cell, or one is negative or not finite.</exception>
    public CoarseModel WithPorosity(IEnumerable<double> finePorosity)
    {
        ThrowIfNull(finePorosity);
        var given = Blocks.Grid.CellArray(finePorosity);
        CemException.Require(given.All(value => value is >= 0 and < double.PositiveInfinity), "porosity",
            $"A porosity is negative or not finite. Give 0 for a cell without pores.");
        return this with { Porosity = Means(cell => given[cell]) };
    }

    /// <summary>Whether both have the same rock, bounds and porosity.</summary>
    public bool Equals(CoarseModel? other) => other is not null && Medium == other.Medium
        && values.SelectMany(cell => cell).SequenceEqual(other.values.SelectMany(cell => cell))
        && ActiveFractions.SequenceEqual(other.ActiveFractions) && Porosity.SequenceEqual(other.Porosity);

    /// <inheritdoc/>
    public override int GetHashCode() => Medium.GetHashCode();

    /// <inheritdoc/>
    public override string ToString() => $"Coarse model of {Medium.Grid}";

    private ImmutableArray<double> Means(Func<int, double> fineValue)
    {
        var grid = Blocks.Grid;
        var widths = grid.Widths(Axis.X);
        double Mean(GridIndex block)
        {
            var cells = Blocks.Cells(block);
            double integral = 0, volume = 0;
            foreach (var line in cells.Lines())
            {
                var (first, area) = (grid.Number(line) - line.X, grid.Area(line, axis: 0));
                for (var x = line.X; x < cells.High.X; x++)
                {
                    integral += area * widths[x] * fineValue(first + x);
                    volume += area * widths[x];
                }
            }

            return integral / volume;
        }

        return [.. Blocks.Blocks.Select(Mean)];
    }
}

public static partial class Upscaling
{
    /// <summary>Cuts a medium as blocks are cut, and gives each piece its effective permeabilities with sealed sides.</summary>
    /// <param name="medium">The rock.</param>
    /// <param name="cells">The number of coarse cells along each axis.</param>
    /// <param name="method">
    /// The scheme and the resources; by default the sweep's. A coarse cell of up to 8,000 cells is solved directly, and a larger
    /// one by this method.
    /// </param>
    /// <param name="bounds">Whether to find each value's interval too. There are none with multipliers.</param>
    /// <exception cref="CemException">The counts do not fit the grid, or the medium is made from transmissibilities.</exception>
    public static CoarseModel Coarsen(this Medium medium, IReadOnlyList<int> cells, Method? method = null, bool bounds = true)
    {
        ThrowIfNull(medium);
        ThrowIfNull(cells);
        medium.RequireRock("to", "coarsened");
        medium.Grid.RequireWhole(Unshared.CoarseModels);
        CoarseGrid.RequireFit(medium.Grid, cells, "to", "coarse cells");
        method ??= Method.Sweep(medium);
        var local = new CoarseCells(medium, cells, method, bounds);
        var blocks = local.Blocks.Blocks;
        return new(medium, local.Blocks, method.Resources.Map("coarse", blocks.Length, n => local.Of(blocks[n])));
    }
}
