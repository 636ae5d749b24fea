namespace CemFunctional;

/// <summary>The part of a problem's conditions that enters the matrix. The rest is <see cref="BoundaryData"/>.</summary>
internal sealed class Conditions
{
    private readonly SideKind?[] kinds = new SideKind?[6];
    private readonly double[][] robin = [[], [], [], [], [], []];
    private readonly ImmutableArray<FixedCell> fixedCells;

    /// <exception cref="CemException">A leakance is negative or not finite.</exception>
    public Conditions(Problem problem)
    {
        var outlets = new List<Outlet>();
        foreach (var side in problem.OpenSides)
        {
            var samples = new SideSamples(problem, side);
            kinds[(int)side] = samples.Kind == SideKind.Inflow ? null : samples.Kind;
            robin[(int)side] = samples.Conductances();
            IsPeriodic |= samples.Kind == SideKind.Periodic;
            if (samples.Kind is SideKind.Pressure or SideKind.Robin)
                outlets.Add((Outlet)side);
        }

        fixedCells = problem.FixedCells;
        if (!fixedCells.IsEmpty)
            outlets.Add(Outlet.FixedCells);
        Reaction = problem.Reaction;
        HasReaction = problem.HasReaction;
        if (HasReaction)
            outlets.Add(Outlet.Reaction);
        Outlets = [.. outlets];
    }

    /// <summary>Those that have ground terms, in order.</summary>
    public Outlet[] Outlets { get; }

    /// <inheritdoc cref="Problem.Reaction"/>
    public ImmutableArray<double> Reaction { get; }

    public bool HasReaction { get; }

    public bool IsPeriodic { get; }

    /// <summary>Whether an outlet is a side with a pressure. Its terms belong to faces, and all others to the blocks.</summary>
    public bool IsDirichlet(Outlet outlet) => outlet < Outlet.FixedCells && kinds[(int)outlet] == SideKind.Pressure;

    /// <inheritdoc cref="SideSamples.Conductances"/>
    public double[] Robin(Side side) => robin[(int)side];

    /// <summary>Which part of another's is not the same, if any. A closed side is like one with an inflow.</summary>
    public string? Difference(Conditions other)
    {
        static bool AreAlike(FixedCell one, FixedCell two) => one.Cell == two.Cell && one.Conductance == two.Conductance;
        if (!kinds.SequenceEqual(other.kinds) || robin.Where((own, side) => !own.SequenceEqual(other.robin[side])).Any())
            return "boundary";
        if (!Reaction.AsSpan().SequenceEqual(other.Reaction.AsSpan()))
            return "reaction";
        return fixedCells.SequenceEqual(other.fixedCells, AreAlike) ? null : "set of fixed cells";
    }
}
