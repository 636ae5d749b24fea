using LanguageExt;
using LanguageExt.Common;
using static CemFunctional.CemException;

namespace CemFunctional;

/// <summary>The rock: a grid, and a diagonal permeability tensor κ on each cell.</summary>
/// <remarks>A cell where every component is zero is inactive and carries no flow.</remarks>
public sealed partial record Medium
{
    // A medium with more values than this is no segmented image.
    private const int MostPhases = 16;

    private readonly ImmutableArray<ImmutableArray<double>> components, conducting;
    private readonly bool[] isActive;
    private readonly Memo<(long Count, GridIndex First)> pointContacts;
    private readonly Memo<int> phases;

    private Medium(
        Grid grid, ImmutableArray<ImmutableArray<double>> components, ImmutableArray<ImmutableArray<double>> conducting = default)
    {
        this.conducting = conducting.IsDefault ? components : conducting;
        Grid = grid;
        this.components = components;
        isActive = Active(this.conducting);
        ActiveCells = isActive.AsSpan().Count(true);
        TotalActiveCells = grid.Communicator.Sum(ActiveCells);
        pointContacts = new(() => TotalActiveCells == grid.TotalCells ? default : Contacts.PointContacts(this));
        int Values(int axis) => axis > 0 && IsAsX(axis)
            ? 0
            : Histogram.Of(components[axis].AsSpan(), MostPhases, grid.Communicator)?.Length ?? int.MaxValue;
        phases = new(() => Enumerable.Range(0, grid.Dimension).Max(Values));
    }

    /// <summary>The cells.</summary>
    public Grid Grid { get; private init; }

    /// <summary>How many cells carry flow, of this rank's if the grid is shared.</summary>
    public int ActiveCells { get; }

    /// <summary>The share of the box's volume that those cells fill. In a pore image it is the porosity.</summary>
    public double ActiveFraction
    {
        get
        {
            var (local, ranks) = (Local, Grid.Communicator);
            var widths = local.Grid.Widths(Axis.X);
            var whole = widths.Sum();
            double active = 0, all = 0;
            foreach (var line in Box.Of(local.Grid.Shape).Lines())
            {
                var area = local.Grid.Area(line, axis: 0);
                var inLine = local.ActiveIn(line);
                var length = 0.0;
                for (var x = 0; x < inLine.Length; x++)
                    length += inLine[x] ? widths[x] : 0;
                active += area * length;
                all += area * whole;
            }
            return ranks.Sum(active) / ranks.Sum(all);
        }
    }

    /// <summary>How many nodes have active cells around them that no face joins, and the lowest cell at the first.</summary>
    internal (long Count, GridIndex First) PointContacts => pointContacts.Value;

    /// <summary>Whether it looks like a segmented image: pores and solid, or a few phases that touch at corners.</summary>
    internal bool IsSegmented => phases.Value <= 2 || (phases.Value <= MostPhases && PointContacts.Count > 0);

    internal Geometry Geometry => Curved ?? new(Grid);

    // The true shape of the cells, if the grid is only their logical box.
    private Geometry? Curved { get; init; }

    /// <summary>A medium from cell arrays. A component that is not given equals <paramref name="kx"/>; 2D ignores kz.</summary>
    /// <returns>The medium, or an error naming a wrong count or the first value that is negative or not finite.</returns>
    public static Fin<Medium> Create(
        Grid grid, IEnumerable<double> kx, IEnumerable<double>? ky = null, IEnumerable<double>? kz = null)
    {
        ThrowIfNull(grid);
        ThrowIfNull(kx);
        var x = kx.ToImmutableArray();
        ImmutableArray<ImmutableArray<double>> given = [x, ky?.ToImmutableArray() ?? x, kz?.ToImmutableArray() ?? x];
        var fault = grid.Axes.Where(axis => axis == Axis.X || given[(int)axis] != x)
            .Select(axis => Fault(grid, axis, given[(int)axis]))
            .FirstOrDefault(text => text is not null);
        return grid.Communicator.FirstText(fault) is { } first ? Error.New(first) : new Medium(grid, given[..grid.Dimension]);
    }

    /// <summary>An isotropic medium whose permeability is a function of each cell's centre.</summary>
    /// <returns>The medium, or an error naming the first value that is negative or not finite.</returns>
    public static Fin<Medium> Create(Grid grid, Func<Point, double> permeability)
    {
        ThrowIfNull(grid);
        ThrowIfNull(permeability);
        return Create(grid, Enumerable.Range(0, grid.CellCount).Select(cell => permeability(grid.Centre(grid.Cell(cell)))));
    }

