namespace CemFunctional;

/// <summary>
/// The flow from cell to cell through the wells at a rate. With its pressure eliminated, each well has the matrix
/// diag(w) − wwᵀ/Σw, which is applied in that form. In L it is a hub with an edge of weight wᵢ to each of its cells.
/// </summary>
/// <remarks>
/// With the indices W, wᵢ = Wᵢ·F/ΣW, where F is the sum over the free cells. The links to held cells are ground edges instead.
/// </remarks>
internal sealed record Wellbores : Term
{
    // The free cells of all wells in turn, with their weights; this rank's node of each, or −1; and each well's range and hub.
    private readonly GridIndex[] cells;
    private readonly double[] weights;
    private readonly int[] nodes;
    private readonly Range[] wells;
    private readonly Address[] hubs;

    public Wellbores(NodeLayout layout, Completion[][] free)
        : base(layout, "set of wells")
    {
        var (grid, rank, end) = (layout.Coarse.Grid, layout.Nodes.Ranks.Rank, 0);
        cells = [.. free.SelectMany(well => well).Select(each => each.Cell)];
        weights = [.. free.SelectMany(well => well).Select(each => each.Index)];
        nodes = Array.ConvertAll(cells, cell => grid.Subdomains.Own.Holds(cell) ? layout.NodeAt(cell.Minus(grid.Origin)) : -1);
        wells = Array.ConvertAll(free, well => end..(end += well.Length));

        // A hub lies on the rank of its well's first cell.
        var (firsts, count) = (Array.ConvertAll(free, well => well[0].Cell), 0);
        var holders = grid.Subdomains.ValuesAt(firsts, (_, _) => rank);
        var numbers = grid.Subdomains.ValuesAt(firsts, (_, _) => layout.Nodes.Count + count++);
        hubs = [.. holders.Zip(numbers, (holder, node) => new Address((int)holder, (int)node))];
        Hubs = count;
        Edges = [.. Own().Select(each => new FarEdge(new(rank, nodes[each.Cell]), hubs[each.Well], weights[each.Cell]))];
    }

    public override bool HasMatrix => true;

    public override double AddResidual(double[] y, double[] u, double[] outflows)
    {
        foreach (var (n, excess) in Excesses(u).Index().Where(each => nodes[each.Index] >= 0))
            y[nodes[n]] += weights[n] * excess;
        return 0;
    }

    public override double Energy(double[] v) =>
        Excesses(v).Select((excess, n) => nodes[n] < 0 ? 0 : weights[n] * excess * excess).Sum();

    public override IEnumerable<Link> LinksFrom(Box box) =>
        from well in wells
        where Array.Exists(cells[well], box.Holds)
        let total = Vectors.Sum(weights.AsSpan(well))
        from first in Numbers(well)
        where box.Holds(cells[first])
        from second in Numbers(well)
        where cells[first] != cells[second]
        select new Link(cells[first], cells[second], weights[Math.Min(first, second)] / total * weights[Math.Max(first, second)]);

    /// <summary>For the cells of all wells in turn, the balanced flow into the well.</summary>
    public double[] Inflow(Solution solution)
    {
        var (excesses, balancing) = (Excesses(solution.Values), solution.Balancing);
        var drops = new double[cells.Length];
        foreach (var (well, cell) in Own())
            drops[cell] = balancing.Drop(nodes[cell], hubs[well]);
        return Layout.Coarse.Grid.Subdomains.ValuesAt(cells, (_, n) => weights[n] * (excesses[n] - drops[n]));
    }

    private static IEnumerable<int> Numbers(Range well) => Enumerable.Range(well.Start.Value, well.End.Value - well.Start.Value);

    private IEnumerable<(int Well, int Cell)> Own() =>
        wells.SelectMany((range, well) => Numbers(range).Where(cell => nodes[cell] >= 0).Select(cell => (well, cell)));

    // u less its weighted mean in the well, for each cell. Differences come first, so that a constant has exactly none.
    private double[] Excesses(double[] u)
    {
        var values = Layout.Coarse.Grid.Subdomains.ValuesAt(cells, (_, n) => u[nodes[n]]);
        foreach (var well in wells)
        {
            var own = values.AsSpan(well);
            Vectors.Shift(own, -own[0]);
            Vectors.Shift(own, -Vectors.Dot(own, weights.AsSpan(well)) / Vectors.Sum(weights.AsSpan(well)));
        }

        return values;
    }
}
