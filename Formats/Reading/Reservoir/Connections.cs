namespace CemFunctional.Reading;

/// <summary>Sorts a simulator's transmissibilities into those between neighbours and those between any other two cells.</summary>
/// <remarks>
/// OPM Flow files a transmissibility under TRANX, TRANY or TRANZ by the difference of its cells' numbers alone, so one across a
/// fault can stand in the last column or row. TRANZ also runs past inactive cells, to the next active one below.
/// </remarks>
internal sealed class Connections
{
    private readonly Request request;
    private readonly ResultPair pair;
    private readonly GridIndex shape;
    private readonly bool[] isActive;

    /// <summary>Takes over the three arrays.</summary>
    public Connections(Request request, ResultPair pair, bool[] isActive, double[][] stored)
    {
        this.request = request;
        this.pair = pair;
        this.isActive = isActive;
        shape = pair.Shape;
        ToNext = stored;
        Links = Listed();
        Links.AddRange([.. TakeDistant(axis: 0), .. TakeDistant(axis: 1)]);

        // Where a link joins the same two cells, TRANZ holds it already.
        var vertical = TakeDistant(axis: 2);
        var listed = Links.Select(Ends).ToHashSet();
        var held = vertical.Select(Ends).ToHashSet();
        Links.RemoveAll(link => held.Contains(Ends(link)));
        Links.AddRange(vertical.Where(link => listed.Contains(Ends(link))));
        PinchOuts = vertical.FindAll(link => !listed.Contains(Ends(link)));
    }

    /// <summary>For each axis, the transmissibility from each cell to its neighbour.</summary>
    public double[][] ToNext { get; }

    public List<Link> Links { get; }

    /// <summary>The further links that run across pinched-out cells.</summary>
    public List<Link> PinchOuts { get; }

    private (int, int) Ends(Link link) =>
        (Math.Min(shape.Number(link.From), shape.Number(link.To)), Math.Max(shape.Number(link.From), shape.Number(link.To)));

    // Their cells count from 1, over all cells. A list in the INIT is the one in the order of its values.
    private List<Link> Listed()
    {
        var listing = pair.Init["NNC1"] is null ? pair.Egrid : pair.Init;
        var from = listing["NNC1"] ?? [];
        var values = pair.Init["TRANNNC"] ?? [];
        if (from is not [] && pair.Init["TRANNNC"] is null)
        {
            var cause = Invariant($"it has no TRANNNC, and so no values for the {from.Length} links in {listing.Name}.");
            throw pair.Init.Fault($"{cause} Not every program writes it. {ReservoirModel.Cure}");
        }
        if (values.Length != from.Length || (listing["NNC1"] is null && pair.Egrid.Header("NNCHEAD", 1) != 0))
            throw pair.Mismatch($"TRANNNC has {values.Length} values for {from.Length} links");
        var to = from is [] ? [] : listing.Required("NNC2", from.Length);

        int Cell(double number) => number >= 1 && number <= shape.Count
            ? (int)number - 1
            : throw listing.Fault($"a link leads to cell {number}, and there are {shape.Count}. {ReservoirModel.Cure}");
        var links = new List<Link>();
        for (var n = 0; n < from.Length; n++)
        {
            var first = Cell(from[n]);
            var second = Cell(to[n]);
            if (isActive[first] && isActive[second] && first != second)
                links.Add(new(shape.Place(first), shape.Place(second), values[n] / pair.Units.Darcy));
        }
        if (links.Count < from.Length)
            request.Warn($"{from.Length - links.Count} links do not join two active cells, and are left out.");
        return links;
    }

    // Removes the values along an axis that lead to no active neighbour, and returns those that lead to another active cell.
    private List<Link> TakeDistant(int axis)
    {
        var values = ToNext[axis];
        bool HasNeighbour(int cell) => shape.Place(cell)[axis] + 1 < shape[axis] && isActive[cell + shape.Stride(axis)];
        var distant = Array.FindAll(pair.Active, cell => values[cell] != 0 && !HasNeighbour(cell));
        var lost = Array.FindAll(distant, cell => Partner(cell, axis) is null);

        // A program that leaves values beyond the last cells does not mean any of those as links.
        if (axis < 2 && Array.Exists(lost, cell => shape.Place(cell)[axis] + 1 == shape[axis]))
            lost = distant;
        if (lost is [var first, ..])
        {
            var count = Invariant($"{lost.Length} in all, and the first in {pair.Named(first)}");
            request.Warn($"values of TRAN{"XYZ"[axis]} that lead to no active neighbour are left out: {count}.");
        }
        Link ToPartner(int cell) => new(shape.Place(cell), shape.Place(Partner(cell, axis)!.Value), values[cell]);
        List<Link> links = [.. distant.Except(lost).Select(ToPartner)];
        Array.ForEach(distant, cell => values[cell] = 0);
        return links;
    }

    private int? Partner(int cell, int axis)
    {
        var stride = shape.Stride(axis);
        var other = cell + stride;
        while (axis == 2 && other < shape.Count && !isActive[other])
            other += stride;
        return shape[axis] > 1 && other < shape.Count && isActive[other] ? other : null;
    }
}
