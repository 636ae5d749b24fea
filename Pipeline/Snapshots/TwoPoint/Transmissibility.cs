using System.Runtime.CompilerServices;

namespace CemFunctional;

/// <summary>The weights of the two-point scheme across one axis.</summary>
internal sealed class Transmissibility
{
    private readonly GridIndex shape, step;
    private readonly int axis;
    private readonly ImmutableArray<double> permeability, multipliers;
    private readonly Transmissibilities? given;

    // Along each axis, each cell's factor in 2·volume/width².
    private readonly double[] x, y, z;

    private Transmissibility(Medium medium, int axis)
    {
        this.axis = axis;
        shape = medium.Grid.Shape;
        step = default(GridIndex).With(axis, 1);
        given = medium.Transmissibilities;
        multipliers = medium.GivenMultipliers(axis);
        permeability = medium.Permeability((Axis)axis);
        double[] Factors(int along) => [.. medium.Grid.Widths((Axis)along).Select(width => along == axis ? 2 / width : width)];
        (x, y, z) = (Factors(0), Factors(1), Factors(2));
    }

    /// <summary>One for each of a medium's axes.</summary>
    public static Transmissibility[] ByAxis(Medium medium) =>
        [.. Enumerable.Range(0, medium.Grid.Dimension).Select(axis => new Transmissibility(medium, axis))];

    /// <summary>All of a medium's two-point weights, times a factor, with further links.</summary>
    public static Transmissibilities Of(Medium medium, double factor, Link[] links)
    {
        var (grid, across) = (medium.Grid, ByAxis(medium));
        var cells = Box.Of(grid.Shape);
        double[] ToNext(Transmissibility along)
        {
            var weights = new double[grid.CellCount];
            foreach (var line in cells.Lines())
                along.ToNext(line, weights.AsSpan(grid.Shape.Number(line), grid.Shape.X));
            Vectors.Scale(weights, factor);
            return weights;
        }

        double[] ToSide(Side side) =>
            Array.ConvertAll(side.LayerOf(cells).ToArray(), cell => factor * across[side.Normal()].ToSide(cell, side));
        var own = medium.Links.Select(link => link with { Transmissibility = factor * link.Transmissibility });
        return new(grid, Array.ConvertAll(across, ToNext), [.. own, .. links])
        {
            ToSides = medium.HasSides ? Array.ConvertAll(Sides.Of(grid), ToSide) : [],
        };
    }

    /// <summary>T through each face between this rank's cells and another's. Both get the same bits.</summary>
    public static double[] AcrossRanks(Transmissibility[] byAxis, FacePlace[] faces, Route route)
    {
        var own = Array.ConvertAll(
            faces, face => (Half: byAxis[face.Axis].Half(face.Place), Multiplier: byAxis[face.Axis].Multiplier(face.Place)));
        var beyond = route.Carry(own);
        var weights = new double[faces.Length];
        for (var n = 0; n < faces.Length; n++)
        {
            var (lower, upper) = faces[n].IsUpper ? (own[n], beyond[n]) : (beyond[n], own[n]);
            weights[n] = Vectors.InSeries(lower.Half, upper.Half) * lower.Multiplier;
        }
        return weights;
    }

    /// <summary>t = 2κ·volume/width², from a cell's centre to its faces.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Half(GridIndex cell) => permeability[shape.Number(cell)] * x[cell.X] * (y[cell.Y] * z[cell.Z]);

    /// <summary>From a cell on a side of the box to that side.</summary>
    public double ToSide(GridIndex cell, Side side) => given?.ToSide(cell, side) ?? Half(cell);

    /// <summary>T = M·t₁t₂/(t₁ + t₂), or M times a given transmissibility, from a cell to the next, which must exist.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double ToNext(GridIndex cell)
    {
        var number = shape.Number(cell);
        var plain = given is null
            ? Vectors.InSeries(Half(cell), Half(new(cell.X + step.X, cell.Y + step.Y, cell.Z + step.Z)))
            : given.ToNext(axis)[number];
        return plain * Multiplier(cell);
    }

    /// <summary>The same for a whole line of cells along x, with zero where there is no next cell.</summary>
    public void ToNext(GridIndex line, Span<double> weights)
    {
        var first = shape.Number(line);
        var count = line[axis] + 1 == shape[axis] ? 0 : shape.X - step.X;
        weights[count..].Clear();
        if (count == 0)
            return;
        if (given is null)
        {
            using var temporary = Store.Temporary();
            Span<double> beyond = temporary.Zeros(count);
            WriteHalves(line, weights[..count]);
            WriteHalves(line.Plus(step), beyond);
            Vectors.InSeries(weights, beyond);
        }
        else
        {
            given.ToNext(axis).Slice(first, count).CopyTo(weights);
        }
        if (!multipliers.IsEmpty)
            Vectors.Multiply(weights, multipliers.AsSpan(first, count), weights);
    }

    private double Multiplier(GridIndex cell) => multipliers.IsEmpty ? 1 : multipliers[shape.Number(cell)];

    private void WriteHalves(GridIndex first, Span<double> halves)
    {
        Vectors.Multiply(halves, permeability.AsSpan(shape.Number(first), halves.Length), x.AsSpan(first.X));
        Vectors.Scale(halves, y[first.Y] * z[first.Z]);
    }
}
