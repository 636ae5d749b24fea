namespace CemFunctional;

/// <summary>What becomes of the faces along which a patch is cut out of the grid.</summary>
internal enum Cut
{
    /// <summary>They stay, with zero beyond: the principal submatrix.</summary>
    Dirichlet,

    /// <summary>They are left out, so that nothing flows across the cut.</summary>
    Neumann,
}

/// <summary>
/// The connected regions of a patch. A region <i>floats</i> if it touches no Dirichlet side or cut, and has no other ground edge
/// that a factor could see. A constant on it is then a null vector of A.
/// </summary>
internal sealed class Regions
{
    private readonly Form form;
    private readonly Box blocks;

    // The parts of all blocks are numbered through.
    private readonly int[] firstPart, regionOfPart;

    public Regions(Form form, Box blocks, Cut cut)
    {
        this.form = form;
        this.blocks = blocks;
        firstPart = new int[blocks.Count + 1];
        for (var n = 0; n < blocks.Count; n++)
            firstPart[n + 1] = firstPart[n] + form[blocks[n]].Parts.Count;

        var (joined, groundedParts) = Connect(cut);
        (regionOfPart, Count) = joined.Number(_ => true);
        var groundings = new Grounding[Count];
        foreach (var block in blocks)
        {
            var own = form[block].Parts.Groundings;
            for (var part = 0; part < own.Length; part++)
                groundings[Of(block, part)] += own[part];
        }

        foreach (var part in groundedParts)
            groundings[regionOfPart[part]] = new(Ground: 1, Trace: 0);
        Floats = Array.ConvertAll(groundings, each => each.Floats);
        AnyIsFaint = Array.Exists(groundings, each => each.IsFaint);
    }

    /// <inheritdoc cref="Grounding.IsFaint"/>
    public bool AnyIsFaint { get; }

    public int Count { get; }

    public bool[] Floats { get; }

    public bool AnyFloats => Floats.AsSpan().Contains(true);

    /// <summary>The region of one of a block's parts.</summary>
    public int Of(GridIndex block, int part) => regionOfPart[Number(block, part)];

    /// <summary>The field with one value on each region, and zero on the unknowns of none.</summary>
    public Field Spread(Func<int, double> valueOfRegion)
    {
        double[] values = [.. Enumerable.Range(0, Count).Select(valueOfRegion)];
        if (Vectors.AreZero(values))
            return Field.Zero(form.Coarse);
        return Field.Build(new(form.Coarse, blocks), form.Workers, (block, own) => Spread(block, values, own));
    }

    /// <summary>The null vectors of A: the constant of each region that floats.</summary>
    public IEnumerable<Field> FloatingConstants() =>
        Enumerable.Range(0, Count).Where(region => Floats[region]).Select(region => Spread(other => other == region ? 1 : 0));

    /// <summary>Writes each region's value on a block's unknowns, and zero on those of none.</summary>
    public void Spread(GridIndex block, double[] values, Span<double> own) =>
        form[block].Parts.Spread(part => values[Of(block, part)], 0, own);

    private int Number(GridIndex block, int part) => firstPart[blocks.Number(block)] + part;

    private (DisjointSets Joined, List<int> Grounded) Connect(Cut cut)
    {
        var joined = new DisjointSets(firstPart[^1]);
        var grounded = new List<int>();
        foreach (var block in blocks)
        {
            foreach (var face in form.Faces(block))
            {
                foreach (var (own, other) in face.Joins)
                {
                    if (face.Other is not null && blocks.Holds(face.Other.Place))
                        joined.Join(Number(block, own), Number(face.Other.Place, other));
                    else if (face.Other is null || cut == Cut.Dirichlet)
                        grounded.Add(Number(block, own));
                }
            }
        }
        return (joined, grounded);
    }
}
