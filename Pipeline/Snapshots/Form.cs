namespace CemFunctional;

/// <summary>
/// The interior penalty form a(v,w) = Σ_K ∫κ∇v·∇w + Σ_E (∫σ[v][w] − ∫{κ∇v·n}[w] − ∫{κ∇w·n}[v]), kept block by block.
/// Its matrix A is never assembled as a whole.
/// </summary>
internal sealed class Form
{
    private readonly Block[] blocks;
    private readonly Face[][] faces;

    public Form(Problem problem, CoarseGrid coarse, double penalty, Resources resources)
    {
        (Coarse, Penalty, Resources) = (coarse, penalty, resources);
        blocks = resources.Map("snapshots", coarse.Blocks.Length, n => new Block(problem.Medium, coarse, coarse.Blocks[n]));
        var sides = new Side[2 * problem.Grid.Dimension];
        for (var side = 0; side < sides.Length; side++)
            sides[side] = (Side)side;

        // The lower block makes an inner face, and the upper one mirrors it.
        var made = Workers.Map(blocks.Length, n => Array.ConvertAll(sides, side => Beyond(blocks[n], side) is { } other
            ? side.IsUpper() ? Face.Between(blocks[n], other, side, penalty) : null
            : problem.Boundary.Pressure(side) is null ? null : Face.Between(blocks[n], null, side, penalty)));
        faces = Workers.Map(blocks.Length, n => Array.ConvertAll(sides, side => made[n][(int)side]
            ?? (Beyond(blocks[n], side) is { } other ? made[coarse.Number(other.Place)][(int)side + 1]!.Mirrored() : null))
            .OfType<Face>().ToArray());
    }

    public CoarseGrid Coarse { get; }

    /// <summary>γ.</summary>
    public double Penalty { get; }

    public Resources Resources { get; }

    public Workers Workers => Resources.Workers;

    public Block this[GridIndex block] => blocks[Coarse.Shape.Number(block)];

    /// <summary>A block's faces that have terms: the inner ones, and those on sides with a pressure.</summary>
    public Face[] Faces(GridIndex block) => faces[Coarse.Shape.Number(block)];

    /// <summary>Adds one block's rows of Av − g to y, a field to a lane. Without pressures g is zero.</summary>
    public void Apply(GridIndex block, ReadOnlySpan<Field> fields, SidePressures? pressures, Panel y)
    {
        Span<ArraySegment<double>> here = [default, default, default, default, default, default, default, default];
        Span<ArraySegment<double>> there = [default, default, default, default, default, default, default, default];
        var isHere = Gather(fields, block, here);
        if (isHere)
        {
            using var scratch = Arena.Scratch();
            this[block].Stiffness.Apply(y, 1, Panel.Of(scratch, here[..fields.Length], y.Rows, y.Width));
        }
        foreach (var face in Faces(block))
        {
            if (Gather(fields, face.Other?.Place, there) || isHere || (face.Other is null && pressures is not null))
                face.Apply(here[..fields.Length], there, pressures, y);
        }
    }

    /// <summary>Av.</summary>
    public Field Apply(Field v) =>
        Field.Build(v.Support.Meet(Coarse.Whole).Grown(1), Workers, (block, y) => Apply(block, [v], null, new(y, 1)));

    /// <summary>g(w) = ∫(σw − κ∇w·n) over one side: the load of unit pressure there.</summary>
    public Field UnitLoad(Side side)
    {
        var (axis, zero) = (side.Normal(), Field.Zero(Coarse));
        var layer = side.IsUpper() ? Coarse.Shape[axis] - 1 : 0;
        var minusOne = new SidePressures(other => other == side ? -1 : 0, zero);
        return Field.Build(new(Coarse, Coarse.Whole.Box.Between(axis, layer, layer + 1)), Workers,
            (block, y) => Apply(block, [zero], minusOne, new(y, 1)));
    }

    /// <summary>Why a matrix that should be positive definite was not.</summary>
    public CemException NotCoercive() => Penalty < 2 * Math.Sqrt(Coarse.Grid.Dimension)
        ? new("penalty", Invariant($"The penalty {Penalty} is too weak to make the form coercive. Raise it; 4 is always enough."))
        : BeyondPrecision();

    public static CemException BeyondPrecision() => new("permeability",
        "A matrix is singular to double precision: the contrast in permeability or cell width, times the penalty, is near "
        + "1e14 or more. Make the tightest cells inactive with a permeability of 0, or raise them.");

    // Each field's values on a block, and whether any has some.
    private static bool Gather(ReadOnlySpan<Field> fields, GridIndex? block, Span<ArraySegment<double>> values)
    {
        var any = false;
        for (var lane = 0; lane < fields.Length; lane++)
            any |= (values[lane] = block is { } place ? fields[lane].On(place) : default).Count > 0;
        return any;
    }

    private Block? Beyond(Block block, Side side) =>
        block.Place.Moved(side.Normal(), side.IsUpper() ? 1 : -1) is var place && Coarse.Shape.Holds(place) ? this[place] : null;
}
