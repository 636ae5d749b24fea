namespace CemFunctional;

/// <summary>
/// A scheme's form a(v,w): on the whole grid, and as the terms of each block and face once a stage needs those.
/// </summary>
internal sealed class Form
{
    private readonly Memo<FormPieces> pieces;
    private readonly Memo<Gluing> gluing;
    private readonly Memo<ConvectionFactor> convected;

    /// <param name="terms">The terms.</param>
    /// <param name="scheme">The scheme that made them.</param>
    /// <param name="resources">What it may use of the machine.</param>
    /// <param name="earlier">A form on the same blocks. It shares the blocks and faces that stay as they were.</param>
    public Form(TermSum terms, Scheme scheme, Resources resources, Form? earlier)
    {
        Scheme = scheme;
        Resources = resources;
        Fine = new(terms, earlier?.Fine);
        Changed = earlier is null ? BlockSet.All(Coarse) : ChangesFrom(earlier.Fine.Terms);
        var known = earlier is { pieces.IsKnown: true } ? earlier.pieces.Value : null;
        pieces = new(() =>
        {
            RequireWhole();
            return Workers.Unnested(() => new FormPieces(this, known));
        });
        gluing = new(() => new(this));
        convected = new(() => new(this, Coarse.Whole, columnsOn: _ => []));
    }

    /// <summary>The blocks whose own terms differ from those of the form that this one came from; all if there is none.</summary>
    public BlockSet Changed { get; }

    public FineSystem Fine { get; }

    public Scheme Scheme { get; }

    public Medium Medium => Fine.Medium;

    public CoarseGrid Coarse => Fine.Layout.Coarse;

    public Resources Resources { get; }

    public Workers Workers => Resources.Workers;

    public Gluing Gluing => gluing.Value;

    /// <summary>The factor of A + C on the whole grid.</summary>
    public ConvectionFactor Convected => convected.Value;

    public Block this[GridIndex block] => pieces.Value.Blocks[Coarse.Shape.Number(block)];

    public static CemException BeyondPrecision() => new(FaultKind.Precision, "permeability", name =>
        "A matrix is singular to double precision: the contrast in permeability or cell width, times the penalty, is near "
        + "1e14 or more. Make the tightest cells inactive with a permeability of 0, raise them, or lower the stiffest. "
        + $"If a value marks missing data, give {name("missing")}.");

    /// <inheritdoc cref="NodeLayout.RequireWhole"/>
    public void RequireWhole() => Fine.Layout.RequireWhole();

    /// <summary>Throws on every rank if any has been cancelled.</summary>
    public void ThrowIfCancelled()
    {
        var own = Resources.Cancellation;
        if (Fine.Ranks.Any(own.IsCancellationRequested))
            new Workers(Threads: 1, own.IsCancellationRequested ? own : new(canceled: true)).ThrowIfCancelled();
    }

    /// <summary>Why a matrix that should be positive definite was not.</summary>
    public CemException NotCoercive() => Scheme.Terms.Weakness(Coarse.Grid) ?? BeyondPrecision();

    /// <summary>A block's faces that have terms: the inner ones, those on sides with a pressure, and its links.</summary>
    public Face[] Faces(GridIndex block) => pieces.Value.Faces[Coarse.Shape.Number(block)];

    /// <summary>Whether any of some blocks has a link.</summary>
    public bool HasLinks(Box places) => pieces.Value.HaveLinks && Array.Exists(places.ToArray(),
        place => this[place].Stiffness.Links is not [] || Array.Exists(Faces(place), face => face.IsLinked));

    /// <summary>Some blocks, stretched to take in those that they are linked to and do not touch.</summary>
    /// <remarks>A function on the blocks has its image under A within one more layer.</remarks>
    public Box Stretched(Box places)
    {
        if (!pieces.Value.HaveLinks)
            return places;
        var touched = places.Grown(1);
        var stretched = places;
        foreach (var place in places)
        {
            foreach (var face in Faces(place))
            {
                if (face.IsLinked && !touched.Holds(face.Other!.Place))
                    stretched = stretched.Hull(Box.At(face.Other.Place));
            }
        }
        return stretched;
    }

