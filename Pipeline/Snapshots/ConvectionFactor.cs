namespace CemFunctional;

/// <summary>The factor of A + C + QQᵀ on a patch, with zero beyond it.</summary>
/// <remarks>QQᵀ is dense on each block, so Q borders the sparse matrix: (A + C)x + Qμ = load, and Qᵀx − μ = 0.</remarks>
internal sealed class ConvectionFactor
{
    // A box of so few unknowns is not dissected further.
    private const int LeafSize = 8;

    private readonly CoarsePatch patch;
    private readonly int size;
    private readonly SparseLu factor;

    /// <exception cref="CemException">The matrix is singular to double precision.</exception>
    public ConvectionFactor(Form form, CoarsePatch patch, Func<GridIndex, double[][]> columnsOn)
    {
        this.patch = patch;
        var pieces = PatchMatrix.Pieces(form, patch.Box, Cut.Dirichlet);
        List<MatrixEntry> entries = [.. FineMatrix.Entries(form, patch, pieces)];
        size = patch.Dofs;
        foreach (var block in patch.Box)
        {
            foreach (var column in columnsOn(block))
                entries.AddRange(Border(column, patch.Range(block).Start, size++));
        }

        var isFree = new bool[patch.Dofs];
        foreach (var piece in pieces)
        {
            var own = isFree.AsSpan(patch.Range(piece.Place).Start, piece.Nodes.Count);
            form[piece.Place].Parts.Spread(_ => true, elsewhere: false, own);
            foreach (var pin in piece.Pins)
                own[pin] = false;
        }

        var (lattice, numbers) = (form.Coarse.Unknowns(patch.Box), FineMatrix.Numbers(patch));
        var unknowns = Dissected(lattice).Select(place => numbers[lattice.Number(place)]).Where(unknown => isFree[unknown]);
        factor = new(size, entries, [.. unknowns, .. Enumerable.Range(patch.Dofs, size - patch.Dofs)], form.Workers);
        if (!factor.IsRegular)
            throw Form.BeyondPrecision();
    }

    public Field Solve(Field load)
    {
        var bordered = new double[size];
        load.CopyOn(patch).Values.CopyTo(bordered);
        return new(patch, factor.Solve(bordered)[..patch.Dofs]);
    }

    private static IEnumerable<MatrixEntry> Border(double[] column, int firstRow, int number)
    {
        var entries = column.Select((value, row) => new MatrixEntry(firstRow + row, number, value));
        return entries.Concat(entries.Select(entry => entry.Transposed)).Append(new MatrixEntry(number, number, -1));
    }

    // Nested dissection: both halves, and then the plane between them.
    private static IEnumerable<GridIndex> Dissected(Box box)
    {
        if (box.Count <= LeafSize)
            return box.ToArray();
        var axis = Enumerable.Range(0, 3).MaxBy(along => box.Shape[along]);
        var (low, high) = (box.Low[axis], box.High[axis]);
        var middle = (low + high) / 2;
        return Dissected(box.Between(axis, low, middle))
            .Concat(Dissected(box.Between(axis, middle + 1, high)))
            .Concat(box.Between(axis, middle, middle + 1).ToArray());
    }
}
