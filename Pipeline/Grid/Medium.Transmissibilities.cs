using System.Runtime.InteropServices;
using LanguageExt;
using LanguageExt.Common;

namespace CemFunctional;

public sealed partial record Medium
{
    /// <summary>
    /// Whether it is made from transmissibilities. Only <see cref="Scheme.TwoPoint"/> applies them.
    /// </summary>
    public bool HasTies => Transmissibilities is not null;

    /// <summary>
    /// Whether its sides may have a pressure. Of the media that are made from transmissibilities, only a curved deck's may.
    /// </summary>
    public bool HasSides => Transmissibilities?.ToSides is not [];

    /// <summary>Its links, in the order in which they were given.</summary>
    public ImmutableArray<Link> Links => Transmissibilities?.Links ?? [];

    internal Transmissibilities? Transmissibilities { get; private init; }

    /// <summary>A medium from transmissibilities, as a simulator computes them for a field model.</summary>
    /// <remarks>
    /// A cell without any transmissibility is inactive. Its permeability is the apparent one: that with which each cell of the
    /// grid would have its largest transmissibility along each axis.
    /// </remarks>
    /// <param name="grid">The logical box. Its widths give the cells' volumes, and guide the choice of blocks.</param>
    /// <param name="ties">
    /// A cell array for each axis, in which each cell's value is the transmissibility to the next cell, as with TRANX but in κ
    /// times length. The last cells' do not count.
    /// </param>
    /// <param name="links">Connections between any two cells. Those between the same cells add up.</param>
    /// <returns>The medium, or an error naming a wrong count, a bad link or the first value that is negative or not
    /// finite.</returns>
    public static Fin<Medium> FromTies(Grid grid, IReadOnlyList<IEnumerable<double>> ties, IEnumerable<Link>? links = null)
    {
        ThrowIfNull(grid);
        ThrowIfNull(ties);
        if (grid.IsShared)
            return Error.New("A medium that is made from ties stays on one machine. Give it a grid that is not shared.");
        if (ties.Count != grid.Dimension || ties.Contains(null))
            return Error.New(Invariant($"The grid has {grid.Dimension} axes. Give a field of ties for each."));
        double[][] toNext = [.. ties.Select(field => field.ToArray())];
        ImmutableArray<Link> given = [.. links ?? []];
        var faults = toNext.Select((field, axis) => TransmissibilityFault(grid, axis, field))
            .Concat(given.Select(link => LinkFault(grid, link)));
        if (faults.FirstOrDefault(text => text is not null) is { } fault)
            return Error.New(fault);
        for (var axis = 0; axis < toNext.Length; axis++)
        {
            foreach (var last in Sides.Of(axis, upper: true).LayerOf(Box.Of(grid.Shape)))
                toNext[axis][grid.Shape.Number(last)] = 0;
        }
        var all = new Transmissibilities(toNext, given);
        return new Medium(grid, Frozen(all.Apparent(grid))) { Transmissibilities = all };
    }

    /// <inheritdoc cref="Transmissibilities.ToSides"/>
    internal Medium WithSides(double[][] toSides) =>
        this with { Transmissibilities = Transmissibilities! with { ToSides = toSides } };

    /// <summary>The same rock, cells and shape, with other transmissibilities.</summary>
    internal Medium With(Transmissibilities given) => WithTransmissibilities(given, isActive) with { Curved = Curved };

    /// <summary>
    /// The same transmissibilities, with the rock's own permeability where it has any, its active cells and their true shape.
    /// </summary>
    internal Medium WithRock(double[][] permeability, bool[] isActive, Geometry geometry)
    {
        bool HasOwn(int cell) => permeability[0][cell] > 0 || permeability[1][cell] > 0 || permeability[2][cell] > 0;
        var apparent = components;
        var filled = Array.ConvertAll(permeability, field => (double[])field.Clone());
        for (var cell = 0; cell < Grid.CellCount; cell++)
        {
            for (var axis = 0; axis < filled.Length && !HasOwn(cell); axis++)
                filled[axis][cell] = apparent[axis][cell];
        }
        return new Medium(Grid, Frozen(filled)).WithTransmissibilities(Transmissibilities!, isActive) with { Curved = geometry };
    }

    /// <summary>
    /// The κ along an axis that weighs the modes and shapes the blocks. It goes by the transmissibilities, where there are any.
    /// </summary>
    internal ReadOnlySpan<double> Conducting(int axis) => conducting[axis].AsSpan();

    private static ImmutableArray<ImmutableArray<double>> Frozen(double[][] fields) =>
        [.. fields.Select(ImmutableCollectionsMarshal.AsImmutableArray)];

    // An active cell without transmissibilities is a region of its own, for which any positive weight will do.
    private Medium WithTransmissibilities(Transmissibilities given, bool[] isActive)
    {
        var weights = given.Apparent(Grid);
        var least = Math.Min(1, weights.Min(field => Vectors.SmallestPositive(field)));
        for (var cell = 0; cell < Grid.CellCount; cell++)
        {
            if (weights[0][cell] == 0 && weights[1][cell] == 0 && weights[^1][cell] == 0 && isActive[cell])
                weights[0][cell] = least;
        }
        return new(Grid, components, Frozen(weights)) { Transmissibilities = given };
    }

    private static string? TransmissibilityFault(Grid grid, int axis, double[] field)
    {
        if (field.Length != grid.CellCount)
            return Invariant($"There are {field.Length} ties along {"xyz"[axis]} for {grid.CellCount} cells. Give one a cell.");
        return Array.FindIndex(field, value => value is not (>= 0 and < double.PositiveInfinity)) is >= 0 and var cell
            ? Invariant($"The tie along {"xyz"[axis]} is {field[cell]} in {grid.Name(grid.Cell(cell))}. {TransmissibilityCure}")
            : null;
    }

    private static string TransmissibilityCure => "It must be finite and not negative; use 0 where nothing flows.";

    private static string? LinkFault(Grid grid, Link link)
    {
        string Named() => $"The link from {grid.Name(link.From)} to {grid.Name(link.To)}";
        if (!grid.Shape.Holds(link.From) || !grid.Shape.Holds(link.To) || link.From == link.To)
            return $"{Named()} does not join two cells of the {grid}. Correct it.";
        return link.Transmissibility is >= 0 and < double.PositiveInfinity
            ? null
            : Invariant($"{Named()} has the transmissibility {link.Transmissibility}. {TransmissibilityCure}");
    }

    internal void RequireRock(string setting, string what) => CemException.Require(!HasTies, setting,
        $"A medium that is made from ties cannot be {what}, since they do not say how. Change the model that they come from.");
}
