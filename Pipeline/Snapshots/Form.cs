namespace CemFunctional;

/// <summary>
/// A scheme's form a(v,w): on the whole grid, and as the terms of each block and face once a stage needs those.
/// </summary>
internal sealed class Form
{
    private readonly Medium rock;
    private readonly Memo<FormPieces> pieces;
    private readonly Memo<Gluing> gluing;
    private readonly Memo<ConvectionFactor> convected;

    public Form(Problem problem, Scheme scheme, IReadOnlyList<int> blockCounts, Resources resources)
        : this(problem, scheme, BlocksOf(problem.Grid, blockCounts, scheme), resources, earlier: null)
    {
    }

    /// <summary>An earlier form's conditions on other rock. It shares the blocks and faces that stay as they were.</summary>
    public Form(Problem problem, Form earlier)
        : this(problem, earlier.Scheme, earlier.Coarse, earlier.Resources, earlier)
    {
    }

    private Form(Problem problem, Scheme scheme, CoarseGrid coarse, Resources resources, Form? earlier)
    {
        Scheme = scheme;
        Resources = resources with { IsShared = problem.Grid.IsShared };
        Coarse = coarse;
        rock = problem.Medium;
        var done = resources.Start("snapshots", 1);
        Fine = scheme.Terms.SystemOf(problem, Coarse, Workers);
        done();
        Changed = earlier is null ? BlockSet.All(coarse) : Changes(problem, earlier.rock);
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

    public CoarseGrid Coarse { get; }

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
    public bool HasLinks(Box places) => !Medium.Links.IsEmpty && Array.Exists(places.ToArray(),
        place => this[place].Stiffness.Links is not [] || Array.Exists(Faces(place), face => face.IsLinked));

    /// <summary>Some blocks, stretched to take in those that they are linked to and do not touch.</summary>
    /// <remarks>A function on the blocks has its image under A within one more layer.</remarks>
    public Box Stretched(Box places)
    {
        if (Medium.Links.IsEmpty)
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

    /// <summary>g for unit pressure on each outlet alone.</summary>
    public Field[] UnitLoads() => Array.ConvertAll(Fine.Conditions.Outlets, outlet =>
    {
        var load = Fine.Load(new(Array.ConvertAll(Fine.GroundTerms, term => term.Outlet == outlet ? 1.0 : 0)));
        var blocks = Coarse.Whole.Box;
        return Fine.Layout.ToField(load, new(Coarse, outlet < Outlet.FixedCells ? ((Side)outlet).LayerOf(blocks) : blocks));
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

    // On a shared grid, each rank has its own part of the one block.
    private static CoarseGrid BlocksOf(Grid grid, IReadOnlyList<int> counts, Scheme scheme)
    {
        CoarseGrid.RequireFit(grid, counts);
        if (counts.Any(count => count > 1))
            grid.RequireWhole("blocks", "More blocks than one");
        return new(grid.Local, counts, scheme.Terms.Element);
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

    // A link may lead anywhere, and a held cell is part of its neighbours' terms.
    private BlockSet Changes(Problem problem, Medium earlier) => rock.HasTies
        ? BlockSet.All(Coarse)
        : new BlockSet(Coarse, block => rock.DiffersFrom(earlier, Coarse.Cells(block))).Grown(problem.FixedCells.IsEmpty ? 0 : 1);
}
