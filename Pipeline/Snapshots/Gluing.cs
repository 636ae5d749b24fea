namespace CemFunctional;

/// <summary>
/// The <i>copies</i> of a grid node, one in each block that a face term couples to it, and the continuous functions, whose copies
/// agree. C writes one value into all of a node's copies, and A_c = CᵀAC is the form on those functions.
/// </summary>
/// <remarks>
/// Unknowns are numbered as in a field on all blocks. A node's first copy is its <i>leader</i>.
/// In a scheme with one unknown a cell there are no copies, and C = D = I.
/// </remarks>
internal sealed class Gluing
{
    // Every this many unknowns, the block is noted, to start the search for an unknown's block from.
    private const int Milestone = 64;

    private readonly int[] starts, blockAtMilestone;
    private readonly GluedBlock[] blocks;

    public Gluing(Form form)
    {
        Form = form;
        var places = form.Coarse.Blocks;
        starts = [.. Array.ConvertAll([.. places], block => form[block].Start), form.Coarse.Whole.Dofs];
        blockAtMilestone = new int[MilestonesBefore(starts[^1])];
        for (var block = 0; block < places.Length; block++)
            blockAtMilestone.AsSpan(MilestonesBefore(starts[block])..MilestonesBefore(starts[block + 1])).Fill(block);
        Copies = new(CoupledCopies());
        var store = new Store();
        var free = form.Workers.Map(places.Length, n => GluedBlock.NeumannMatrix(form, places[n], store));
        blocks = form.Workers.Map(places.Length, n => new GluedBlock(this, n, free, store));
    }

    public Form Form { get; }

    public Classes Copies { get; }

    public GluedBlock this[int number] => blocks[number];

    public GluedBlock this[GridIndex block] => blocks[Form.Coarse.Shape.Number(block)];

    /// <summary>The number of a block's first unknown.</summary>
    public int Start(int block) => starts[block];

    /// <summary>The number of the block that has an unknown.</summary>
    public int BlockWith(int unknown)
    {
        var block = blockAtMilestone[unknown / Milestone];
        while (unknown >= starts[block + 1])
            block++;
        return block;
    }

    /// <summary>CCᵀDv: each node takes the mean of v's copies, weighted by their shares.</summary>
    public Field Glued(Field v)
    {
        var glued = new Field(v.Support.Grown(1));
        foreach (var place in v.Support.Box)
        {
            var block = this[place];
            double[] shared = [.. v.On(place)];
            block.MultiplyByShares(shared);
            Vectors.AddMultiple(glued.On(place), 1, shared);
            foreach (var unknown in block.Copied)
            {
                foreach (var copy in Copies.Members(Copies.ClassOf(block.Start + unknown)))
                {
                    var other = BlockWith(copy);
                    if (other != block.Number)
                        glued.On(Form.Coarse.Blocks[other]).AsSpan()[copy - starts[other]] += shared[unknown];
                }
            }
        }
        return glued;
    }

    private static int MilestonesBefore(int unknown) => (unknown + Milestone - 1) / Milestone;

    private DisjointSets CoupledCopies()
    {
        var sets = new DisjointSets(Form.Coarse.Whole.Dofs);
        foreach (var block in Form.Coarse.Blocks)
        {
            foreach (var face in Form.Faces(block))
            {
                if (face.Other is null || !face.Side.IsUpper())
                    continue;
                foreach (var (own, other) in face.Copies)
                    sets.Join(face.Own.Start + own, face.Other.Start + other);
            }
        }
        return sets;
    }
}
