namespace CemFunctional;

/// <summary>The constant that each connected region's pressure is measured from, and the terms as measured from it.</summary>
/// <remarks>
/// For a region with ground edges it is the value nearest zero between their lowest and highest pressure, so that a large common
/// pressure costs no digits. The reaction counts with the pressure at which it would take the region's whole load, which in a
/// time step is about the last one. A sealed region has mean zero, and a weak one has its own level.
/// </remarks>
internal sealed class PressureOffset
{
    private readonly ConnectedRegions regions;
    private readonly Problem problem;
    private readonly double[] offsets;
    private readonly Memo<Field> values;

    // For each row of the budget, the range of its pressures.
    private readonly Extent[] rows = Extent.Empty(BudgetRows.Count);

    /// <param name="problem">The problem.</param>
    /// <param name="given">Its terms.</param>
    /// <param name="regions">Their regions.</param>
    /// <param name="load">Its sources and inflows at the nodes, which may be empty.</param>
    public PressureOffset(Problem problem, TermSum given, ConnectedRegions regions, double[] load)
    {
        this.problem = problem;
        this.regions = regions;
        var inRegions = Extent.Empty(regions.Count);
        foreach (var term in Array.FindAll(given.Others, term => term.IsGrounded))
        {
            ref var inRow = ref rows[(int)term.Row];
            for (var n = 0; n < term.Ground.Length; n++)
            {
                var (region, own) = (regions[term.Ground[n].Node], new Extent(term.Pressure(n), term.Pressure(n)));
                inRegions[region] = term.Row == BudgetRow.Reaction ? inRegions[region] : Extent.Hull(inRegions[region], own);
                inRow = Extent.Hull(inRow, own);
            }

            inRow = new(problem.Grid.Communicator.Min(inRow.Least), problem.Grid.Communicator.Max(inRow.Greatest));
        }

        regions.Combine(inRegions, Extent.Hull);
        foreach (var reaction in Array.FindAll(given.Others, term => term.Row == BudgetRow.Reaction))
        {
            var (weights, loads) = (regions.Sum(reaction, _ => 1), regions.Sum(node => load is [] ? 0 : load[node]));
            for (var region = 0; region < weights.Length; region++)
            {
                if (loads[region] / weights[region] is var level && double.IsFinite(level))
                    inRegions[region] = Extent.Hull(inRegions[region], new(level, level));
            }
        }

        AreEven = problem.Boundary.Jumps == default && !regions.Any(region => inRegions[region].IsWide);
        offsets = new double[regions.Count];
        for (var region = 0; region < offsets.Length; region++)
            offsets[region] = inRegions[region].NearestZero;
        regions.LevelWeak(offsets, given, load);
        Terms = given with { Others = Array.ConvertAll(given.Others, term => term.Shifted(regions, offsets)) };
        values = new(AtUnknowns);
    }

    /// <summary>The terms, with the offset taken off their pressures.</summary>
    public TermSum Terms { get; }

    /// <summary>The offset at each unknown, and the pressure of each cell that is held.</summary>
    public Field Values => values.Value;

    /// <summary>Whether all the ground edges of each region have one pressure, and there is no jump.</summary>
    public bool AreEven { get; }

    public double On(int region) => offsets[region];

    /// <summary>Whether a row's ground edges all have one pressure.</summary>
    public bool IsUniform(BudgetRow row) => !rows[(int)row].IsWide;

    /// <summary>The middle of the range of a row's pressures.</summary>
    public double PressureOn(BudgetRow row) => rows[(int)row] is var (least, greatest) && least <= greatest
        ? least + (greatest - least) / 2
        : row.IsSide() ? problem.Boundary.Pressure((Side)row) ?? 0 : 0;

    /// <summary>That pressure less the offset on all of each region that touches the row, and zero on the others.</summary>
    /// <remarks>Modes join a block's parts by round-off, so a row's lift is not quite zero where it cannot reach.</remarks>
    public double[] Spread(BudgetRow row) =>
        regions.Spread(region => regions.Touches(region, row) ? PressureOn(row) - offsets[region] : 0);

    private Field AtUnknowns()
    {
        var (coarse, held) = (Terms.Layout.Coarse, problem.HeldPressures());
        var field = Terms.Layout.ToField(Vectors.AreZero(offsets) ? [] : regions.Spread(On));
        field = held.Count == 0 ? field : field.CopyOn(coarse.Whole);
        foreach (var (place, pressure) in held)
        {
            if (place.Minus(coarse.Grid.Origin) is var cell && coarse.Grid.Shape.Holds(cell))
                field.Values.AsSpan()[coarse.UnknownsOfCell(cell)[0]] = pressure;
        }

        return field;
    }

    private readonly record struct Extent(double Least, double Greatest)
    {
        public bool IsWide => Least < Greatest;

        public double NearestZero => Least <= Greatest ? Math.Clamp(0, Least, Greatest) : 0;

        public static Extent[] Empty(int count)
        {
            var all = new Extent[count];
            for (var n = 0; n < count; n++)
                all[n] = new(double.PositiveInfinity, double.NegativeInfinity);
            return all;
        }

        public static Extent Hull(Extent one, Extent other) =>
            new(Math.Min(one.Least, other.Least), Math.Max(one.Greatest, other.Greatest));
    }
}
