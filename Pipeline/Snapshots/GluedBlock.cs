using System.Runtime.CompilerServices;

namespace CemFunctional;

/// <summary>One block's nodes among the continuous functions: its share of each, and their rows of A_c.</summary>
internal sealed class GluedBlock
{
    private readonly Classes copies;
    private readonly double[] shares;
    private readonly StencilEntry[] rim;

    /// <param name="gluing">The copies.</param>
    /// <param name="number">The block's number.</param>
    /// <param name="free">N of every block.</param>
    public GluedBlock(Gluing gluing, int number, Stencil[] free)
    {
        var form = gluing.Form;
        var place = form.Coarse.Blocks[number];
        var parts = form[place].Parts;
        copies = gluing.Copies;
        Number = number;
        Start = gluing.Start(number);
        Count = free[number].Shape.Count;
        FloatingParts = Floating(form, place);
        Free = new(free[number], Array.ConvertAll(FloatingParts, part => parts.Heaviest[part].Unknown));
        (Copied, shares, rim, Ring) = Surroundings.Of(gluing, number, free);
    }

    public int Number { get; }

    /// <summary>The number of its first unknown.</summary>
    public int Start { get; }

    public int Count { get; }

    /// <summary>N: its volume terms and those of its pressure sides, pinned once in each floating part.</summary>
    public PinnedStencil Free { get; }

    /// <summary>Its parts that touch no pressure side. Their constants are the null vectors of N.</summary>
    public int[] FloatingParts { get; }

    /// <summary>Its unknowns that have other copies.</summary>
    public int[] Copied { get; }

    /// <summary>The leader of each of its unknowns.</summary>
    public ReadOnlySpan<int> Leaders => copies.Leaders.AsSpan(Start, Count);

    /// <summary>A_c from the leaders of the nodes around it to its own nodes.</summary>
    public Couplings Ring { get; }

    public static Stencil FreeMatrix(Form form, GridIndex place)
    {
        var block = form[place];
        var sideFaces = Array.FindAll(form.Faces(place), face => face.Other is null);
        return sideFaces is [] ? block.Stiffness : block.Stiffness.Plus(sideFaces.SelectMany(face => face.Terms), block.Unknowns.Low);
    }

    /// <summary>H: A_c on its own nodes, with zero on those around it.</summary>
    public Stencil Held() => Free.Stencil.Plus(rim);

    /// <summary>Its part of a vector of all unknowns.</summary>
    public ArraySegment<double> Of(ArraySegment<double> all) => all.Slice(Start, Count);

    /// <summary>The diagonal of D: diag(N) over its sum among a node's copies, so that the stiffer rock owns a node.</summary>
    public double[] Shares()
    {
        var all = new double[Count];
        Array.Fill(all, 1);
        MultiplyByShares(all);
        return all;
    }

    /// <summary>D of one unknown.</summary>
    public double Share(int unknown) => Copied.AsSpan().IndexOf(unknown) is >= 0 and var n ? shares[n] : 1;

    /// <summary>v = Dv.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MultiplyByShares(Span<double> values)
    {
        for (var n = 0; n < Copied.Length; n++)
            values[Copied[n]] *= shares[n];
    }

    /// <summary>Writes its part of DCCᵀ·load: its share of what all copies of each node receive.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void WriteShareOf(ArraySegment<double> load, Span<double> share)
    {
        Of(load).AsSpan().CopyTo(share);
        ReadOnlySpan<double> all = load;
        for (var n = 0; n < Copied.Length; n++)
            share[Copied[n]] = shares[n] * copies.SumWith(Start + Copied[n], all);
    }

    private static int[] Floating(Form form, GridIndex place)
    {
        List<int> floating = [.. Enumerable.Range(0, form[place].Parts.Count)];
        foreach (var face in Array.FindAll(form.Faces(place), face => face.Other is null))
        {
            foreach (var (part, _) in face.Links)
                floating.Remove(part);
        }
        return [.. floating];
    }
}
