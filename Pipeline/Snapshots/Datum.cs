namespace CemFunctional;

/// <summary>The constant that each connected region's pressure is measured from.</summary>
/// <remarks>
/// A region with Dirichlet sides is solved relative to a datum: the value nearest zero between its lowest and highest side
/// pressure. A large common pressure then costs no digits. A region without any is <i>sealed</i>, and has mean zero.
/// </remarks>
internal sealed class Datum
{
    // Sources that cancel to this share of their size are balanced: quadrature and typed digits leave about that much.
    private const double LargestImbalance = 1e-6;

    private readonly Form form;
    private readonly Boundary boundary;

    // For each region: the Dirichlet sides that it touches, and its datum.
    private readonly List<Side>[] touched;
    private readonly double[] data;

    // The volume that goes with each unknown, and with each region. Only sealed regions need them.
    private readonly Field unknownVolumes;
    private readonly double[] regionVolumes;

    public Datum(Form form, Boundary boundary)
    {
        this.form = form;
        this.boundary = boundary;
        Regions = new(form, form.Coarse.Whole.Box, Cut.Dirichlet);
        touched = TouchedSides();
        data = Array.ConvertAll(touched, NearestZero);
        Pressures = new(PressureOn, Regions.Spread(region => data[region]));
        unknownVolumes = Regions.AnyFloats ? UnknownVolumes() : Field.Zero(form.Coarse);
        regionVolumes = Regions.AnyFloats ? Sums(unknownVolumes) : [];
    }

    /// <summary>The connected regions of the whole grid. Those that float are sealed.</summary>
    public Regions Regions { get; }

    /// <summary>The sides' pressures, and the datum.</summary>
    public SidePressures Pressures { get; }

    /// <summary>The datum of each unknown's region.</summary>
    public Field Values => Pressures.Datum;

    /// <summary>Whether all the sides that each region touches have one pressure.</summary>
    public bool AreEven => touched.All(sides => sides.Select(PressureOn).Distinct().Count() <= 1);

    /// <summary>A side's pressure less the datum on the regions that touch the side, and zero on the others.</summary>
    /// <remarks>
    /// Modes join a block's parts by round-off, so a side's lift is not quite zero in the regions that it cannot reach.
    /// </remarks>
    public Field AboveDatum(Side side) =>
        Regions.Spread(region => touched[region].Contains(side) ? PressureOn(side) - data[region] : 0);

    /// <summary>Shifts each sealed region to mean zero.</summary>
    public Field Centred(Field u)
    {
        if (!Regions.AnyFloats)
            return u;
        var means = SealedMeans(Regions.Sums((block, values) => Vectors.Multiply(values, u.On(block), unknownVolumes.On(block))));
        return Field.Build(form.Coarse.Whole, form.Workers, (block, values) =>
        {
            Regions.Spread(block, means, values);
            Vectors.Scale(values, -1);
            Vectors.AddMultiple(values, 1, u.On(block));
        });
    }

    /// <summary>A source's load, with what quadrature and rounding left over in each sealed region spread evenly back.</summary>
    /// <exception cref="CemException">The sources in a sealed region do not sum to zero.</exception>
    public Field Balanced(Field load, Source? source)
    {
        if (!Regions.AnyFloats)
            return load;
        var net = Sums(load);
        var gross = Regions.Sums((block, sizes) => Vectors.WriteSizes(sizes, load.On(block)));
        for (var region = 0; region < Regions.Count; region++)
        {
            if (Regions.Floats[region] && Math.Abs(net[region]) > LargestImbalance * gross[region])
                throw Imbalance.Fault(form, Regions, region, net[region], load, source);
        }
        var densities = SealedMeans(net);
        return Field.Build(form.Coarse.Whole, form.Workers, (block, values) =>
        {
            Regions.Spread(block, densities, values);
            Vectors.Multiply(values, values, unknownVolumes.On(block));
            Vectors.Combine(values, load.On(block), -1, values);
        });
    }

    private double PressureOn(Side side) => boundary.Pressure(side) ?? 0;

    private double NearestZero(List<Side> sides) =>
        sides.Count == 0 ? 0 : Math.Clamp(0, sides.Min(PressureOn), sides.Max(PressureOn));

    private Field UnknownVolumes()
    {
        var steps = form.Coarse.CellUnknowns;
        return Field.Build(form.Coarse.Whole, form.Workers,
            (block, own) => form[block].Volumes().Spread(own, steps, _ => 1.0 / steps.Count));
    }

    private double[] Sums(Field field) => Regions.Sums((block, values) => field.On(block).AsSpan().CopyTo(values));

    // Zero on the regions that are not sealed.
    private double[] SealedMeans(double[] integrals) =>
        [.. integrals.Select((integral, region) => Regions.Floats[region] ? integral / regionVolumes[region] : 0)];

    private List<Side>[] TouchedSides()
    {
        List<Side>[] sides = [.. Enumerable.Range(0, Regions.Count).Select(_ => new List<Side>())];
        foreach (var face in form.SideFaces())
        {
            foreach (var (part, _) in face.Joins)
            {
                var own = sides[Regions.Of(face.Own.Place, part)];
                if (!own.Contains(face.Side))
                    own.Add(face.Side);
            }
        }
        return sides;
    }
}