    /// <summary>One component of κ, as a cell array.</summary>
    /// <exception cref="CemException">The grid has no such axis.</exception>
    public ImmutableArray<double> Permeability(Axis axis) => (uint)axis < components.Length
        ? components[(int)axis]
        : throw new CemException("axis", $"A 2D medium has no {axis} axis. Use X or Y.");

    /// <summary>Whether the cell with this number carries flow.</summary>
    public bool IsActive(int cell) => isActive[cell];

    /// <summary>A cell's true volume. It differs from <see cref="Grid.Volume"/> in a curved deck or a field model.</summary>
    /// <exception cref="CemException">The cell is outside the grid.</exception>
    public double Volume(GridIndex cell) => Geometry.Volume(cell);

    /// <summary>
    /// Whether a path through cell faces, each permeable and not sealed, joins the two sides of the box along an axis.
    /// </summary>
    /// <remarks>In a medium that is made from transmissibilities it goes by those, and so follows links too.</remarks>
    /// <exception cref="CemException">The grid has no such axis.</exception>
    public bool Crosses(Axis axis) => WhyBlocked(axis) is null;

    /// <summary>Null if it <see cref="Crosses"/>, or else a clause such as "no permeable cell touches the side xmin".</summary>
    /// <exception cref="CemException">The grid has no such axis.</exception>
    public string? WhyBlocked(Axis axis)
    {
        _ = Permeability(axis);
        return Percolation.WhyBlocked(this, axis);
    }

    /// <summary>One z layer, counting from 0, as a 2D medium.</summary>
    /// <exception cref="CemException">There is no such layer, or the medium is made from transmissibilities.</exception>
    public Medium Layer(int layer)
    {
        RequireRock("layer", "cut into layers");
        Grid.RequireWhole(Unshared.Layers);
        Require((uint)layer < Grid.Shape.Z, "layer",
            $"There is no layer {layer + 1L} (counting from 1). Choose one from 1 to {Grid.Shape.Z}.");
        return Cropped(Box.Of(Grid.Shape).Between(2, layer, layer + 1), dimension: 2);
    }

    /// <summary>The same rock with every cell split <paramref name="ways"/> ways along each axis.</summary>
    /// <remarks>
    /// A face with a multiplier below 1 keeps the resistance that this adds, and one above 1 keeps its multiplier.
    /// </remarks>
    /// <exception cref="CemException">The factor is below 1, or gives too many cells; or the medium is made from
    /// transmissibilities.</exception>
    public Medium Refine(int ways)
    {
        if (ways == 1)
            return this;
        RequireRock("refine", "refined");
        var fine = Grid.Refine(ways);
        return Mapped(fine, field => Grid.RefineValues(field, ways))
            .WithMultipliersLike(this, (axis, field) => SplitMultipliers(fine.Local, axis, Grid.RefineValues(field, ways), ways));
    }

