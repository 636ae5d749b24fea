namespace CemFunctional;

/// <summary>A form as the terms of each block and of its faces.</summary>
internal sealed class FormPieces
{
    /// <param name="form">The form.</param>
    /// <param name="earlier">The pieces of the form that it came from, if it may share them.</param>
    public FormPieces(Form form, FormPieces? earlier)
    {
        var (fine, coarse) = (form.Fine, form.Coarse);
        var diffusion = fine.Terms.Diffusion;

        // A face reads the rock on both of its sides from either block, so the neighbours of a change are made anew too.
        var fresh = earlier is null ? BlockSet.All(coarse) : form.Changed.Grown(1);
        Store forBlocks = new(), forFaces = new();
        Blocks = form.Workers.Map(coarse.Blocks.Length,
            n => fresh.Holds(coarse.Blocks[n]) ? diffusion.BlockAt(fine.Terms, coarse.Blocks[n], forBlocks) : earlier!.Blocks[n]);
        var sides = Sides.Of(fine.Medium.Grid);
        Block At(GridIndex place) => Blocks[coarse.Number(place)];
        bool IsShared(int number) => !fresh.Meets(Box.At(coarse.Blocks[number]).Grown(1));

        Block? Beyond(Block block, Side side) =>
            block.Place.Moved(side.Normal(), side.Outward()) is var place && coarse.Shape.Holds(place) ? At(place) : null;

        // The lower block makes an inner face, and the upper one mirrors it.
        Face? Made(int number, Side side)
        {
            var other = Beyond(Blocks[number], side);
            var isItsToMake = other is null ? fine.Terms.IsDirichlet(side) : side.IsUpper();
            return !isItsToMake ? null
                : IsShared(number) ? Array.Find(earlier!.Faces[number], face => face.Side == side)
                : diffusion.FaceBetween(Blocks[number], other, side, forFaces);
        }

        var made = form.Workers.Map(Blocks.Length, n => Array.ConvertAll(sides, side => Made(n, side)));

        Face? Mirrored(Block block, Side side) =>
            Beyond(block, side) is { } other ? made[coarse.Number(other.Place)][(int)side.Opposite()]!.Mirrored() : null;

        Face[] FacesOf(int number)
        {
            var bySide = Array.ConvertAll(sides, side => made[number][(int)side] ?? Mirrored(Blocks[number], side));
            return [.. bySide.OfType<Face>(), .. Blocks[number].LinkFaces(cell => At(coarse.BlockOf(cell)), forFaces)];
        }

        Faces = form.Workers.Map(Blocks.Length, n => IsShared(n) ? earlier!.Faces[n] : FacesOf(n));
        HaveLinks = Blocks.Any(block => block.Stiffness.Links is not []) || Faces.Any(own => own.Any(face => face.IsLinked));
    }

    public Block[] Blocks { get; }

    public Face[][] Faces { get; }

    public bool HaveLinks { get; }
}
