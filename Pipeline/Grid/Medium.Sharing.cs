using System.Runtime.InteropServices;

namespace CemFunctional;

public sealed partial record Medium
{
    /// <summary>How many cells carry flow, on all ranks together.</summary>
    public long TotalActiveCells { get; }

    /// <summary>The same cell arrays on the <see cref="Grid.Local"/> grid.</summary>
    internal Medium Local => ReferenceEquals(Grid, Grid.Local) ? this : this with { Grid = Grid.Local };

    /// <summary>Whether each of this rank's cells carries flow. It must not be changed.</summary>
    internal bool[] Activity => isActive;

    /// <summary>The same rock, with a box of it on each rank. The boxes have about equally many active cells.</summary>
    /// <remarks>
    /// Every rank must have the same whole medium, or its part of one that these ranks share. A file too large for that takes
    /// <see cref="ReadOptions.Ranks"/>.
    /// </remarks>
    /// <exception cref="CemException">
    /// The medium is made from transmissibilities, differs between the ranks, or is shared by others.
    /// </exception>
    public Medium SharedAmong(Ranks ranks)
    {
        ThrowIfNull(ranks);
        CemException.Require(!Grid.IsShared || Grid.Ranks == ranks, "ranks",
            $"The medium is shared among other ranks already. Read or make it again for these.");
        if (ranks.Count == 1)
            return this;
        if (!Grid.IsShared)
        {
            ranks.RequireAlike("rock", Grid.Axes.SelectMany(axis =>
                Grid.Widths(axis).Concat(Permeability(axis)).Concat(GivenMultipliers((int)axis))));
            return InSlabs(ranks.Communicator).SharedAmong(ranks);
        }
        var held = Grid.Subdomains;
        var balanced = Bisection.Balanced(held, isActive, Grid.MaxCells);
        double[] Moved(ImmutableArray<double> field) => held.Moved(ImmutableCollectionsMarshal.AsArray(field)!, balanced);
        return Rearranged(Grid.HeldAs(balanced), Moved);
    }

    private Medium InSlabs(Communicator ranks)
    {
        var grid = Grid.HeldAs(Bisection.Slabs(ranks, Grid.Shape));
        if (HasTies)
            grid.RequireWhole(Unshared.FieldModels);
        return Rearranged(grid, field => grid.OwnPart(field.AsSpan()));
    }

    private Medium Rearranged(Grid grid, Func<ImmutableArray<double>, double[]> map) =>
        Mapped(grid, field => ImmutableCollectionsMarshal.AsImmutableArray(map(field)))
            .WithMultipliersLike(this, (_, field) => map(field));
}
