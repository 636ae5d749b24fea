namespace CemFunctional;

/// <summary>A block whose snapshot space is all of Q1 on it.</summary>
internal sealed class DgBlock : Block
{
    public DgBlock(FineSystem fine, GridIndex place, Store store)
        : base(fine, place)
    {
        double[][] conductances = [.. Enumerable.Range(0, Medium.Grid.Dimension).Select(axis => Conductances(axis).Values)];
        Stiffness = new(Shape, store);
        for (var axis = 0; axis < conductances.Length; axis++)
        {
            // ∫κ(∂v/∂x)(∂w/∂x) is the line stiffness along x, times the line mass along the other axes.
            LineElement Along(int other) => other == axis ? Q1.LineStiffness : Q1.LineMass;
            Stiffness.Add(conductances[axis], Along(0), Along(1), Along(2));
        }
        var robin = RobinTerms(fine.Conditions);
        Matrix = robin is [] && Reactions is [] ? Stiffness : Stiffness.Plus(robin, Unknowns.Low, store);
        if (Reactions is not [])
            Matrix.Add(Reactions, Q1.LineMass, Q1.LineMass, Q1.LineMass);

        int PermeableCells(double[] along) => along.Length - along.AsSpan().Count(0.0);
        bool IsTouched(int unknown) => Stiffness.Diagonal[unknown] > 0;
        var isOpen = conductances.All(along => PermeableCells(along) == Cells.Count);
        Parts = isOpen ? Parts.Open(this) : Parts.Of(this, Joined(conductances), IsTouched);
    }

    public override Stencil Stiffness { get; }

    public override Stencil Matrix { get; }

    public override Parts Parts { get; }

    public override Stencil Mass(CellValues integrals) => Q1.Mass(integrals);

    public override CellValues Rises(ReadOnlySpan<double> values, int axis) => CellValues.Rises(values, Shape, axis);

    // ∫hvw on each Robin side that it lies on.
    private List<Term> RobinTerms(Conditions conditions)
    {
        var terms = new List<Term>();
        for (var side = Side.XMin; side <= Side.ZMax; side++)
        {
            var layer = side.LayerOf(Box.Of(Medium.Grid.Shape));
            if (conditions.Robin(side) is [] || !layer.Overlaps(Cells))
                continue;
            var (face, own) = (side.LayerOf(Unknowns), side.LayerOf(Cells));
            var integrals = new double[face.Count];
            foreach (var cell in own)
                integrals[face.Shape.Number(cell.Minus(own.Low))] = conditions.Robin(side)[layer.Number(cell)];
            terms.Add(new(Q1.Mass(new(face.Shape, integrals)), Factor: 1, face.Low, face.Low));
        }

        return terms;
    }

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
