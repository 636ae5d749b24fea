using System.Text;
using MathNet.Numerics.LinearAlgebra;

namespace CemFunctional.Formats;

/// <summary>Matrix Market's coordinate format for a general real matrix. Rows and columns count from 1.</summary>
internal static class MatrixMarketWriter
{
    private const int LinesInPiece = 1 << 12;

    internal static IEnumerable<ReadOnlyMemory<byte>> Encode(Matrix<double> matrix)
    {
        var entries = matrix.EnumerateIndexed(Zeros.AllowSkip).Where(entry => entry.Item3 != 0);
        return entries.Select(entry => Invariant($"{entry.Item1 + 1} {entry.Item2 + 1} {entry.Item3:R}\n"))
            .Prepend(Invariant($"{matrix.RowCount} {matrix.ColumnCount} {entries.Count()}\n"))
            .Prepend("%%MatrixMarket matrix coordinate real general\n")
            .Chunk(LinesInPiece)
            .Select(lines => new ReadOnlyMemory<byte>(Encoding.ASCII.GetBytes(string.Concat(lines))));
    }
}
