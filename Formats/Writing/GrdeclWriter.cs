using System.Text;

namespace CemFunctional.Formats;

/// <summary>A cell array as one keyword of an Eclipse deck, with a value for every cell.</summary>
internal static class GrdeclWriter
{
    // That many numbers stay within the 132 columns that some programs read.
    private const int InLine = 5;

    private const int InPiece = 1000 * InLine;

    internal static IEnumerable<ReadOnlyMemory<byte>> Encode(Medium medium, ImmutableArray<double> field, string keyword)
    {
        var value = medium.Masked(field, keyword, inactive: 0);
        string Line(int[] cells) => string.Concat(cells.Select(cell => Invariant($" {value(cell)}"))) + "\n";
        return Enumerable.Range(0, field.Length).Chunk(InPiece)
            .Select(piece => string.Concat(piece.Chunk(InLine).Select(Line)))
            .Prepend($"-- {string.Join('x', medium.Grid.Cells)} cells, with 0 in the inactive ones\n{keyword}\n")
            .Append("/\n")
            .Select(text => (ReadOnlyMemory<byte>)Encoding.ASCII.GetBytes(text));
    }
}
