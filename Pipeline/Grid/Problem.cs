using static CemFunctional.CemException;

namespace CemFunctional;

/// <summary>−∇·(κ∇u) + ∇·(bu) + c·u = f on a box: the rock, the conditions on its sides and the source.</summary>
/// <remarks>It has no velocity b, no reaction c and no fixed cell until it is given them.</remarks>
[TypeFormatterSource]
public sealed partial record Problem
{
    /// <summary>Joins the three parts.</summary>
    /// <exception cref="CemException">No cell is active, or a side, a well or a cell array does not fit the medium.</exception>
    public Problem(Medium medium, Boundary boundary, Source source)
    {
        ThrowIfNull(medium);
        ThrowIfNull(boundary);
        ThrowIfNull(source);
        var grid = medium.Grid;
        Require(medium.TotalActiveCells > 0, "permeability",
            $"Every cell has permeability 0, so nothing can flow. Give at least one cell a positive value.");
        Require(grid.Dimension == 3 || !(boundary.Names(Side.ZMin) || boundary.Names(Side.ZMax)), "pressure",
            $"A 2D problem has no zmin or zmax side. Give pressures on xmin, xmax, ymin or ymax.");
        foreach (var field in source.CellArrays)
        {
            grid.Communicator.Together(() => Require(field.Length == grid.CellCount, "source",
                $"The source has {field.Length} values but the grid has {grid.CellCount} cells. Give one a cell."));
        }
        foreach (var (cell, rate) in source.Wells)
            _ = new Wellbore(cell, Layers: 1, rate).Shares(medium);

        Medium = medium;
        Boundary = boundary;
        Source = source;
        OpenSides = [.. Array.FindAll(Sides.Of(grid), side => boundary.Condition(side) is not null)];
        PressureSides = [.. Array.FindAll(Sides.Of(grid), side => boundary.Is(side, SideKind.Pressure))];
        Require(medium.Pillars is null || !medium.HasSides || OpenSides.Length == PressureSides.Length, "pressure",
            $"A curved grid's sides are only those of its logical box. Give them pressures, or leave them closed.");
        if (boundary.Is(Side.XMin, SideKind.Periodic))
            grid.RequireWhole("sides", "Periodic sides");
        Require(OpenSides.IsEmpty || medium.HasSides, "pressure",
            $"The medium has no connections to the outside, so no side can hold a pressure. Close the box, and give it wells.");
    }

    /// <summary>The grid and κ.</summary>
    public Medium Medium { get; }

    /// <summary>The conditions on the sides.</summary>
    public Boundary Boundary { get; }

    /// <summary>f.</summary>
    public Source Source { get; }

    /// <summary>The medium's grid.</summary>
    public Grid Grid => Medium.Grid;

    /// <summary>The sides of this box that have a pressure.</summary>
    public ImmutableArray<Side> PressureSides { get; }

    /// <summary>The sides of this box that have any condition, and so may have a flow.</summary>
    public ImmutableArray<Side> OpenSides { get; }

    /// <summary>c as a cell array, with 0 in inactive cells; empty if it is 0 everywhere.</summary>
    public ImmutableArray<double> Reaction { get; private init; } = [];

    /// <summary>Whether any rank has a reaction. One without cells could not tell from its own array.</summary>
    internal bool HasReaction { get; private init; }

    /// <summary>The cells that are held at a pressure or tied to one. Only <see cref="Scheme.TwoPoint"/> applies them.</summary>
    public ImmutableArray<FixedCell> FixedCells { get; private init; } = [];

    /// <summary>The wells that <see cref="WithWells"/> has given it.</summary>
    public ImmutableArray<CompletedWell> Wells { get; private init; } = [];

    /// <summary>The factor that those wells' indices and all transmissibilities have been given.</summary>
    internal double Mobility { get; private init; } = 1;

    /// <summary>How many of the medium's last links stand for wells.</summary>
    internal int WellLinks { get; private init; }

    /// <summary>Whether it has a velocity b. Only <see cref="Scheme.TwoPoint"/> and the adaptive method apply one.</summary>
    public bool HasConvection => Convection is not null;

    internal Convection? Convection { get; private init; }

    /// <summary>Whether it has what the dg scheme cannot apply, whatever its medium is.</summary>
    internal bool NeedsTwoPoint => HasConvection || !FixedCells.IsEmpty || !Wells.IsEmpty;

    /// <summary>The same problem with the convection term ∇·(bu), for a velocity b that is taken at the faces' centres.</summary>
    /// <remarks>
    /// Each face carries the value of its upwind cell. What enters through a side carries that side's pressure, or 0 if it has
    /// none. Nothing enters an inactive cell or crosses a sealed face, so what the velocity brings there piles up.
    /// </remarks>
    /// <exception cref="CemException">The velocity is not finite, or the medium has given transmissibilities.</exception>
    public Problem WithVelocity(Func<Point, Point> velocity)
    {
        ThrowIfNull(velocity);
        Grid.RequireWhole("velocity", "Convection");
        return With(Convection.Of(Medium, velocity));
    }

