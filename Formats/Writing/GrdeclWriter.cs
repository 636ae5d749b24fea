using System.Text;

namespace CemFunctional.Formats;

/// <summary>Keywords of an Eclipse deck, with a value for every cell.</summary>
internal static class GrdeclWriter
{
    // That many numbers stay within the 132 columns that some programs read.
    private const int InLine = 5;
    private const int InPiece = 1000 * InLine;

    internal static IEnumerable<ReadOnlyMemory<byte>> Encode(Medium medium, ImmutableArray<double> field, string keyword)
    {
        var values = Enumerable.Range(0, field.Length).Select(medium.Masked(field, keyword, inactive: 0));
        return Bytes(Keyword(keyword, values)
            .Prepend($"-- {string.Join('x', medium.Grid.Cells)} cells, with 0 in the inactive ones\n"));
    }

    /// <summary>
    /// A GRID section's corner points and rock. A 2D model is one layer of unit thickness, with PERMZ as PERMX.
    /// </summary>
    internal static IEnumerable<ReadOnlyMemory<byte>> Encode(CoarseModel model, double top)
    {
        var (medium, grid) = (model.Medium, model.Medium.Grid);
        var (shape, depths) = (grid.Shape, grid.Edges(Axis.Z).Select(edge => top + edge).ToArray());
        var pillars =
            from y in grid.Edges(Axis.Y)
            from x in grid.Edges(Axis.X)
            from value in new[] { x, y, depths[0], x, y, depths[^1] }
            select value;
        var corners = Enumerable.Range(0, 2 * shape.Z)
            .SelectMany(sheet => Enumerable.Repeat(depths[(sheet + 1) / 2], 4 * shape.X * shape.Y));
        string[] head =
        [
            $"-- A coarse model of {string.Join('x', model.Blocks.Grid.Cells)} cells, in the units of the fine one.\n",
            model.Porosity.IsEmpty ? "-- It has no porosity. A simulator needs PORO as well.\n" : "",
            Invariant($"SPECGRID\n {shape.X} {shape.Y} {shape.Z} 1 F\n/\n"),
        ];
        IEnumerable<string>[] parts =
        [
            head, Keyword("COORD", pillars), Keyword("ZCORN", corners),
            Keyword("ACTNUM", model.ActiveFractions.Select(share => share > 0 ? 1.0 : 0)),
            .. "XYZ".Select((name, axis) => Keyword($"PERM{name}", medium.Permeability((Axis)(axis % grid.Dimension)))),
            .. "XYZ".Select((name, axis) => Keyword($"MULT{name}", medium.GivenMultipliers(axis))),
            Keyword("PORO", model.Porosity),
        ];
        return Bytes(parts.SelectMany(part => part));
    }

    // Nothing, if there are no values.
    private static IEnumerable<string> Keyword(string name, IEnumerable<double> values)
    {
        static string Line(double[] numbers) => string.Concat(numbers.Select(number => Invariant($" {number}"))) + "\n";
        var pieces = values.Chunk(InPiece).Select(piece => string.Concat(piece.Chunk(InLine).Select(Line)));
        return values.Any() ? pieces.Prepend($"{name}\n").Append("/\n") : [];
    }

    private static IEnumerable<ReadOnlyMemory<byte>> Bytes(IEnumerable<string> texts) =>
        texts.Select(text => (ReadOnlyMemory<byte>)Encoding.ASCII.GetBytes(text));
}
