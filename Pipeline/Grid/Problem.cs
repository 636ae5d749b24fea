using static CemFunctional.CemException;

namespace CemFunctional;

/// <summary>−∇·(κ∇u) + ∇·(bu) + c·u = f on a box: the rock, the conditions on its sides and the source.</summary>
/// <remarks>It has no velocity b, reaction c, fixed cell or well until it is given them, in any order.</remarks>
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

        Rock = medium;
        Boundary = boundary;
        GivenSource = source;
        MediumWithWells = Memo.Of(medium);
        OpenSides = [.. Array.FindAll(Sides.Of(grid), side => boundary.Condition(side) is not null)];
        PressureSides = [.. Array.FindAll(Sides.Of(grid), side => boundary.Is(side, SideKind.Pressure))];
        Require(!medium.HasTies || !boundary.IsPeriodic, "sides",
            $"Given transmissibilities do not say how opposite sides meet. Give the sides pressures, or leave them closed.");
        Require(medium.HasSides || OpenSides.RemoveAll(side => boundary.Is(side, SideKind.Inflow)).IsEmpty, "pressure",
            $"The medium has no connections to the outside, so no side can hold a pressure. Close the box, and give it wells.");
    }

    /// <summary>The conditions on the sides.</summary>
    public Boundary Boundary { get; }

    /// <summary>The medium's grid.</summary>
    public Grid Grid => Rock.Grid;

    /// <summary>The sides of this box that have a pressure.</summary>
    public ImmutableArray<Side> PressureSides { get; }

    /// <summary>The sides of this box that have any condition, and so may have a flow.</summary>
    public ImmutableArray<Side> OpenSides { get; }

    /// <summary>c as a cell array, with 0 in inactive cells; empty if it is 0 everywhere.</summary>
    public ImmutableArray<double> Reaction { get; private init; } = [];

    /// <summary>Whether it has a velocity b. Only <see cref="Scheme.TwoPoint"/> and the adaptive method apply one.</summary>
    public bool HasConvection => Convection is not null;

    /// <summary>The medium as it was given. It and the next two show nothing of the wells.</summary>
    internal Medium Rock { get; }

    internal Source GivenSource { get; }

    internal ImmutableArray<FixedCell> GivenFixedCells { get; private init; } = [];

    /// <summary>Whether any rank has a reaction. One without cells could not tell from its own array.</summary>
    internal bool HasReaction { get; private init; }

    internal Convection? Convection { get; private init; }

    // These two are kept as they were given, since other rock may have other active cells.
    private double[]? GivenReaction { get; init; }

    private Func<Problem, Convection>? Velocity { get; init; }

    /// <summary>The same problem with other rock, sides or source. All else stays, the wells too.</summary>
    /// <remarks>Give them without the wells' terms, which <see cref="Medium"/> and <see cref="Source"/> show.</remarks>
    /// <exception cref="CemException">The medium has another grid, or some part of the problem does not fit it.</exception>
    public Problem With(Medium? medium = null, Boundary? boundary = null, Source? source = null)
    {
        Require(medium is null || medium.Grid == Grid, "medium", $"The medium has another grid. Start from a new problem.");
        var changed = new Problem(medium ?? Rock, boundary ?? Boundary, source ?? GivenSource)
        {
            Reaction = Reaction,
            HasReaction = HasReaction,
            GivenReaction = GivenReaction,
            GivenFixedCells = GivenFixedCells,
            Wells = Wells,
            Mobility = Mobility,
            MediumWithWells = MediumWithWells,
            Velocity = Velocity,
            Convection = Convection,
        };
        return medium is null ? changed : changed.Reapplied();
    }

    /// <summary>The same problem with the convection term ∇·(bu), for a velocity b that is taken at the faces' centres.</summary>
    /// <remarks>
    /// Each face carries the value of its upwind cell. What enters through a side carries that side's pressure, or 0 if it has
    /// none. Nothing enters an inactive cell or crosses a sealed face, so what the velocity brings there piles up.
    /// </remarks>
    /// <exception cref="CemException">The velocity is not finite, or the medium has given transmissibilities.</exception>
    public Problem WithVelocity(Func<Point, Point> velocity)
    {
        ThrowIfNull(velocity);
        return WithConvection(problem => Convection.Of(problem.Rock, velocity));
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
            return Rock.NonNegativeOnActive(given, (value, cell) => new("reaction",
                Invariant($"The reaction is {value} in {cell}. Make it finite and not negative in every active cell.")));
        });
        var hasAny = Grid.Communicator.Any(!Vectors.AreZero(values));
        return this with { Reaction = hasAny ? [.. values] : [], HasReaction = hasAny, GivenReaction = given };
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

    /// <summary>The same problem with these fixed cells, in place of any that it had. A cell may come several times.</summary>
    /// <exception cref="CemException">
    /// One is outside the grid or inactive, has a negative conductance, or is held at two pressures.
    /// </exception>
    public Problem WithFixedCells(IEnumerable<FixedCell> cells)
    {
        ThrowIfNull(cells);
        FixedCell[] given = [.. cells];
        return FixedCell.FirstFault(given, Rock) is var (number, fault)
            ? throw new CemException("fixed", Invariant($"Fixed cell {number + 1} of {given.Length}: {fault}"))
            : this with { GivenFixedCells = [.. given] };
    }

    /// <summary>Whether both have equal parts.</summary>
    public bool Equals(Problem? other) => other is not null
        && Rock == other.Rock && Boundary == other.Boundary && GivenSource == other.GivenSource && Convection == other.Convection
        && Wells.SequenceEqual(other.Wells) && Mobility == other.Mobility
        && Reaction.AsSpan().SequenceEqual(other.Reaction.AsSpan())
        && GivenFixedCells.AsSpan().SequenceEqual(other.GivenFixedCells.AsSpan());

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Rock, Boundary, GivenSource);

    /// <inheritdoc/>
    public override string ToString() => $"Problem on {Grid}; pressure {Boundary}; source {Source}"
        + (HasConvection ? "; a velocity" : "")
        + (Reaction.IsEmpty ? "" : "; a reaction") + (FixedCells.IsEmpty ? "" : Invariant($"; {FixedCells.Length} fixed cells"));

    /// <summary>The same with the fluxes that a rule gives it. If all are zero it is symmetric.</summary>
    internal Problem WithConvection(Func<Problem, Convection> velocity)
    {
        Grid.RequireWhole(Unshared.Convection);
        var fluxes = velocity(this);
        return this with { Velocity = velocity, Convection = fluxes.Fluxes.AsSpan().ContainsAnyExcept(0.0) ? fluxes : null };
    }

    /// <summary>The pressure of each cell that is held, on whichever rank.</summary>
    internal Dictionary<GridIndex, double> HeldPressures()
    {
        var held = new Dictionary<GridIndex, double>();
        foreach (var each in GivenFixedCells)
        {
            if (each.IsHeld)
                held[each.Cell] = each.Pressure;
        }

        return held;
    }

    // Checks every part against the rock again.
    private Problem Reapplied() =>
        (GivenReaction is null ? this : WithReaction(GivenReaction)).WithFixedCells(GivenFixedCells).WithWells(Wells, Mobility);
}
