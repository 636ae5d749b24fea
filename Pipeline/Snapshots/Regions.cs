namespace CemFunctional;

/// <summary>What becomes of the faces along which a patch is cut out of the grid.</summary>
internal enum Cut
{
    /// <summary>They stay, with zero beyond: the principal submatrix.</summary>
    Clamped,

    /// <summary>They are left out, so that nothing flows across the cut.</summary>
    Free,
}

/// <summary>
/// The connected regions of a patch. A region <i>floats</i> if no face ties it to a side or a clamped cut; a constant on it is
/// then a null vector of A.
/// </summary>
internal sealed class Regions
{
    private readonly Box blocks;
    private readonly int[] firstPart, regionOfPart;

    public Regions(Form form, Box blocks, Cut cut)
    {
        (this.blocks, firstPart) = (blocks, new int[blocks.Count + 1]);
        for (var n = 0; n < blocks.Count; n++)
            firstPart[n + 1] = firstPart[n] + form[blocks[n]].Parts.Count;
        var (sets, tied) = (new DisjointSets(firstPart[^1]), new List<int>());
        foreach (var block in blocks)
        {
            foreach (var face in form.Faces(block))
            {
                foreach (var (own, other) in face.Links)
                {
                    if (face.Other is not null && blocks.Holds(face.Other.Place))
                        sets.Join(Part(block, own), Part(face.Other.Place, other));
                    else if (face.Other is null || cut == Cut.Clamped)
                        tied.Add(Part(block, own));
                }
            }
        }
        (regionOfPart, Count) = sets.Number(_ => true);
        Floats = new bool[Count];
        Array.Fill(Floats, true);
        foreach (var part in tied)
            Floats[regionOfPart[part]] = false;
    }

    public int Count { get; }

    public bool[] Floats { get; }

    /// <summary>The region of one of a block's parts.</summary>
    public int Of(GridIndex block, int part) => regionOfPart[Part(block, part)];

    /// <summary>The field with one value on each region, and zero on the nodes of none.</summary>
    public Field Spread(Form form, double[] values) => Vectors.AreZero(values)
        ? Field.Zero(form.Coarse)
        : Field.Build(new(form.Coarse, blocks), form.Workers,
            (block, nodal) => form[block].Parts.Spread(part => values[Of(block, part)], 0).CopyTo(nodal));

    /// <summary>The sum of a field's nodal values on each region.</summary>
    public double[] Sums(Form form, Field field)
    {
        var sums = new double[Count];
        foreach (var block in field.Support.Box)
        {
            var parts = form[block].Parts;
            var (values, own) = (field.On(block), new double[parts.Count]);
            for (var node = 0; node < values.Count; node++)
            {
                if (parts[node] >= 0)
                    own[parts[node]] += values[node];
            }
            for (var part = 0; part < own.Length; part++)
                sums[Of(block, part)] += own[part];
        }
        return sums;
    }

    private int Part(GridIndex block, int part) => firstPart[blocks.Number(block)] + part;
}
