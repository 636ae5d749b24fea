using MathNet.Numerics.LinearAlgebra;

namespace CemFunctional;

/// <summary>A, assembled for users' own code. No stage needs it.</summary>
internal static class FineMatrix
{
    public static Matrix<double> Of(Form form)
    {
        var lattice = form.Coarse.Lattice;
        var pieces = PatchMatrix.Pieces(form, form.Coarse.Whole.Box, Cut.Dirichlet);
        var numbers = new int[lattice.Count];
        var count = 0;
        foreach (var piece in pieces)
        {
            foreach (var node in piece.Nodes)
                numbers[lattice.Number(node)] = count++;
        }

        List<int> rows = [], columns = [];
        List<double> values = [];
        foreach (var (row, column, value) in pieces.SelectMany(piece => piece.Terms).SelectMany(term => term.Entries()))
        {
            rows.Add(numbers[lattice.Number(row)]);
            columns.Add(numbers[lattice.Number(column)]);
            values.Add(value);
        }

        // Entries with one place are summed.
        return Matrix<double>.Build.SparseFromCoordinateFormat(count, count, values.Count, [.. rows], [.. columns], [.. values]);
    }
}
