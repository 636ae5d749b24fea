namespace CemFunctional;

/// <summary>
/// For each kind of reading, a gain such that it errs by at most the gain times the bound η on the energy error.
/// </summary>
/// <remarks>
/// A balanced flow through some edges errs by at most η·√a(w,w), for any w that has the data 1 on them and 0 on all others. We
/// take w = g/d at each node, where g is the weight of those edges and d the diagonal of L. Its energy in L is at most
/// Σ g·(1 − g/d). That is far too much where a penalty joins the copies of a node on a side, so a side also tries its share
/// of each node's ground.
/// </remarks>
internal sealed class ReadingGains
{
    private readonly FineSystem fine;
    private readonly Memo<(double InNetwork, double InForm)[]> rows;

    // Many cases share their wells.
    private Tuple<Source, double>? last;

    public ReadingGains(FineSystem fine)
    {
        this.fine = fine;
        rows = new(OfRows);
    }

    /// <summary>Of the outflow in a row of the budget, given the root of a C with A ≤ C·L.</summary>
    public double Of(BudgetRow row, double widening) =>
        Math.Min(widening * rows.Value[(int)row].InNetwork, rows.Value[(int)row].InForm);

    /// <summary>Of a well's rate, and of each of its completions'. A given rate into one cell is exact.</summary>
    public double Of(CompletedWell well, Problem problem)
    {
        double Part(GridIndex cell, int n) => fine.Layout.NodeAt(cell) is >= 0 and var node
            ? InSeries(problem.Mobility * well.Completions[n].Index, node)
            : 0;
        return well is { Rate: not null, Completions.Length: 1 }
            ? 0
            : Math.Sqrt(Vectors.Sum(problem.Grid.Subdomains.ValuesAt([.. well.Completions.Select(each => each.Cell)], Part)));
    }

    /// <summary>Of the flux through any face or link: the root of the largest transmissibility.</summary>
    public double OfFaces() => Math.Sqrt(fine.Ranks.Max(fine.Terms.Diffusion.Laplacian.Network.Tiles
        .Select(tile => Vectors.Largest(tile.Weights)).Append(0).Max()));

    /// <summary>Of the pressure of any well whose share of each cell is at most the given one, to be divided by √c.</summary>
    /// <remarks>
    /// L⁻¹ has no negative entry, so the energy of one flow from all of these cells exceeds that of each well's.
    /// </remarks>
    public double OfPressures(Source shares)
    {
        if (last is { } known && known.Item1 == shares)
            return known.Item2;
        var load = SourceLoad.Of(fine.Layout, fine.Medium.Geometry, shares);
        fine.Regions.DrainWithMeans(load, fine.InverseDiagonal);
        return (last = new(shares, fine.Multigrid.DualNormBounds([load])[0])).Item2;
    }

    // Round-off in the difference must not make it too small.
    private double InSeries(double weight, int node) => weight * Math.Max(1e-15, 1 - weight * fine.InverseDiagonal[node]);

    // The outflows sum to the sources, so each errs by no more than all the others together.
    private (double, double)[] OfRows()
    {
        var (energies, grounded) = (new double[BudgetRows.Count], fine.Terms.GroundedRows);
        double[] inForm = [.. energies.Select(_ => double.PositiveInfinity)];
        var (ground, all) = grounded.Length > 1 ? (Vectors.Zeros(fine.Nodes.Count), fine.Terms.Ground()) : ([], []);
        double ToShares(Range run)
        {
            var sum = 0.0;
            for (var node = run.Start.Value; node < run.End.Value; node++)
            {
                if (ground[node] > 0)
                    (sum, ground[node]) = (sum + InSeries(ground[node], node), ground[node] / all[node]);
            }

            return sum;
        }

        foreach (var row in grounded.Length > 1 ? grounded : [])
        {
            Array.ForEach(Array.FindAll(fine.Terms.Others, term => term.Row == row), term => term.AddGround(ground));
            fine.Nodes.AddCopies(ground);
            energies[(int)row] = fine.Nodes.Sum(ToShares);
            if (row.IsSide() && fine.Terms.IsDirichlet((Side)row))
                inForm[(int)row] = Math.Abs(fine.Terms.WithUnitPressure(row).SquaredEnergy(fine.Nodes.UpdateCopies(ground)));
            Array.Clear(ground);
        }

        double OfOthers(int row) => energies.Where((_, other) => other != row).Sum();
        return [.. energies.Select((own, row) => (Math.Sqrt(Math.Min(own, OfOthers(row))), Math.Sqrt(inForm[row])))];
    }
}
