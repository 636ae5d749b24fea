namespace CemFunctional;

/// <summary>The exact solves of A_c on each block, colour by colour. Vectors hold a node's value at its leader.</summary>
/// <remarks>
/// With H on a block and R from the ring around it, the way out takes the block's load ρ to the ring as −RᵀH⁻¹ρ, and the way back
/// sets the block to H⁻¹(ρ − R·x). Each is the other's transpose, so the whole is symmetric even where H's factor is rounded.
/// </remarks>
internal sealed class BlockSolves
{
    // H is singular on a sealed region that lies within the block. This share of its diagonal outweighs the round-off there.
    private const double Shift = 1e-13;

    // Blocks of one colour have at least this many cells between them, so that their rings do not meet.
    private const int Gap = 3;

    private readonly Gluing gluing;
    private readonly Group[][] colours;

    /// <exception cref="CemException">The penalty is too weak, or the contrast is beyond double precision.</exception>
    public BlockSolves(Gluing gluing)
    {
        this.gluing = gluing;
        var form = gluing.Form;
        var store = new Store();

        Group Factorized(int[] numbers)
        {
            using var temporary = Store.Temporary();
            var blocks = Array.ConvertAll(numbers, number => gluing[number]);
            var matrices = Array.ConvertAll(blocks, block => new PinnedStencil(block.Held(temporary), []));
            var factors = StencilFactors.Of(matrices, new(Shift, MayRound: true), store);
            return factors.IsDefinite ? new(blocks, factors) : throw form.NotCoercive();
        }

        var sorted = form.Medium.Links.IsEmpty ? Colours(form.Coarse) : Unlinked(Colours(form.Coarse));
        var groups = Array.ConvertAll(sorted, gluing.Groups);
        colours = Array.ConvertAll(groups, colour => form.Workers.Map(colour.Count, n => Factorized(colour[n])));
    }

    /// <summary>The colours in order. Each block keeps its load, and passes what its solve leaves to its ring.</summary>
    public void Forward(Bundle loads, Bundle kept)
    {
        foreach (var colour in colours)
            gluing.Form.Workers.For(colour.Length, group => colour[group].Forward(loads, kept));
    }

    /// <summary>The colours backwards. Each block solves for its kept load, which is used up, given x on its ring.</summary>
    public void Backward(Bundle x, Bundle kept)
    {
        foreach (var colour in Enumerable.Reverse(colours))
            gluing.Form.Workers.For(colour.Length, group => colour[group].Backward(x, kept));
    }

    // By parity, or by a longer period along an axis with thin blocks.
    private static List<int>[] Colours(CoarseGrid coarse)
    {
        int BlocksBetween(int axis) => (int)Math.Ceiling((double)Gap / coarse.Thinnest(axis));
        var periods = GridIndex.From(axis => Math.Min(coarse.Shape[axis], 1 + BlocksBetween(axis)));
        List<int>[] colours = [.. Enumerable.Range(0, periods.Count).Select(_ => new List<int>())];
        for (var number = 0; number < coarse.Blocks.Length; number++)
        {
            var (x, y, z) = coarse.Blocks[number];
            colours[periods.Number(new(x % periods.X, y % periods.Y, z % periods.Z))].Add(number);
        }
        return colours;
    }

    // A link can make two blocks of a colour meet, or their rings. The later block then waits for a colour that has room.
    private List<int>[] Unlinked(List<int>[] byParity)
    {
        var takenIn = new int[gluing.Copies.Leaders.Length];
        bool Takes(GluedBlock block, int colour)
        {
            int[] touched = [.. block.Leaders, .. block.Ring.Columns];
            if (Array.Exists(touched, unknown => takenIn[unknown] == colour))
                return false;
            Array.ForEach(touched, unknown => takenIn[unknown] = colour);
            return true;
        }

        List<List<int>> found = [];
        List<int> waiting = [];
        while (found.Count < byParity.Length || waiting is not [])
        {
            int[] candidates = [.. byParity.ElementAtOrDefault(found.Count) ?? [], .. waiting];
            found.Add([]);
            waiting.Clear();
            foreach (var number in candidates)
                (Takes(gluing[number], colour: found.Count) ? found[^1] : waiting).Add(number);
        }
        return [.. found];
    }

    private sealed record Group(GluedBlock[] Blocks, StencilFactors Factors)
    {
        public void Forward(Bundle loads, Bundle kept)
        {
            using var temporary = Store.Temporary();
            var solutions = new ArraySegment<double>[Blocks.Length];
            for (var n = 0; n < Blocks.Length; n++)
            {
                solutions[n] = temporary.Unset(Blocks[n].Count * loads.Width);
                new Panel(solutions[n], loads.Width).Pick(loads.Panel, Blocks[n].Leaders, clearsSource: true);
                solutions[n].AsSpan().CopyTo(Blocks[n].Of(kept).Values);
            }
            Factors.Solve(solutions, loads.Width);
            for (var n = 0; n < Blocks.Length; n++)
                Blocks[n].Ring.SubtractTransposedImage(loads.Panel, new(solutions[n], loads.Width));
        }

        public void Backward(Bundle x, Bundle kept)
        {
            foreach (var block in Blocks)
                block.Ring.SubtractImage(block.Of(kept), x.Panel);
            Factors.Solve(Array.ConvertAll(Blocks, block => kept.Slice(block.Start, block.Count).Values), x.Width);
            foreach (var block in Blocks)
                x.Panel.Place(block.Of(kept), block.Leaders);
        }
    }
}
