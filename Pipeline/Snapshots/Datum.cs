namespace CemFunctional;

/// <summary>The constant that each connected region's pressure is measured from.</summary>
/// <remarks>
/// For a region with Dirichlet sides it is the value nearest zero between their lowest and highest pressure, so that a large
/// common pressure costs no digits. A sealed region has mean zero.
/// </remarks>
internal sealed class Datum
{
    private readonly FineSystem fine;
    private readonly double[] onSides;
    private readonly double[] data;
    private readonly Memo<Field> values;

    public Datum(FineSystem fine, Boundary boundary)
    {
        this.fine = fine;
        onSides = [.. Enumerable.Range(0, 6).Select(side => boundary.Pressure((Side)side) ?? 0)];
        data = new double[fine.Regions.Count];
        AreEven = true;
        for (var region = 0; region < data.Length; region++)
        {
            if (fine.Regions.IsSealed(region))
                continue;
            double[] pressures = [.. onSides.Where((_, side) => fine.Regions.Touches(region, (Side)side))];
            data[region] = Math.Clamp(0, pressures.Min(), pressures.Max());
            AreEven &= pressures.Min() == pressures.Max();
        }
        values = new(() => fine.Layout.ToField(Vectors.AreZero(data) ? [] : fine.Regions.Spread(region => data[region])));
    }

    /// <summary>The datum at each unknown.</summary>
    public Field Values => values.Value;

    /// <summary>Whether all the sides that each region touches have one pressure.</summary>
    public bool AreEven { get; }

    public double On(int region) => data[region];

    public double PressureOn(Side side) => onSides[(int)side];

    /// <summary>A side's pressure less the datum, at one of its nodes.</summary>
    public double AboveDatum(Side side, int node) => onSides[(int)side] - data[fine.Regions[node]];

    /// <summary>The same on all of each region that touches the side, and zero on the others.</summary>
    /// <remarks>Modes join a block's parts by round-off, so a side's lift is not quite zero where it cannot reach.</remarks>
    public double[] AboveDatum(Side side) =>
        fine.Regions.Spread(region => fine.Regions.Touches(region, side) ? PressureOn(side) - data[region] : 0);
}
