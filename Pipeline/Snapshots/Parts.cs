namespace CemFunctional;

/// <summary>The connected parts of a block: the sets of nodes on which a function without energy is constant.</summary>
/// <remarks>
/// A cell joins its corners along each axis in which it is permeable. Nodes of inactive cells alone are in no part.
/// </remarks>
internal sealed class Parts
{
    private readonly int[] labels = [];
    private readonly int nodes;

    public Parts(CellValues[] conductances, GridIndex cells, Stencil stiffness)
    {
        nodes = stiffness.Shape.Count;
        AreOpen = Array.TrueForAll(conductances, along => nodes - along.Values.AsSpan().Count(0.0) == cells.Count);
        (labels, Count) = AreOpen ? ([], 1) : Joined(conductances).Number(node => stiffness.Diagonal[node] > 0);
        Heaviest = new (int, double)[Count];
        var diagonal = stiffness.Diagonal;
        for (var node = 0; node < nodes; node++)
        {
            if (this[node] >= 0 && diagonal[node] > Heaviest[this[node]].Diagonal)
                Heaviest[this[node]] = (node, diagonal[node]);
        }
    }

    /// <summary>Whether every cell is permeable along every axis, which makes one part of all nodes.</summary>
    public bool AreOpen { get; }

    public int Count { get; }

    /// <summary>Each part's most strongly joined node, which is the safest one to hold at zero.</summary>
    public (int Node, double Diagonal)[] Heaviest { get; }

    /// <summary>A node's part, or −1.</summary>
    public int this[int node] => AreOpen ? 0 : labels[node];

    /// <summary>Gives each node the value of its part.</summary>
    public T[] Spread<T>(Func<int, T> valueOfPart, T elsewhere)
    {
        var values = new T[nodes];
        if (AreOpen)
            Array.Fill(values, valueOfPart(0));
        for (var node = 0; node < labels.Length; node++)
            values[node] = labels[node] < 0 ? elsewhere : valueOfPart(labels[node]);
        return values;
    }

    private DisjointSets Joined(CellValues[] conductances)
    {
        var sets = new DisjointSets(nodes);
        for (var axis = 0; axis < conductances.Length; axis++)
        {
            var (shape, values) = conductances[axis];
            foreach (var corner in Box.Corners(shape.With(axis, 1)))
            {
                var (from, to) = (shape.Number(corner), shape.Number(corner.Moved(axis, 1)));
                for (var cell = 0; cell < nodes; cell++)
                {
                    if (values[cell] > 0)
                        sets.Join(cell + from, cell + to);
                }
            }
        }
        return sets;
    }
}
