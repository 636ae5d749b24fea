namespace CemFunctional;

/// <summary>A scheme's form a(v,w), kept as the terms of each block and face. Its matrix A is never assembled.</summary>
internal sealed partial class Form
{
    private readonly Block[] blocks;
    private readonly Face[][] faces;
    private readonly Memo<Gluing> gluing;

    public Form(Problem problem, Scheme scheme, IReadOnlyList<int> blockCounts, Resources resources)
    {
        Scheme = scheme;
        Medium = problem.Medium;
        Resources = resources;
        Coarse = new(problem.Grid, blockCounts, scheme.Terms.Element);
        var store = new Store();
        Block BlockAt(int number) => scheme.Terms.BlockAt(Medium, Coarse, Coarse.Blocks[number], store);
        blocks = resources.Map("snapshots", Coarse.Blocks.Length, BlockAt);
        faces = AllFaces(problem);
        gluing = new(() => new(this));
    }

    public Scheme Scheme { get; }

    public Medium Medium { get; }

    public CoarseGrid Coarse { get; }

    public Resources Resources { get; }

    public Workers Workers => Resources.Workers;

    public Gluing Gluing => gluing.Value;

    public Block this[GridIndex block] => blocks[Coarse.Shape.Number(block)];

    public static CemException BeyondPrecision() => new(FaultKind.Precision, "permeability", name =>
        "A matrix is singular to double precision: the contrast in permeability or cell width, times the penalty, is near "
        + "1e14 or more. Make the tightest cells inactive with a permeability of 0, raise them, or lower the stiffest. "
        + $"If a value marks missing data, give {name("missing")}.");

    /// <summary>Why a matrix that should be positive definite was not.</summary>
    public CemException NotCoercive() => Scheme.Terms.Weakness(Coarse.Grid) ?? BeyondPrecision();

    /// <inheritdoc cref="IScheme.Coercivity"/>
    public double Coercivity() => Scheme.Terms.Coercivity(Coarse);

    /// <summary>A block's faces that have terms: the inner ones, those on sides with a pressure, and its links.</summary>
    public Face[] Faces(GridIndex block) => faces[Coarse.Shape.Number(block)];

    /// <summary>The faces on sides with a pressure, block by block.</summary>
    public IEnumerable<Face> SideFaces() => faces.SelectMany(own => own).Where(face => face.Other is null);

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

    /// <summary>Adds one block's rows of Av − g to y, a field to a lane. Without pressures g is zero.</summary>
    public void Apply(GridIndex block, ReadOnlySpan<Field> fields, SidePressures? pressures, Panel y)
    {
        Span<ArraySegment<double>> here = [default, default, default, default, default, default, default, default];
        Span<ArraySegment<double>> there = [default, default, default, default, default, default, default, default];
        here = here[..fields.Length];
        var anyIsHere = Gather(fields, this[block], here);
        if (anyIsHere)
            this[block].Stiffness.Apply(y, here);
        foreach (var face in Faces(block))
        {
            var anyIsThere = Gather(fields, face.Other, there);
            var hasPressure = face.Other is null && pressures is not null;
            if (anyIsHere || anyIsThere || hasPressure)
                face.Apply(here, there, pressures, y);
        }
    }

    /// <summary>The same for one field. It is fastest if that lives on all blocks.</summary>
    public void Apply(GridIndex block, Field v, SidePressures? pressures, Span<double> y)
    {
        if (v.Support.Dofs < Coarse.Whole.Dofs)
        {
            Apply(block, [v], pressures, new Panel(y, 1));
            return;
        }
        var own = this[block];
        var here = v.Values.Slice(own.Start, y.Length);
        own.Stiffness.Apply(new Panel(y, 1), 1, new(here, 1));
        foreach (var face in Faces(block))
        {
            if (face.Other is { } other)
                face.ApplyAcross(new(here, 1), new(v.Values.AsSpan(other.Start), 1), new(y, 1));
            else
                face.Apply([here], [default], pressures, new(y, 1));
        }
    }

    /// <summary>Av.</summary>
    public Field Apply(Field v) => Field.Build(Reach(v.Support), Workers, (block, y) => Apply(block, v, null, y));

    /// <summary>g, the load of unit pressure on one side. It is A·0 − g for the pressure −1.</summary>
    public Field UnitLoad(Side side)
    {
        var zero = Field.Zero(Coarse);
        var minusOne = new SidePressures(other => other == side ? -1 : 0, zero);
        var support = new CoarsePatch(Coarse, side.LayerOf(Coarse.Whole.Box));
        return Field.Build(support, Workers, (block, y) => Apply(block, zero, minusOne, y));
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

    // The lower block makes an inner face, and the upper one mirrors it.
    private Face[][] AllFaces(Problem problem)
    {
        var sides = Sides.Of(problem.Grid);
        var store = new Store();

        Face? Made(Block block, Side side)
        {
            var other = Beyond(block, side);
            var isItsToMake = other is null ? problem.PressureSides.Contains(side) : side.IsUpper();
            return isItsToMake ? Scheme.Terms.FaceBetween(block, other, side, store) : null;
        }

        var made = Workers.Map(blocks.Length, n => Array.ConvertAll(sides, side => Made(blocks[n], side)));

        Face? Mirrored(Block block, Side side) =>
            Beyond(block, side) is { } other ? made[Coarse.Number(other.Place)][(int)side.Opposite()]!.Mirrored() : null;

        return Workers.Map(blocks.Length, n =>
        {
            var bySide = Array.ConvertAll(sides, side => made[n][(int)side] ?? Mirrored(blocks[n], side));
            var linked = problem.Medium.Links.IsEmpty ? [] : blocks[n].LinkFaces(cell => this[Coarse.BlockOf(cell)], store);
            return (Face[])[.. bySide.OfType<Face>(), .. linked];
        });
    }

    private Block? Beyond(Block block, Side side)
    {
        var place = block.Place.Moved(side.Normal(), side.Outward());
        return Coarse.Shape.Holds(place) ? this[place] : null;
    }
}
