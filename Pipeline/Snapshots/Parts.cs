namespace CemFunctional;

/// <summary>The connected parts of a block: the sets of unknowns on which a function without stiffness is constant.</summary>
/// <remarks>An unknown that only inactive cells touch is in no part.</remarks>
internal sealed class Parts
{
    private readonly int[]? labels;
    private readonly int unknowns;

    private Parts(int[]? labels, int count, Stencil stiffness, Stencil matrix)
    {
        this.labels = labels;
        unknowns = stiffness.Shape.Count;
        Heaviest = new (int, double)[count];
        Array.Fill(Heaviest, (0, double.NegativeInfinity));
        Leaks = new Leak[count];
        ReadOnlySpan<double> diagonal = stiffness.Diagonal, ground = matrix.RowSums;
        for (var unknown = 0; unknown < unknowns; unknown++)
        {
            var part = this[unknown];
            if (part < 0)
                continue;
            Leaks[part] += new Leak(ground[unknown], diagonal[unknown]);
            if (diagonal[unknown] > Heaviest[part].Diagonal)
                Heaviest[part] = (unknown, diagonal[unknown]);
        }
    }

    /// <summary>Whether fluid can pass every way through every cell, which makes one part of all unknowns.</summary>
    public bool AreOpen => labels is null;

    public int Count => Heaviest.Length;

    /// <summary>Each part's most strongly joined unknown, which is the safest one to hold at zero.</summary>
    public (int Unknown, double Diagonal)[] Heaviest { get; }

    /// <summary>How strongly the block's own terms tie each part to the ground.</summary>
    public Leak[] Leaks { get; }

    /// <summary>An unknown's part, or −1.</summary>
    public int this[int unknown] => labels is null ? 0 : labels[unknown];

    public static Parts Open(Block block) => new(null, 1, block.Stiffness, block.Matrix);

    /// <summary>From the sets of unknowns that the stiffness joins, and which unknowns an active cell has.</summary>
    public static Parts Of(Block block, DisjointSets joined, Func<int, bool> isActive)
    {
        var (labels, count) = joined.Number(isActive);
        return new(labels, count, block.Stiffness, block.Matrix);
    }

    /// <summary>Gives each unknown the value of its part.</summary>
    public T[] Spread<T>(Func<int, T> valueOfPart, T elsewhere)
    {
        var values = new T[unknowns];
        Spread(valueOfPart, elsewhere, values);
        return values;
    }

    /// <summary>The same, into a vector of the caller's.</summary>
    public void Spread<T>(Func<int, T> valueOfPart, T elsewhere, Span<T> values)
    {
        if (labels is null)
            values.Fill(valueOfPart(0));
        for (var unknown = 0; unknown < labels?.Length; unknown++)
            values[unknown] = labels[unknown] < 0 ? elsewhere : valueOfPart(labels[unknown]);
    }

    /// <summary>The function that is 1 on one part, and 0 elsewhere.</summary>
    public double[] Constant(int part) => Spread(other => other == part ? 1.0 : 0, 0);
}
