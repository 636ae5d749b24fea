namespace CemFunctional;

/// <summary>
/// A on a patch, described for the factorization: each block's terms, and the null vectors of floating regions.
/// </summary>
internal static class PatchMatrix
{
    public static Piece[] Pieces(Form form, Box blocks, Cut cut)
    {
        var pieces = Array.ConvertAll(blocks.ToArray(), place => PieceOf(form, place, blocks, cut));
        var regions = new Regions(form, blocks, cut);
        return regions.AnyFloats ? WithNullVectors(form, pieces, regions) : pieces;
    }

    private static Piece PieceOf(Form form, GridIndex place, Box blocks, Cut cut)
    {
        var block = form[place];
        List<StencilTerm> terms = [new(block.Matrix, 1, block.Unknowns.Low, block.Unknowns.Low)];
        foreach (var face in form.Faces(place))
        {
            var isOnCut = face.Other is not null && !blocks.Holds(face.Other.Place);
            if (!isOnCut || cut == Cut.Dirichlet)
                terms.AddRange(face.Terms);
        }
        return new(place, block.Unknowns, [.. terms]);
    }

    // Each floating region gives a null vector, and is pinned at its most strongly joined unknown.
    private static Piece[] WithNullVectors(Form form, Piece[] pieces, Regions regions)
    {
        var nullVector = new int[regions.Count];
        var count = 0;
        for (var region = 0; region < regions.Count; region++)
        {
            nullVector[region] = regions.Floats[region] ? count : -1;
            count += regions.Floats[region] ? 1 : 0;
        }

        var heaviest = new (int Piece, int Unknown, double Diagonal)[count];
        Array.Fill(heaviest, (0, 0, double.NegativeInfinity));
        for (var n = 0; n < pieces.Length; n++)
        {
            var parts = form[pieces[n].Place].Parts;
            for (var part = 0; part < parts.Count; part++)
            {
                var number = nullVector[regions.Of(pieces[n].Place, part)];
                var (unknown, diagonal) = parts.Heaviest[part];
                if (number >= 0 && diagonal > heaviest[number].Diagonal)
                    heaviest[number] = (n, unknown, diagonal);
            }
        }

        var pinned = Array.ConvertAll(pieces, piece => piece with
        {
            NullVectors = form[piece.Place].Parts.Spread(part => nullVector[regions.Of(piece.Place, part)], -1),
        });
        foreach (var (n, unknown, _) in heaviest)
            pinned[n] = pinned[n] with { Pins = [.. pinned[n].Pins, unknown] };
        return pinned;
    }
}
