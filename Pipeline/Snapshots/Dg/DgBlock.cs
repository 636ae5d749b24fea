namespace CemFunctional;

/// <summary>A block whose snapshot space is all of Q1 on it.</summary>
internal sealed class DgBlock : Block
{
    public DgBlock(TermSum terms, GridIndex place, Store store)
        : base(terms, place)
    {
        double[][] conductances = [.. Enumerable.Range(0, Medium.Grid.Dimension).Select(axis => Conductances(axis).Values)];
        var stiffness = new Stencil(Shape, store);
        for (var axis = 0; axis < conductances.Length; axis++)
        {
            // ∫κ(∂v/∂x)(∂w/∂x) is the line stiffness along x, times the line mass along the other axes.
            LineElement Along(int other) => other == axis ? Q1.LineStiffness : Q1.LineMass;
            stiffness.Add(conductances[axis], Along(0), Along(1), Along(2));
        }

        var isOpen = conductances.All(along => along.Length - along.AsSpan().Count(0.0) == Cells.Count);
        Complete(terms, stiffness, isOpen ? null : [.. conductances.Select(OnEdges)], store);
    }

    public override Stencil Mass(CellValues integrals) => Q1.Mass(integrals);

    public override CellValues Rises(ReadOnlySpan<double> values, int axis) => CellValues.Rises(values, Shape, axis);

    // A cell joins its corners along each axis in which it is permeable.
    private double[] OnEdges(double[] conductances, int axis)
    {
        var weights = new double[conductances.Length];
        foreach (var corner in Box.Corners(Shape.With(axis, 1)))
            Vectors.AddMultiple(weights.AsSpan(Shape.Number(corner)), 1, conductances.AsSpan(..^Shape.Number(corner)));
        return weights;
    }
}
