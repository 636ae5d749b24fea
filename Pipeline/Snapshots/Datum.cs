namespace CemFunctional;

/// <summary>The constant that each connected region's pressure is measured from, and the data as measured from it.</summary>
/// <remarks>
/// For a region with ground terms it is the value nearest zero between their lowest and highest pressure, so that a large common
/// pressure costs no digits. A sealed region has mean zero, and a <see cref="WeakRegions">weak</see> one has its own level.
/// </remarks>
internal sealed class Datum
{
    private readonly FineSystem fine;
    private readonly Problem problem;
    private readonly double[] data;
    private readonly Memo<Field> values;

    // For each outlet, the lowest and the highest pressure of its terms.
    private readonly Extremes outlets = new(Outflow.Count);

    /// <param name="fine">The fine system.</param>
    /// <param name="problem">The problem.</param>
    /// <param name="given">Its data.</param>
    /// <param name="load">Its sources and inflows at the nodes, on which only the level of a weak region depends.</param>
    public Datum(FineSystem fine, Problem problem, BoundaryData given, double[] load)
    {
        this.fine = fine;
        this.problem = problem;
        Given = given;
        var (regions, terms) = (fine.Regions, fine.GroundTerms);
        var inRegions = new Extremes(regions.Count);
        for (var n = 0; n < terms.Length; n++)
        {
            inRegions.Add(regions[terms[n].Node], given.Pressures[n]);
            outlets.Add((int)terms[n].Outlet, given.Pressures[n]);
        }

        regions.Combine(inRegions.Least, Math.Min);
        regions.Combine(inRegions.Greatest, Math.Max);
        foreach (var outlet in fine.Conditions.Outlets)
            outlets.JoinRanks((int)outlet, fine.Ranks);

        data = new double[regions.Count];
        AreEven = given.Jumps == default && !regions.Any(inRegions.Differ);
        for (var region = 0; region < data.Length; region++)
            data[region] = regions.IsSealed(region) ? 0 : Math.Clamp(0, inRegions.Least[region], inRegions.Greatest[region]);

        regions.Weak?.Level(data, given, load);
        var above = new double[terms.Length];
        for (var n = 0; n < terms.Length; n++)
            above[n] = given.Pressures[n] - data[regions[terms[n].Node]];
        AboveDatum = given with { Pressures = above };
        values = new(AtUnknowns);
    }

    public BoundaryData Given { get; }

    /// <summary>The same data, with the datum taken off the pressures.</summary>
    public BoundaryData AboveDatum { get; }

    /// <summary>The datum at each unknown, and the pressure of each cell that is held.</summary>
    public Field Values => values.Value;

    /// <summary>Whether all the ground terms of each region have one pressure, and there is no jump.</summary>
    public bool AreEven { get; }

    public double On(int region) => data[region];

    /// <summary>Whether an outlet's terms all have one pressure.</summary>
    public bool IsUniform(Outlet outlet) => !outlets.Differ((int)outlet);

    /// <summary>The middle of the range of an outlet's pressures.</summary>
    public double PressureOn(Outlet outlet)
    {
        var (least, greatest) = (outlets.Least[(int)outlet], outlets.Greatest[(int)outlet]);
        return least <= greatest ? least + (greatest - least) / 2
            : outlet < Outlet.FixedCells ? problem.Boundary.Pressure((Side)outlet) ?? 0
            : 0;
    }

    /// <summary>That pressure less the datum on all of each region that touches the outlet, and zero on the others.</summary>
    /// <remarks>Modes join a block's parts by round-off, so an outlet's lift is not quite zero where it cannot reach.</remarks>
    public double[] Spread(Outlet outlet) =>
        fine.Regions.Spread(region => fine.Regions.Touches(region, outlet) ? PressureOn(outlet) - data[region] : 0);

    /// <summary>The load of the inflows and of the pressures of all but some outlets; none if all of those are zero.</summary>
    public Field? LoadWithout(Predicate<Outlet> isLeftOut)
    {
        if (Given.Inflows is [] && Array.TrueForAll(fine.Conditions.Outlets, isLeftOut))
            return null;
        double[] pressures = [.. fine.GroundTerms.Select((term, n) => isLeftOut(term.Outlet) ? 0 : AboveDatum.Pressures[n])];
        return Given.Inflows is [] && Vectors.AreZero(pressures)
            ? null
            : fine.Layout.ToField(Given.PlusInflows(fine.Load(new(pressures)), fine.Nodes.Count));
    }

    private Field AtUnknowns()
    {
        var coarse = fine.Layout.Coarse;
        var field = fine.Layout.ToField(Vectors.AreZero(data) ? [] : fine.Regions.Spread(region => data[region]));
        var held = problem.HeldPressures();
        field = held.Count == 0 ? field : field.CopyOn(coarse.Whole);
        foreach (var (number, pressure) in held)
        {
            var cell = coarse.Grid.Cell(number);
            var block = coarse.BlockOf(cell);
            field.On(block).AsSpan()[coarse.Unknowns(block).Number(fine.Layout.FirstPlace(cell))] = pressure;
        }

        return field;
    }

    // The least and the greatest of the values in each of some sets.
    private sealed class Extremes(int sets)
    {
        public double[] Least { get; } = [.. Enumerable.Repeat(double.PositiveInfinity, sets)];

        public double[] Greatest { get; } = [.. Enumerable.Repeat(double.NegativeInfinity, sets)];

        public bool Differ(int set) => Least[set] < Greatest[set];

        public void JoinRanks(int set, Communicator ranks) =>
            (Least[set], Greatest[set]) = (ranks.Min(Least[set]), ranks.Max(Greatest[set]));

        public void Add(int set, double value)
        {
            Least[set] = Math.Min(Least[set], value);
            Greatest[set] = Math.Max(Greatest[set], value);
        }
    }
}