    /// <summary>The blocks on which Av can be other than zero, for a v on a patch.</summary>
    public CoarsePatch Reach(CoarsePatch support) => new CoarsePatch(Coarse, Stretched(support.Common(Coarse.Whole))).Grown(1);

    /// <summary>Adds one block's rows of Av to y, a field to a lane.</summary>
    /// <remarks>The faces to blocks outside a given box are left out.</remarks>
    public void Apply(GridIndex block, ReadOnlySpan<Field> fields, Panel y, Box? within = null)
    {
        Span<ArraySegment<double>> here = [default, default, default, default, default, default, default, default];
        Span<ArraySegment<double>> there = [default, default, default, default, default, default, default, default];
        here = here[..fields.Length];
        var anyIsHere = Gather(fields, this[block], here);
        if (anyIsHere)
            this[block].Matrix.Apply(y, here);
        foreach (var face in Faces(block))
        {
            if (face.Other is not null && within?.Holds(face.Other.Place) == false)
                continue;
            var anyIsThere = Gather(fields, face.Other, there);
            if (anyIsHere || anyIsThere)
                face.Apply(here, there, y);
        }
    }

    /// <summary>Av.</summary>
    public Field Apply(Field v)
    {
        var reach = Reach(v.Support);
        if (reach.Dofs < Coarse.Whole.Dofs)
            return Field.Build(reach, Workers, (block, y) => Apply(block, [v], new(y, 1)));
        return Fine.Layout.ToField(Fine.Apply(Fine.Layout.ToVector(v)));
    }

    /// <summary>g for unit pressure on each grounded row of the budget alone.</summary>
    public Field[] UnitLoads() => Array.ConvertAll(Fine.Terms.GroundedRows, row =>
    {
        var load = Fine.Terms.WithUnitPressure(row).Load();
        return Fine.Layout.ToField(load, new(Coarse, row.IsSide() ? ((Side)row).LayerOf(Coarse.Whole.Box) : Coarse.Whole.Box));
    });

    /// <summary>Σ diag(K)·v² and the like on the connections: the scale of the round-off in v's energy.</summary>
    public double DiagonalSquare(Field v)
    {
        var sum = 0.0;
        foreach (var block in v.Support.Box)
        {
            var values = v.On(block).AsSpan();
            sum += Vectors.WeightedSquare(this[block].Matrix.Diagonal, values);
            foreach (var face in Faces(block))
            {
                foreach (var (own, _, weight) in face.Connections)
                    sum += weight * values[own] * values[own];
            }
        }
        return sum;
    }

    // Each field's values on a block, and whether any has some.
    private static bool Gather(ReadOnlySpan<Field> fields, Block? block, Span<ArraySegment<double>> values)
    {
        var any = false;
        for (var lane = 0; lane < fields.Length; lane++)
        {
            values[lane] = block is null ? default : fields[lane].On(block.Place);
            any |= values[lane].Count > 0;
        }
        return any;
    }

    // A change in κ or in the ground is local. A link may lead anywhere, and a face belongs to two blocks.
    private BlockSet ChangesFrom(TermSum earlier)
    {
        var (own, other) = (Fine.Terms.Diffusion, earlier.Diffusion);
        var isLocal = !Coarse.Grid.IsShared && own.Layout == other.Layout && own.Mobility == other.Mobility
            && own.Medium.Transmissibilities == other.Medium.Transmissibilities
            && Fine.Terms.Edges.AsSpan().SequenceEqual(earlier.Edges)
            && Array.TrueForAll(Sides.Of(Coarse.Grid), side => Fine.Terms.IsDirichlet(side) == earlier.IsDirichlet(side));
        if (!isLocal)
            return BlockSet.All(Coarse);
        var ground = Fine.Layout.ToField(Fine.Nodes.Combined(Fine.Terms.Ground(), -1, earlier.Ground()));
        return new(Coarse, block =>
            own.Medium.DiffersFrom(other.Medium, Coarse.Cells(block)) || !ground.VanishesOn(Box.At(block)));
    }
}
