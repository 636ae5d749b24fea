using static CemFunctional.CemException;

namespace CemFunctional;

// A grid that several ranks share. Its shape, its positions and its cells' indices are still those of the whole.
public sealed partial record Grid
{
    /// <summary>The ranks that share it. Each has cell arrays for its own box of cells alone.</summary>
    public Ranks Ranks => new(Communicator);

    /// <summary>The number of cells on all ranks together.</summary>
    public long TotalCells => Subdomains.Places;

    /// <summary>Who holds which cells.</summary>
    internal Subdomains Subdomains { get; private init; }

    internal Communicator Communicator => Subdomains.Ranks;

    internal bool IsShared => Communicator.Count > 1;

    /// <summary>This rank's box as a grid of its own, for the schemes. Its cells keep their positions and names.</summary>
    internal Grid Local => Part ?? this;

    /// <summary>Where its first cell lies in the whole grid.</summary>
    internal GridIndex Origin { get; }

    // The cells that its cell arrays cover.
    private Box Held { get; init; }

    private Grid? Part { get; init; }

    /// <summary>Equal cells, as <see cref="Uniform"/> makes them, in an equal share for each rank.</summary>
    /// <remarks>The limit on cells then holds for each share. <see cref="Medium.SharedAmong"/> evens out the work.</remarks>
    /// <exception cref="CemException">A count or an extent is not positive, or a rank would have too many cells.</exception>
    public static Grid Shared(Ranks ranks, IReadOnlyList<int> cells, IReadOnlyList<double>? size = null)
    {
        ThrowIfNull(ranks);
        ThrowIfNull(cells);
        return InSlabs(ranks.Communicator, EqualWidths(cells, size, ranks.Count));
    }

    /// <summary>Cells of given widths, in an equal share for each rank.</summary>
    internal static Grid InSlabs(Communicator ranks, IEnumerable<double>[] widths)
    {
        var whole = Checked(widths, ranks.Count);
        return ranks.Count == 1 ? whole : whole.HeldAs(Bisection.Slabs(ranks, whole.Shape));
    }

    /// <summary>The same cells, shared out in some way.</summary>
    /// <exception cref="CemException">A rank would have too many.</exception>
    internal Grid HeldAs(Subdomains subdomains)
    {
        if (subdomains.Ranks.Count == 1)
            return this;
        RequireShares(subdomains);
        return this with { Subdomains = subdomains, Held = subdomains.Own, Part = new(this, subdomains) };
    }

    /// <exception cref="CemException">A rank would have too many cells.</exception>
    internal static void RequireShares(Subdomains subdomains) => Require(subdomains.Largest <= MaxCells, "cells",
        $"One rank would hold {subdomains.Largest:N0} cells, over the limit of {MaxCells:N0} for each. Start more ranks.");

    /// <summary>This rank's part of an array that has a value for every cell.</summary>
    internal T[] OwnPart<T>(ReadOnlySpan<T> whole) => Held.PartOf(whole, Shape);

    /// <summary>The <see cref="Local"/> cells that lie on a side of the whole grid. This rank may have none.</summary>
    internal Box Layer(Side side) =>
        Subdomains.Reaches(side.Normal(), side.IsUpper()) ? side.LayerOf(Box.Of(Local.Shape)) : default;

    /// <summary>A value for each of a few cells, on every rank, from its place in its own rank's cell arrays.</summary>
    internal double[] ValuesAt(GridIndex[] cells, Func<int, double> value) =>
        Subdomains.ValuesAt(Array.ConvertAll(cells, Inside), (cell, _) => value(Local.Shape.Number(cell)));

    /// <exception cref="CemException">Several ranks share it.</exception>
    internal void RequireWhole(Unshared feature)
    {
        if (IsShared)
        {
            throw new CemException(feature.Setting,
                Invariant($"{feature.What} cannot be had on a grid that {Communicator.Count} ranks share. ")
                + "Run it as one process, without mpiexec.");
        }
    }
}