    /// <summary>Whether both media have the same cells, permeability, multipliers and transmissibilities.</summary>
    public bool Equals(Medium? other) => other is not null && Grid == other.Grid
        && Grid.Axes.All(axis => Permeability(axis).AsSpan().SequenceEqual(other.Permeability(axis).AsSpan()))
        && Grid.Axes.All(axis => GivenMultipliers((int)axis).SequenceEqual(other.GivenMultipliers((int)axis)))
        && ActiveCells == other.ActiveCells && Transmissibilities == other.Transmissibilities && Curved == other.Curved;

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Grid, ActiveCells);

    /// <inheritdoc/>
    public override string ToString() =>
        Invariant($"Medium of {Grid}, {TotalActiveCells} active{(HasMultipliers ? ", with multipliers" : "")}")
        + (HasTies ? Invariant($", from ties with {Links.Length} links") : "");

    /// <summary>Whether one component of κ stands for all.</summary>
    internal bool IsIsotropic() =>
        Grid.Communicator.All(components.All(field => field == components[0] || field.SequenceEqual(components[0])));

    /// <summary>Whether each cell of a line along x carries flow.</summary>
    internal ReadOnlySpan<bool> ActiveIn(GridIndex line) => isActive.AsSpan(Grid.Shape.Number(line), Grid.Shape.X);

    /// <summary>Whether each of a few places is an active cell of the grid, on whichever rank.</summary>
    internal bool[] AreActive(GridIndex[] places) => Array.ConvertAll(
        Grid.Subdomains.ValuesAt(places, (cell, _) => isActive[Grid.Local.Shape.Number(cell)] ? 1 : 0), mark => mark == 1);

    internal GridIndex[] ActiveAmong(GridIndex[] places)
    {
        var (marks, next) = (AreActive(places), 0);
        return Array.FindAll(places, _ => marks[next++]);
    }

    /// <summary>Whether another medium has another κ in any of some cells, or another multiplier on their upper faces.</summary>
    internal bool DiffersFrom(Medium other, Box cells)
    {
        foreach (var line in cells.Lines())
        {
            var (first, count) = (Grid.Shape.Number(line), cells.Shape.X);
            bool Differ(ImmutableArray<double> own, ImmutableArray<double> others) => own.IsEmpty || others.IsEmpty
                ? own.Length != others.Length && (own.IsEmpty ? others : own).AsSpan(first, count).ContainsAnyExcept(1.0)
                : !own.AsSpan(first, count).SequenceEqual(others.AsSpan(first, count));
            for (var axis = 0; axis < Grid.Dimension; axis++)
            {
                if (Differ(components[axis], other.components[axis])
                    || Differ(GivenMultipliers(axis), other.GivenMultipliers(axis)))
                    return true;
            }
        }

        return false;
    }

    /// <summary>A copy of a cell array, with 0 in the inactive cells.</summary>
    /// <param name="values">The array.</param>
    /// <param name="fault">What to throw for an active cell's negative or non-finite value, given the cell's name.</param>
    internal double[] NonNegativeOnActive(IEnumerable<double> values, Func<double, string, CemException> fault) =>
    [
        .. values.Select((value, cell) => !IsActive(cell) ? 0
            : value is >= 0 and < double.PositiveInfinity ? value
            : throw fault(value, Grid.Name(Grid.Cell(cell)))),
    ];

    /// <summary>The rock of a box of cells.</summary>
    internal Medium Cropped(Box cells, int dimension)
    {
        IEnumerable<double> Widths(int axis) => Grid.Widths((Axis)axis)[cells.Low[axis]..cells.High[axis]];
        var part = Grid.FromWidths([.. Enumerable.Range(0, dimension).Select(Widths)]);
        ImmutableArray<double> InBox(ImmutableArray<double> field) =>
            [.. CellValues.Of(cells.Shape, cells, Grid.Shape, field.AsSpan(), (_, _) => 1).Values];
        return Mapped(part, InBox).WithMultipliersLike(this, (_, field) => [.. InBox(field)]);
    }

    private static bool[] Active(ImmutableArray<ImmutableArray<double>> conducting)
    {
        var isActive = Vectors.Unset<bool>(conducting[0].Length);
        ReadOnlySpan<double> x = conducting[0].AsSpan(), y = conducting[1].AsSpan(), z = conducting[^1].AsSpan();
        for (var cell = 0; cell < isActive.Length; cell++)
            isActive[cell] = x[cell] + y[cell] + z[cell] > 0;
        return isActive;
    }

    // Components that shared an array go on sharing one.
    private Medium Mapped(Grid grid, Func<ImmutableArray<double>, ImmutableArray<double>> map)
    {
        var x = map(components[0]);
        return new(grid, [x, .. Enumerable.Range(1, grid.Dimension - 1).Select(axis => IsAsX(axis) ? x : map(components[axis]))]);
    }

    private bool IsAsX(int axis) => Grid.Communicator.All(components[axis] == components[0]);

    private static string? Fault(Grid grid, Axis axis, ImmutableArray<double> field)
    {
        var name = $"k{"xyz"[(int)axis]}";
        if (field.Length != grid.CellCount)
            return Invariant($"{name} has {field.Length} values but the grid has {grid.CellCount} cells. Give one a cell.");
        for (var cell = 0; cell < field.Length; cell++)
        {
            if (field[cell] is not (>= 0 and < double.PositiveInfinity))
            {
                return Invariant($"{name} is {field[cell]} in {grid.Name(grid.Cell(cell))}. ")
                    + "Permeability must be finite and not negative; use 0 for a cell that carries no flow.";
            }
        }
        return null;
    }
}
