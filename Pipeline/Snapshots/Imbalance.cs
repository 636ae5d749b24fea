namespace CemFunctional;

/// <summary>A load must sum to zero on each sealed region.</summary>
internal static class Imbalance
{
    // Sources that cancel to this share of their size are balanced: quadrature and typed digits leave about that much.
    private const double Largest = 1e-6;

    private const int MostNamed = 6;

    /// <summary>
    /// A source's load and the inflows, with what quadrature and rounding left over in each sealed region spread evenly back.
    /// </summary>
    /// <returns>It is empty if it is zero, and the given vector if that needs no change.</returns>
    /// <exception cref="CemException">It does not sum to zero on a sealed region.</exception>
    public static double[] Removed(Problem problem, TermSum terms, FineSystem fine, double[] given, bool isCallers)
    {
        var (regions, ranks) = (fine.Regions, fine.Ranks);
        var hasInflows = ranks.Any(Array.Exists(terms.Others, term => term.Inflows is not []));
        var load = hasInflows ? fine.Nodes.AddCopies(terms.PlusInflows(given)) : given;
        if (!ranks.Any(load.AsSpan().ContainsAnyExcept(0.0)))
            return [];
        var net = regions.SealedSums(node => load[node]);
        var gross = regions.SealedSums(node => Math.Abs(load[node]));
        var (inflows, quadratureErrors) = (new double[regions.Count], new double[regions.Count]);
        foreach (var term in terms.Others)
        {
            foreach (var (node, rate, error) in term.Inflows)
            {
                inflows[regions[node]] += Math.Abs(rate);
                quadratureErrors[regions[node]] += error;
            }
        }
        Vectors.AddMultiple(gross, 1, regions.Sum(inflows));
        regions.Sum(quadratureErrors);

        bool IsUnbalanced(int region) =>
            Math.Min(Math.Abs(net[region]), Math.Abs(net[region] + quadratureErrors[region])) > Largest * gross[region];
        if (regions.Any(IsUnbalanced))
        {
            var (isInside, sum) = FirstOf(fine, IsUnbalanced, net);
            throw Fault(problem, fine, isInside, sum, load, isCallers);
        }

        if (!regions.Any(region => net[region] != 0))
            return load;
        load = load == given ? [.. load] : load;
        regions.Cancel(load, net);
        return load;
    }

    // The first rank's first such region: whether each of this rank's pieces is part of it, and the sum of its load.
    private static (bool[] IsInside, double Net) FirstOf(FineSystem fine, Func<int, bool> isUnbalanced, double[] net)
    {
        var own = Enumerable.Range(0, net.Length).FirstOrDefault(isUnbalanced, -1);
        var sums = fine.Ranks.AllGather(own < 0 ? 0 : net[own]);
        var first = Array.FindIndex(sums, sum => sum != 0);
        bool[] isInside = [.. Enumerable.Range(0, net.Length).Select(piece => piece == own && fine.Ranks.Rank == first)];
        return (fine.Regions.Combine(isInside, (one, other) => one || other), sums[first]);
    }

    private static CemException Fault(Problem problem, FineSystem fine, bool[] isInside, double net, double[] load,
        bool isCallers)
    {
        var (grid, all) = (fine.Medium.Grid, problem.GivenSource.Wells);
        var hasInflows = problem.OpenSides.Any(side => problem.Boundary.Is(side, SideKind.Inflow));
        var sources = hasInflows ? "sources and inflows" : "sources";
        var setting = hasInflows ? "flux" : isCallers ? "load" : all.IsEmpty ? "source" : "well";
        var inside = fine.Layout.ToField(fine.Regions.Spread(piece => isInside[piece] ? 1 : 0));
        var means = inside.CellMeans();
        bool Holds(int cell) => fine.Medium.IsActive(cell) && means[cell] > 0.5;
        T[] Among<T>(ImmutableArray<T> listed, Func<T, GridIndex> cellOf)
        {
            var marks = problem.Grid.ValuesAt([.. listed.Select(cellOf)], cell => Holds(cell) ? 1 : 0);
            return [.. listed.Where((_, n) => marks[n] == 1)];
        }

        if (Among(problem.Wells, well => well.Completions[0].Cell) is [_, ..] completed)
            return OfWells(completed, net);
        var size = fine.Ranks.Sum(Enumerable.Range(0, grid.CellCount).Count(Holds));
        var wells = Named(grid, Among(all, well => well.Cell));
        var content = Invariant($"It has {size:N0} {(size == 1 ? "cell" : "cells")}{wells}. ");
        if (fine.Regions.IsOne)
        {
            var other = !fine.Medium.HasSides ? ", or fix a cell" : ", or give a pressure on a side that active cells reach";
            return new(FaultKind.Imbalance, setting, _ =>
                Invariant($"The box is sealed, so its {sources} must balance, but they sum to {net:G6}. ")
                + $"{content}Make {(hasInflows ? "them" : "the wells and the source")} sum to zero{other}.");
        }
        var strongest = Strongest(fine, (inside * fine.Layout.ToField(load)).CellMeans(), Math.Sign(net));
        var beyond = !fine.Medium.HasSides ? "the rest of the model" : "any side with a pressure";
        return new(FaultKind.Imbalance, setting, _ =>
            $"The region around {strongest} is sealed: it is not connected to {beyond}. "
            + Invariant($"{content}Its {sources} must balance, but they sum to {net:G6}. ")
            + "Make them sum to zero there, connect the region, or make its cells inactive.");
    }

    // The name of the active cell whose load is largest in some direction.
    private static string Strongest(FineSystem fine, ImmutableArray<double> loads, int sign)
    {
        var grid = fine.Medium.Grid;
        var active = Enumerable.Range(0, grid.CellCount).Where(fine.Medium.IsActive);
        var own = active.DefaultIfEmpty(-1).MaxBy(cell => cell < 0 ? 0 : loads[cell] * sign);
        var strength = own < 0 ? double.NegativeInfinity : loads[own] * sign;
        return fine.Ranks.FirstText(strength == fine.Ranks.Max(strength) ? grid.Name(grid.Cell(own)) : null)!;
    }

    private static CemException OfWells(CompletedWell[] wells, double net)
    {
        var names =
            string.Join(", ", wells.Take(MostNamed).Select(well => well.Name)) + (wells.Length > MostNamed ? " and others" : "");
        var chosen = wells.MaxBy(well => Math.Abs(well.Rate ?? 0))!.Name;
        return new(FaultKind.Imbalance, "wells", _ =>
            Invariant($"The rates in the closed region of {names} sum to {net:G6}, and rock and fluid are incompressible here. ")
            + $"Give one of them a pressure instead, as with the row \"{chosen},PRESSURE\" under the header well,pressure.");
    }

    // The cells of one column count as one well.
    private static string Named(Grid grid, Well[] wells)
    {
        string Place(GridIndex cell) => string.Join(',', grid.Axes.Select(axis => cell[(int)axis] + 1));
        string[] names =
        [
            .. wells.GroupBy(well => (well.Cell with { Z = 0 }, Math.Sign(well.Rate)))
                .Select(column => Invariant($"{Place(column.First().Cell)} at a rate of {column.Sum(well => well.Rate):G6}")),
        ];
        var more = names.Length > MostNamed ? Invariant($" and {names.Length - MostNamed} more") : "";
        return names is [] ? "" : $", and these wells: {string.Join("; ", names.Take(MostNamed))}{more}";
    }
}
