namespace CemFunctional;

/// <summary>One block's nodes among the continuous functions: its share of each, and their rows of A_c.</summary>
internal sealed class GluedBlock
{
    private readonly Stored<int> copied;
    private readonly Stored<StencilEntry> rim;

    /// <param name="gluing">The copies.</param>
    /// <param name="number">The block's number.</param>
    /// <param name="free">N of every block.</param>
    /// <param name="store">Where to keep its arrays.</param>
    public GluedBlock(Gluing gluing, int number, Stencil[] free, Store store)
    {
        var form = gluing.Form;
        var place = form.Coarse.Blocks[number];
        var parts = form[place].Parts;
        Number = number;
        Start = gluing.Start(number);
        Count = free[number].Shape.Count;
        var regions = new Regions(form, Box.At(place), Cut.Neumann);
        FloatingParts = [.. Enumerable.Range(0, parts.Count).Where(part => regions.Floats[regions.Of(place, part)])];
        Neumann = free[number];
        Pins = Array.ConvertAll(FloatingParts, part => parts.Heaviest[part].Unknown);
        (copied, Shares, rim, Ring) = Surroundings.Of(gluing, number, free, store);
    }

    public int Number { get; }

    /// <summary>The number of its first unknown.</summary>
    public int Start { get; }

    public int Count { get; }

    /// <summary>N: its own terms and those of its Dirichlet sides.</summary>
    public Stencil Neumann { get; }

    /// <summary>One unknown of each floating part, to hold at zero.</summary>
    public int[] Pins { get; }

    /// <summary>Its parts that no term holds to the ground. Their constants are the null vectors of N.</summary>
    public int[] FloatingParts { get; }

    /// <summary>Its unknowns that have other copies.</summary>
    public ReadOnlySpan<int> Copied => copied.Span;

    /// <summary>The diagonal of D: diag(N) over its sum among a node's copies, so that the stiffer rock owns a node.</summary>
    public ArraySegment<double> Shares { get; }

    /// <summary>A_c from the leaders of the nodes around it to its own nodes.</summary>
    public Couplings Ring { get; }

    public static Stencil NeumannMatrix(Form form, GridIndex place, Store store)
    {
        var block = form[place];
        var sideFaces = Array.FindAll(form.Faces(place), face => face.Other is null);
        var sideTerms = sideFaces.SelectMany(face => face.Terms);
        return sideFaces is [] ? block.Matrix : block.Matrix.Plus(sideTerms, block.Unknowns.Low, store);
    }

    /// <summary>H: A_c on its own nodes, with zero on those around it.</summary>
    public Stencil Held(Store store) => Neumann.Plus(rim.Span, store);

    /// <summary>Its part of a vector of all unknowns.</summary>
    public ArraySegment<double> Of(ArraySegment<double> all) => all.Slice(Start, Count);

    /// <summary>v = Dv.</summary>
    public void MultiplyByShares(Span<double> values) => Vectors.Multiply(values, Shares, values);
}
