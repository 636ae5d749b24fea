namespace CemFunctional;

/// <summary>
/// A on a patch, described for the factorization: each block's terms, and the null vectors of floating regions.
/// </summary>
internal static class PatchMatrix
{
    public static Piece[] Pieces(Form form, Box blocks, Cut cut)
    {
        var regions = new Regions(form, blocks, cut);
        var (nullVector, pins) = NullVectors(form, blocks, regions);
        return Array.ConvertAll(blocks.ToArray(), place =>
        {
            var block = form[place];
            List<Term> terms = [new(block.Stiffness, 1, block.Nodes.Low, block.Nodes.Low)];
            foreach (var face in form.Faces(place))
            {
                if (cut == Cut.Clamped || face.Other is null || blocks.Holds(face.Other.Place))
                    terms.AddRange(face.Terms);
            }
            return pins is null ? new(place, block.Nodes, [.. terms]) : new Piece(place, block.Nodes, [.. terms])
            {
                NullVectors = block.Parts.Spread(part => nullVector[regions.Of(place, part)], -1),
                Pins = pins[blocks.Number(place)] ?? [],
            };
        });
    }

    // Numbers the floating regions, and lists by block the node that pins each; no list if none floats.
    private static (int[] Numbers, int[]?[]? Pins) NullVectors(Form form, Box blocks, Regions regions)
    {
        var (numbers, count) = (new int[regions.Count], 0);
        for (var region = 0; region < numbers.Length; region++)
            numbers[region] = regions.Floats[region] ? count++ : -1;
        if (count == 0)
            return (numbers, null);
        var heaviest = new (int Block, int Node, double Diagonal)[count];
        foreach (var block in blocks)
        {
            for (var part = 0; part < form[block].Parts.Count; part++)
            {
                var (number, (node, diagonal)) = (numbers[regions.Of(block, part)], form[block].Parts.Heaviest[part]);
                if (number >= 0 && diagonal > heaviest[number].Diagonal)
                    heaviest[number] = (blocks.Number(block), node, diagonal);
            }
        }
        var pins = new int[]?[blocks.Count];
        foreach (var (block, node, _) in heaviest)
            pins[block] = [.. pins[block] ?? [], node];
        return (numbers, pins);
    }
}
