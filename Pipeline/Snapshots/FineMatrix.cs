using MathNet.Numerics.LinearAlgebra;

namespace CemFunctional;

/// <summary>The fine matrix entry by entry, for users' own code and for convection. No symmetric stage needs it.</summary>
internal static class FineMatrix
{
    public static Matrix<double> Of(Form form)
    {
        var whole = form.Coarse.Whole;
        return Sparse(whole.Dofs, Entries(form, whole, PatchMatrix.Pieces(form, whole.Box, Cut.Dirichlet)));
    }

    /// <summary>The principal submatrix of A, or of A + C, on a patch with some pieces, in the order of its fields.</summary>
    public static IEnumerable<MatrixEntry> Entries(Form form, CoarsePatch patch, Piece[] pieces)
    {
        var (lattice, numbers) = (form.Coarse.Unknowns(patch.Box), Numbers(patch));
        var symmetric =
            from entry in pieces.SelectMany(piece => piece.Terms).SelectMany(term => term.Entries())
            where lattice.Holds(entry.Row) && lattice.Holds(entry.Column)
            select new MatrixEntry(numbers[lattice.Number(entry.Row)], numbers[lattice.Number(entry.Column)], entry.Value);
        return symmetric.Concat(form.Fine.Terms.Others.SelectMany(term => term.Entries(patch)));
    }

    /// <summary>For each place of a patch's lattice, its number in the patch's fields.</summary>
    public static int[] Numbers(CoarsePatch patch)
    {
        var lattice = patch.Coarse.Unknowns(patch.Box);
        var numbers = new int[lattice.Count];
        var count = 0;
        foreach (var block in patch.Box)
        {
            foreach (var place in patch.Coarse.Unknowns(block))
                numbers[lattice.Number(place)] = count++;
        }

        return numbers;
    }

    public static Matrix<double> Sparse(int size, IEnumerable<MatrixEntry> entries)
    {
        List<int> rows = [], columns = [];
        List<double> values = [];
        foreach (var (row, column, value) in entries)
        {
            rows.Add(row);
            columns.Add(column);
            values.Add(value);
        }

        // Entries with one place are summed.
        return Matrix<double>.Build.SparseFromCoordinateFormat(size, size, values.Count, [.. rows], [.. columns], [.. values]);
    }
}
