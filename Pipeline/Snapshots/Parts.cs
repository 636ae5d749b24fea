namespace CemFunctional;

/// <summary>The connected parts of a block: the sets of unknowns on which a function without stiffness is constant.</summary>
/// <remarks>An unknown that no free cell touches is in no part.</remarks>
internal sealed class Parts
{
    private readonly int[]? labels;
    private readonly int unknowns;

    /// <param name="block">The block, with its matrices.</param>
    /// <param name="edges">For each axis, a weight from each unknown to the next; none if all of those are joined.</param>
    /// <param name="isNode">Whether a free cell touches an unknown.</param>
    public Parts(Block block, double[][]? edges, Func<int, bool> isNode)
    {
        var (stiffness, matrix) = (block.Stiffness, block.Matrix);
        (labels, var count) = edges is null ? (null, 1) : Joined(stiffness, edges).Number(isNode);
        unknowns = stiffness.Shape.Count;
        Heaviest = new (int, double)[count];
        Array.Fill(Heaviest, (0, double.NegativeInfinity));
        Groundings = new Grounding[count];
        ReadOnlySpan<double> diagonal = stiffness.Diagonal, ground = matrix.RowSums;
        for (var unknown = 0; unknown < unknowns; unknown++)
        {
            var part = this[unknown];
            if (part < 0)
                continue;
            Groundings[part] += new Grounding(ground[unknown], diagonal[unknown]);
            if (diagonal[unknown] > Heaviest[part].Diagonal)
                Heaviest[part] = (unknown, diagonal[unknown]);
        }
    }

    /// <summary>Whether fluid can pass every way through every cell, which makes one part of all unknowns.</summary>
    public bool AreOpen => labels is null;

    public int Count => Heaviest.Length;

    /// <summary>Each part's most strongly joined unknown, which is the safest one to hold at zero.</summary>
    public (int Unknown, double Diagonal)[] Heaviest { get; }

    /// <summary>How strongly the block's own terms join each part to the ground.</summary>
    public Grounding[] Groundings { get; }

    /// <summary>An unknown's part, or −1.</summary>
    public int this[int unknown] => labels is null ? 0 : labels[unknown];

    /// <summary>Whether both have the same parts, and the same ones among them have no ground.</summary>
    public bool AreLike(Parts other) => labels.AsSpan().SequenceEqual(other.labels)
        && !Groundings.Where((own, part) => own.Ground == 0 != (other.Groundings[part].Ground == 0)).Any();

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

    private static DisjointSets Joined(Stencil stiffness, double[][] edges)
    {
        var sets = new DisjointSets(stiffness.Shape.Count);
        for (var axis = 0; axis < edges.Length; axis++)
        {
            for (int unknown = 0, stride = stiffness.Shape.Stride(axis); unknown < edges[axis].Length; unknown++)
            {
                if (edges[axis][unknown] > 0)
                    sets.Join(unknown, unknown + stride);
            }
        }

        foreach (var link in stiffness.Links)
            sets.Join(link.Node, link.Other);
        return sets;
    }
}
