namespace CemFunctional;

/// <summary>A block whose snapshot space is all of Q1 on it.</summary>
internal sealed class DgBlock : Block
{
    public DgBlock(Medium medium, CoarseGrid coarse, GridIndex place, Store store)
        : base(medium, coarse, place)
    {
        double[][] conductances = [.. Enumerable.Range(0, medium.Grid.Dimension).Select(axis => Conductances(axis).Values)];
        Stiffness = new(Shape, store);
        for (var axis = 0; axis < conductances.Length; axis++)
        {
            // ∫κ(∂v/∂x)(∂w/∂x) is the line stiffness along x, times the line mass along the other axes.
            LineElement Along(int other) => other == axis ? Q1.LineStiffness : Q1.LineMass;
            Stiffness.Add(conductances[axis], Along(0), Along(1), Along(2));
        }
        int PermeableCells(double[] along) => along.Length - along.AsSpan().Count(0.0);
        bool IsTouched(int unknown) => Stiffness.Diagonal[unknown] > 0;
        var isOpen = conductances.All(along => PermeableCells(along) == Cells.Count);
        Parts = isOpen ? Parts.Open(Stiffness) : Parts.Of(Joined(conductances), Stiffness, IsTouched);
    }

    public override Stencil Stiffness { get; }

    public override Parts Parts { get; }

    public override Stencil Mass(CellValues integrals) => Q1.Mass(integrals);

    public override CellValues Rises(ReadOnlySpan<double> values, int axis) => CellValues.Rises(values, Shape, axis);

    // A cell joins its corners along each axis in which it is permeable.
    private DisjointSets Joined(double[][] conductances)
    {
        var sets = new DisjointSets(Shape.Count);
        for (var axis = 0; axis < conductances.Length; axis++)
        {
            var values = conductances[axis];
            foreach (var corner in Box.Corners(Shape.With(axis, 1)))
            {
                var lower = Shape.Number(corner);
                var upper = lower + Shape.Stride(axis);
                for (var cell = 0; cell < values.Length; cell++)
                {
                    if (values[cell] > 0)
                        sets.Join(cell + lower, cell + upper);
                }
            }
        }
        return sets;
    }
}
