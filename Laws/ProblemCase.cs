using CemFunctional.Numerics;

namespace CemFunctional.Laws;

/// <summary>The recipe for a random problem on the unit square or cube. It prints as the C# that rebuilds it.</summary>
/// <param name="Cells">The cells along each axis, with Z = 0 in 2D.</param>
/// <param name="Blocks">The blocks along each axis, likewise.</param>
/// <param name="Seed">Settles every random choice.</param>
public sealed record ProblemCase(GridIndex Cells, GridIndex Blocks, int Seed)
{
    /// <summary>The largest ratio of two cells' permeabilities.</summary>
    public double Contrast { get; init; } = 1;

    /// <summary>The largest ratio of two components of a cell's permeability.</summary>
    public double Anisotropy { get; init; } = 1;

    /// <summary>The largest ratio of two cells' widths along an axis.</summary>
    public double Unevenness { get; init; } = 1;

    /// <summary>The chance that a cell is inactive.</summary>
    public double Inactive { get; init; }

    /// <summary>The number of pairs of wells, each an injector and a producer that are connected.</summary>
    public int WellPairs { get; init; }

    /// <summary>The largest source density. There is none in sealed regions.</summary>
    public double Density { get; init; } = 1;

    /// <summary>The pressures on the sides.</summary>
    public Boundary Boundary
    {
        get;
        init => field = value ?? throw new ArgumentNullException(nameof(Boundary));
    } = Boundary.AllAround();

    /// <summary>About how much the pressure of a side varies along it.</summary>
    public double Variation { get; init; }

    /// <summary>If it is above 0, some closed sides become Robin sides, with leakances of about this size.</summary>
    public double Leakance { get; init; }

    /// <summary>
    /// If it is above 0, some other closed sides get inflows of about this size, unless a region there is sealed.
    /// </summary>
    public double Inflow { get; init; }

    /// <summary>The largest reaction.</summary>
    public double Reaction { get; init; }

    /// <summary>How many cells are held at a pressure or tied to one. Only the two-point scheme gets any.</summary>
    public int FixedCells { get; init; }

    /// <summary>The size of a uniform velocity. Only the two-point scheme gets one, and only if no region is sealed.</summary>
    public double Speed { get; init; }

    /// <summary>The discretization.</summary>
    public Scheme Scheme { get; init => field = value ?? throw new ArgumentNullException(nameof(Scheme)); } = Scheme.Dg();

    /// <summary>The relative error that round-off can explain: a few hundred roundings, magnified by the range of κ.</summary>
    public double RoundOff => 1e-11 + 1e-13 * Contrast * Anisotropy;

    internal int Dimension => Cells.Z == 0 ? 2 : 3;

    /// <summary>The problem.</summary>
    /// <exception cref="CemException">The recipe's numbers do not make one.</exception>
    public Problem ToProblem()
    {
        var grounded = RandomConditions.Grounded(this, RandomMedium.Of(this));
        var drained = RandomSource.Drained(grounded);
        var sides = RandomConditions.WithInflows(this, grounded, drained);
        var problem = new Problem(grounded.Medium, sides, RandomSource.Of(this, grounded.Medium, drained))
            .WithReaction(grounded.Reaction.IsEmpty ? new double[grounded.Grid.CellCount] : grounded.Reaction)
            .WithFixedCells(grounded.FixedCells);
        double Component(int axis) => Speed * (2 * Draw(Choice.Velocity, axis) - 1);
        var hasVelocity = Speed != 0 && Scheme == Scheme.TwoPoint && drained.Count == grounded.Medium.ActiveCells;
        return hasVelocity ? problem.WithVelocity(_ => new(Component(0), Component(1), Component(2))) : problem;
    }

    /// <summary>The problem's fine system on these blocks.</summary>
    /// <exception cref="CemException">The recipe's numbers do not make one.</exception>
    public SnapshotSpace Snapshots(Resources? resources = null) => ToProblem().Snapshots(Scheme, Counts(Blocks), resources);

    /// <inheritdoc/>
    public override string ToString()
    {
        var sides = Enum.GetValues<Side>()[..(2 * Dimension)].Where(side => Boundary.Pressure(side) is not null)
            .Select(side => Invariant($".With(Side.{side}, {Boundary.Pressure(side)})"));
        (string Name, double Value)[] conditions =
        [
            (nameof(Variation), Variation), (nameof(Leakance), Leakance), (nameof(Inflow), Inflow), (nameof(Reaction), Reaction),
            (nameof(FixedCells), FixedCells), (nameof(Speed), Speed),
        ];
        return Invariant($"new ProblemCase(new{Cells}, new{Blocks}, {Seed}) ")
            + Invariant($"{{ Contrast = {Contrast}, Anisotropy = {Anisotropy}, ")
            + Invariant($"Unevenness = {Unevenness}, Inactive = {Inactive}, WellPairs = {WellPairs}, Density = {Density}, ")
            + string.Concat(conditions.Where(each => each.Value != 0).Select(each => Invariant($"{each.Name} = {each.Value}, ")))
            + (Scheme == Scheme.TwoPoint ? "Scheme = Scheme.TwoPoint, " : "")
            + $"Boundary = Boundary.Closed{string.Concat(sides)} }}";
    }

    internal int[] Counts(GridIndex shape) => Dimension == 2 ? [shape.X, shape.Y] : [shape.X, shape.Y, shape.Z];

    /// <summary>
    /// A number in [0, 1). It hangs on the place alone, so that a shrunk grid keeps the cells that it has left.
    /// </summary>
    internal double Draw(Choice choice, int number = 0, GridIndex place = default)
    {
        var bits = 0UL;
        foreach (var part in (ReadOnlySpan<int>)[Seed, (int)choice, number, place.X, place.Y, place.Z])
        {
            bits = Noise.Scramble(bits + (uint)part + 1);
            bits ^= bits >> 29;
        }
        return Noise.Fraction(bits);
    }
}

/// <summary>What a random number is drawn for.</summary>
internal enum Choice
{
    Width,
    Pattern,
    Permeability,
    Channel,
    Component,
    Activity,
    Density,
    Injector,
    Producer,
    Side,
    Reaction,
    Fixed,
    Velocity,
}
