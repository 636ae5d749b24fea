namespace CemFunctional.Reading;

/// <summary>The transmissibilities of a curved deck, as OPM Flow has them, in κ times length.</summary>
/// <remarks>
/// A cell's half is κ·|A·d|/(d·d), where A is the area that two cells share, and d leads from the cell's centre to that of its
/// whole face. The two halves are in series.
/// </remarks>
internal sealed class DeckTransmissibilities
{
    private readonly CurvedDeck deck;
    private readonly Pillars pillars;
    private readonly Columns columns;
    private readonly ILookup<Side, FaceMultipliers> multipliers;
    private readonly Medium rock;
    private readonly GridIndex shape;

    // By the numbers of their cells, the smaller first.
    private readonly SortedDictionary<(int, int), double> links = [];
    private readonly SortedDictionary<(int, int), double> pinchOuts = [];

    public DeckTransmissibilities(CurvedDeck deck, Pillars pillars, Columns columns, FaceMultipliers[] multipliers, Medium rock)
    {
        this.deck = deck;
        this.pillars = pillars;
        this.columns = columns;
        this.multipliers = multipliers.ToLookup(each => each.Side);
        this.rock = rock;
        shape = deck.Arrays.Shape;
        ToNext = [new double[shape.Count], new double[shape.Count], new double[shape.Count]];

        var regions = new RegionMultipliers(deck.Keywords.Of("MULTREGT"), deck.Arrays, deck.UsualRegions, deck.Omissions);
        var overlaps = new Overlaps(pillars, shape, columns.IsActive);
        foreach (var contact in overlaps.Across(0).Concat(overlaps.Across(1)).Concat(columns.Contacts()))
            Add(contact, regions);
        ApplyEdits();
        foreach (var (pair, record) in Pairs("NNC"))
            links[pair] = links.GetValueOrDefault(pair) + record.NotNegative(6, usual: 0) / deck.Units.Darcy;
        foreach (var (pair, record) in Pairs("EDITNNC"))
            Edit(pair, record.NotNegative(6, usual: 1));
    }

    public double[][] ToNext { get; }

    /// <summary>The links, and how many of the last of them run across cells that are pinched out.</summary>
    public (Link[] Links, int PinchOuts) Links()
    {
        Link[] Of(SortedDictionary<(int, int), double> all) =>
            [.. all.Where(each => each.Value > 0)
                .Select(each => new Link(shape.Place(each.Key.Item1), shape.Place(each.Key.Item2), each.Value))];
        var last = Of(pinchOuts);
        return ([.. Of(links), .. last], last.Length);
    }

    /// <summary>For each side of the logical box, the half of each of its cells towards it.</summary>
    public double[][] ToSides()
    {
        double ToSide(GridIndex cell, Side side) =>
            IsActive(cell) ? Half(cell, side.Normal(), new Hexahedron(pillars, cell).FaceArea(side)) : 0;
        return Array.ConvertAll(Sides.Of(rock.Grid),
            side => Array.ConvertAll(side.LayerOf(Box.Of(shape)).ToArray(), cell => ToSide(cell, side)));
    }

    private bool IsActive(GridIndex cell) => columns.IsActive[shape.Number(cell)];

    private void Add(Contact contact, RegionMultipliers regions)
    {
        var (axis, near, far, area) = contact;
        var (first, second) = (shape.Number(near), shape.Number(far));
        var areNeighbours = far == near.Moved(axis, 1);
        var factor = regions.Between(first, second, axis, areNeighbours)
            * UpperMultiplier(contact) * Multiplier(second, Sides.Of(axis, upper: false));
        var tie = factor * Vectors.InSeries(Half(near, axis, area), Half(far, axis, area));
        if (areNeighbours)
            ToNext[axis][first] = tie;
        else
            (axis == 2 ? pinchOuts : links)[(Math.Min(first, second), Math.Max(first, second))] = tie;
    }

    private double Half(GridIndex cell, int axis, Vector3 area)
    {
        var toFace = new Hexahedron(pillars, cell).ToFace(axis);
        var square = toFace.Dot(toFace);
        return square > 0 ? rock.Permeability((Axis)axis)[shape.Number(cell)] * Math.Abs(area.Dot(toFace)) / square : 0;
    }

    private double UpperMultiplier(Contact contact)
    {
        var layers = contact.Axis == 2 && columns.TakesLeastMultiplier ? contact.Second.Z - contact.First.Z : 1;
        var side = Sides.Of(contact.Axis, upper: true);
        return Enumerable.Range(0, layers).Min(down => Multiplier(shape.Number(contact.First.Moved(2, down)), side));
    }

    private double Multiplier(int cell, Side side)
    {
        var product = 1.0;
        foreach (var (keyword, _, values) in multipliers[side])
        {
            if (values[cell] is not (>= 0 and < double.PositiveInfinity))
            {
                var place = Shapes.Cell([shape.X, shape.Y, shape.Z], cell);
                throw deck.Request.Fault($"{keyword} is {values[cell]} in {place}. Give 0 to seal a face, or more.");
            }

            product *= values[cell];
        }

        return product;
    }

    // As in OPM Flow, edits pass over links and pinch-outs. No edit joins a cell to an inactive one.
    private void ApplyEdits()
    {
        foreach (var edits in deck.Keywords.Edits.GroupBy(edit => edit.Axis))
        {
            var (axis, ties) = (edits.Key, ToNext[edits.Key]);
            Vectors.Scale(ties, deck.Units.Darcy);
            foreach (var edit in edits)
                edit.Apply(ties);
            Vectors.Scale(ties, 1 / deck.Units.Darcy);
            foreach (var cell in Box.Of(shape).Between(axis, 0, shape[axis] - 1))
                ties[shape.Number(cell)] *= IsActive(cell) && IsActive(cell.Moved(axis, 1)) ? 1 : 0;
        }
    }

    private void Edit((int, int) pair, double factor)
    {
        if (!links.ContainsKey(pair) && !pinchOuts.ContainsKey(pair))
            deck.Omissions.Warn($"some records of EDITNNC name cells that no link joins, and are left out.");
        foreach (var kind in new[] { links, pinchOuts }.Where(kind => kind.ContainsKey(pair)))
            kind[pair] *= factor;
    }

    // The records of a keyword that name two active cells.
    private IEnumerable<((int, int) Pair, DeckRecord Record)> Pairs(string keyword)
    {
        foreach (var record in deck.Keywords.Of(keyword))
        {
            var (one, other) = (shape.Number(record.Cell(0, shape)), shape.Number(record.Cell(3, shape)));
            if (one != other && columns.IsActive[one] && columns.IsActive[other])
                yield return ((Math.Min(one, other), Math.Max(one, other)), record);
            else
                deck.Omissions.Warn($"some records of {keyword} do not name two active cells, and are left out.");
        }
    }
}