    /// <summary>The same problem with the reaction term c·u, for a c that is given as a cell array.</summary>
    /// <remarks>
    /// An implicit time step of ρu′ = ∇·(κ∇u) + f has c = ρ/Δt, and c times the last pressure as a further source.
    /// </remarks>
    /// <exception cref="CemException">There is not one value a cell, or an active cell's is negative or not finite.</exception>
    public Problem WithReaction(IEnumerable<double> reaction)
    {
        ThrowIfNull(reaction);
        double[] given = [.. reaction];
        var values = Grid.Communicator.Together(() =>
        {
            Require(given.Length == Grid.CellCount, "reaction",
                $"The reaction has {given.Length} values but the grid has {Grid.CellCount} cells. Give one a cell.");
            return Medium.NonNegativeOnActive(given, (value, cell) => new("reaction",
                Invariant($"The reaction is {value} in {cell}. Make it finite and not negative in every active cell.")));
        });
        var hasAny = Grid.Communicator.Any(!Vectors.AreZero(values));
        return this with { Reaction = hasAny ? [.. values] : [], HasReaction = hasAny };
    }

    /// <summary>The same with one c in every cell.</summary>
    /// <exception cref="CemException">It is negative or not finite.</exception>
    public Problem WithReaction(double reaction) => WithReaction(Enumerable.Repeat(reaction, Grid.CellCount));

    /// <summary>The same with a c that is a function of each cell's centre.</summary>
    /// <exception cref="CemException">It is negative or not finite in an active cell.</exception>
    public Problem WithReaction(Func<Point, double> reaction)
    {
        ThrowIfNull(reaction);
        return WithReaction(Enumerable.Range(0, Grid.CellCount).Select(cell => reaction(Grid.Centre(Grid.Cell(cell)))));
    }

    /// <summary>The same problem with these fixed cells, in place of any that it had. A cell may be tied several times.</summary>
    /// <exception cref="CemException">
    /// One is outside the grid or inactive, has a negative conductance, or is held at two pressures.
    /// </exception>
    public Problem WithFixedCells(IEnumerable<FixedCell> cells)
    {
        ThrowIfNull(cells);
        RequireNoWells("fixed cells");
        Grid.RequireWhole("fixed", "Fixed cells");
        FixedCell[] given = [.. cells];
        return FixedCell.FirstFault(given, Medium) is var (number, fault)
            ? throw new CemException("fixed", Invariant($"Fixed cell {number + 1} of {given.Length}: {fault}"))
            : this with { FixedCells = [.. given] };
    }

    /// <summary>Whether both have equal parts.</summary>
    public bool Equals(Problem? other) => other is not null
        && Medium == other.Medium && Boundary == other.Boundary && Source == other.Source && Convection == other.Convection
        && Wells.SequenceEqual(other.Wells)
        && Reaction.AsSpan().SequenceEqual(other.Reaction.AsSpan())
        && FixedCells.AsSpan().SequenceEqual(other.FixedCells.AsSpan());

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Medium, Boundary, Source);

    /// <inheritdoc/>
    public override string ToString() => $"Problem on {Grid}; pressure {Boundary}; source {Source}"
        + (HasConvection ? "; a velocity" : "")
        + (Reaction.IsEmpty ? "" : "; a reaction") + (FixedCells.IsEmpty ? "" : Invariant($"; {FixedCells.Length} fixed cells"));

    /// <summary>The same with other parts. Another medium must have the same active cells.</summary>
    internal Problem With(Medium? medium = null, Boundary? boundary = null, Source? source = null) =>
        new(medium ?? Medium, boundary ?? Boundary, source ?? Source)
        {
            Reaction = Reaction,
            HasReaction = HasReaction,
            FixedCells = FixedCells,
            Convection = Convection,
            Wells = Wells,
            Mobility = Mobility,
            WellLinks = WellLinks,
        };

    /// <exception cref="CemException">It has wells, which are part of its medium, its source and its fixed cells.</exception>
    internal void RequireNoWells(string what) => Require(Wells.IsEmpty, "wells",
        $"A problem that has wells cannot take other {what}. Start from the problem without them, and give the wells last.");

    /// <summary>The same with other fluxes. If all are zero it is symmetric.</summary>
    internal Problem With(Convection convection) =>
        this with { Convection = convection.Fluxes.AsSpan().ContainsAnyExcept(0.0) ? convection : null };

    /// <summary>The pressure of each cell that is held, by its number.</summary>
    internal Dictionary<int, double> HeldPressures()
    {
        var held = new Dictionary<int, double>();
        foreach (var each in FixedCells)
        {
            if (each.IsHeld)
                held[Grid.Number(each.Cell)] = each.Pressure;
        }

        return held;
    }
}
