namespace CemFunctional;

/// <summary>The constant that each connected region's pressure is measured from.</summary>
/// <remarks>
/// A region with pressure sides is solved relative to a datum: the value nearest zero between its lowest and highest side
/// pressure. A large common pressure then costs no digits. A sealed region has mean zero.
/// </remarks>
internal sealed class Levels
{
    private readonly Form form;
    private readonly Regions regions;
    private readonly Field nodeVolumes;
    private readonly int[] touched;
    private readonly double[] data, volumes = [];

    public Levels(Form form, Boundary boundary)
    {
        (this.form, regions) = (form, new(form, form.Coarse.Whole.Box, Cut.Clamped));
        touched = TouchedSides();
        data = Array.ConvertAll(touched, sides => Datum(boundary, sides));
        Pressures = new(side => boundary.Pressure(side) ?? 0, regions.Spread(form, data));
        nodeVolumes = Field.Zero(form.Coarse);
        if (!AnyIsSealed)
            return;
        var share = 1.0 / form.Coarse.Corners.Count;
        nodeVolumes = Field.Build(
            form.Coarse.Whole, form.Workers, (block, nodal) => form[block].Volumes().Spread(nodal, _ => share));
        volumes = regions.Sums(form, nodeVolumes);
    }

    /// <summary>The sides' pressures, and the datum.</summary>
    public SidePressures Pressures { get; }

    /// <summary>Whether all the sides that each region touches have one pressure.</summary>
    public bool AreEven => touched.Distinct().All(sides =>
        Enum.GetValues<Side>().Where(side => (sides >> (int)side & 1) == 1).Select(Pressures.On).Distinct().Count() <= 1);

    private bool AnyIsSealed => Array.IndexOf(regions.Floats, true) >= 0;

    /// <summary>A side's pressure less the datum on the regions that touch the side, and zero on the others.</summary>
    /// <remarks>
    /// Modes join a block's parts by round-off, so a side's lift is not quite zero in the regions that it cannot reach.
    /// </remarks>
    public Field AboveDatum(Side side) => regions.Spread(form,
        [.. data.Select((datum, region) => (touched[region] >> (int)side & 1) == 1 ? Pressures.On(side) - datum : 0)]);

    /// <summary>Shifts each sealed region to mean zero.</summary>
    public Field Centred(Field u) => AnyIsSealed ? u - SealedMeans(nodeVolumes * u) : u;

    /// <summary>A source's load, with what quadrature and rounding left over in each sealed region spread evenly back.</summary>
    /// <exception cref="CemException">The sources in a sealed region do not sum to zero.</exception>
    public Field Balanced(Field load, string setting)
    {
        if (!AnyIsSealed)
            return load;
        var net = regions.Sums(form, load);
        var gross = regions.Sums(form, new(load.Support, Array.ConvertAll([.. load.Values], Math.Abs)));
        for (var region = 0; region < net.Length; region++)
        {
            if (regions.Floats[region] && Math.Abs(net[region]) > 1e-6 * gross[region])
                throw new CemException(setting, Unbalanced(region, net[region], load));
        }
        return load - nodeVolumes * SealedMeans(load);
    }

    private Field SealedMeans(Field integrand) => regions.Spread(form,
        [.. regions.Sums(form, integrand).Select((sum, region) => regions.Floats[region] ? sum / volumes[region] : 0)]);

    // For each region, one bit for each pressure side that it touches.
    private int[] TouchedSides()
    {
        var sides = new int[regions.Count];
        foreach (var block in form.Coarse.Blocks)
        {
            foreach (var face in form.Faces(block))
            {
                foreach (var (part, _) in face.Other is null ? face.Links : [])
                    sides[regions.Of(block, part)] |= 1 << (int)face.Side;
            }
        }
        return sides;
    }

    private static double Datum(Boundary boundary, int sides)
    {
        var (lowest, highest) = (double.PositiveInfinity, double.NegativeInfinity);
        for (var side = 0; side < 6; side++)
        {
            if ((sides >> side & 1) == 1 && boundary.Pressure((Side)side) is { } pressure)
                (lowest, highest) = (Math.Min(lowest, pressure), Math.Max(highest, pressure));
        }
        return sides == 0 ? 0 : Math.Clamp(0, lowest, highest);
    }

    private string Unbalanced(int region, double net, Field load)
    {
        if (regions.Count == 1)
        {
            return Invariant($"The box is sealed, so its sources must balance, but they sum to {net:G6}. ")
                + "Make the wells and the source sum to zero, or give a pressure on a side that active cells reach.";
        }
        var (coarse, grid) = (form.Coarse, form.Coarse.Grid);
        var inside = regions.Spread(form, [.. Enumerable.Range(0, regions.Count).Select(other => other == region ? 1.0 : 0)]);
        var (strengths, medium) = ((inside * load).CellMeans(), form[coarse.Blocks[0]].Medium);
        var cell = Enumerable.Range(0, grid.CellCount).Where(medium.IsActive).MaxBy(number => strengths[number] * Math.Sign(net));
        return Invariant($"The region around {grid.Name(grid.Cell(cell))} is sealed: it is not connected to any side with a ")
            + Invariant($"pressure. Its sources must balance, but they sum to {net:G6}. ")
            + "Make them sum to zero there, connect the region, or make its cells inactive.";
    }
}
