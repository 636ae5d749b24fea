namespace CemFunctional;

/// <summary>A coarse face as one of its blocks sees it, with the terms ∫σ[v][w] − ∫{κ∇v·n}[w] − ∫{κ∇w·n}[v].</summary>
/// <remarks>
/// A block's <i>trace</i> is its plane of nodes on the face, and its <i>ring</i> the next plane in. With the jump J = own trace −
/// other trace, and each block's rise D = trace − ring, the outflow is Φ = Penalty·J − OwnFlux·D_own + OtherFlux·D_other, and the
/// terms are Φ(v)·w_trace − (OwnFlux·J(v))·D_own(w). On a side the other trace is the given pressure.
/// </remarks>
internal sealed class Face
{
    private readonly Block own;
    private readonly Stencil penalty, ownFlux;
    private readonly Stencil? otherFlux;
    private readonly Plane trace, ring, otherTrace, otherRing;

    private Face(Block own, Block? other, Side side, Stencil penalty, Stencil ownFlux, Stencil? otherFlux)
    {
        (this.own, Other, Side, this.penalty, this.ownFlux, this.otherFlux) = (own, other, side, penalty, ownFlux, otherFlux);
        var (axis, upper) = (side.Normal(), side.IsUpper());
        Plane Across(Block block, bool top, int depth) =>
            Plane.Across(block.Shape, axis, top ? block.Shape[axis] - 1 - depth : depth);
        (trace, ring) = (Across(own, upper, 0), Across(own, upper, 1));
        (otherTrace, otherRing) = other is null ? default : (Across(other, !upper, 0), Across(other, !upper, 1));
        (Terms, Links) = (MatrixTerms(), LinkedParts());
    }

    /// <summary>The side of the block that the face is on.</summary>
    public Side Side { get; }

    /// <summary>The block beyond the face; none on a side of the box.</summary>
    public Block? Other { get; }

    /// <summary>This block's share of the face's matrix.</summary>
    public Term[] Terms { get; }

    /// <summary>The pairs of parts that the face joins, with −1 for a side of the box.</summary>
    public (int Own, int Other)[] Links { get; }

    /// <summary>
    /// The face between two blocks, or on a side. Only where the cells on both sides are active does it have terms.
    /// </summary>
    public static Face Between(Block own, Block? other, Side side, double gamma)
    {
        var (medium, axis) = (own.Medium, side.Normal());
        var (grid, permeability) = (medium.Grid, medium.Permeability((Axis)axis));
        var layer = side.IsUpper() ? own.Cells.High[axis] - 1 : own.Cells.Low[axis];
        var beyond = other is null ? layer : layer + (side.IsUpper() ? 1 : -1);
        var (cells, shape) = (own.Cells.Between(axis, layer, layer + 1), own.Shape.With(axis, 1));
        var areas = CellValues.Of(shape, cells, grid.Shape, [], (along, cell) => along == axis ? 1 : own.Width(along, cell));
        foreach (var cell in own.Parts.AreOpen && other?.Parts.AreOpen != false ? default : cells)
        {
            if (!medium.IsActive(grid.Number(cell)) || !medium.IsActive(grid.Number(cell.With(axis, beyond))))
                areas.Values[shape.Number(cell.Minus(cells.Low))] = 0;
        }

        // ∫(factor·κ)vw over the face, with the normal κ of the cells in one layer.
        Stencil Integral(double factor, int? cellLayer)
        {
            var weights = CellValues.Of(shape, cells.Between(axis, cellLayer ?? layer, (cellLayer ?? layer) + 1), grid.Shape,
                cellLayer is null ? [] : permeability.AsSpan(), (along, _) => along == axis ? factor : 1);
            var integrals = new double[shape.Count];
            Vectors.AddProduct(integrals, weights.Values, areas.Values);
            return Block.Mass(new(shape, integrals));
        }

        // σ = γ·κ̄/(√d·hₙ), and {κ∇v·n} is the mean over the one or two blocks.
        var largest = (own.LargestPermeability(axis) + (other ?? own).LargestPermeability(axis)) / 2;
        var sigma = gamma * largest / (Math.Sqrt(grid.Dimension) * Math.Min(own.Width(axis, layer), own.Width(axis, beyond)));
        var share = other is null ? 1 : 0.5;
        return new(own, other, side, Integral(sigma, null), Integral(share / own.Width(axis, layer), layer),
            other is null ? null : Integral(share / own.Width(axis, beyond), beyond));
    }

    /// <summary>The same face, as the block beyond sees it.</summary>
    public Face Mirrored() => new(Other!, own, Sides.Of(Side.Normal(), !Side.IsUpper()), penalty, otherFlux!, ownFlux);

    /// <summary>
    /// Adds the face's terms, against this block's shape functions, to y: a lane for each function's values on the two blocks.
    /// </summary>
    public void Apply(
        ReadOnlySpan<ArraySegment<double>> here, ReadOnlySpan<ArraySegment<double>> there, SidePressures? pressures, Panel y)
    {
        using var scratch = Arena.Scratch();
        var outflow = Outflow(scratch, here, there, pressures, y.Width, out var jump);
        var lifted = Panel.Zero(scratch, jump.Rows, y.Width);
        ownFlux.Apply(lifted, 1, jump);
        Vectors.AddMultiple(outflow.Values, -1, lifted.Values);
        y.AddOn(trace, outflow);
        y.AddOn(ring, lifted);
    }

    /// <summary>On a side: ∫Φ, the flow out through the face, and ∫pΦ.</summary>
    public (double Flow, double Work) Outflow(Field field, SidePressures pressures)
    {
        using var scratch = Arena.Scratch();
        var outflow = Outflow(scratch, [field.On(own.Place)], [default], pressures, 1, out var jump).Values;
        return (Vectors.Sum(outflow), -Vectors.Dot(outflow, MinusPressure(scratch, pressures, jump.Rows, 1).Values));
    }

    private Panel Outflow(Arena.Scope scratch, scoped ReadOnlySpan<ArraySegment<double>> here,
        scoped ReadOnlySpan<ArraySegment<double>> there, SidePressures? pressures, int width, out Panel jump)
    {
        var rows = penalty.Shape.Count;
        jump = MinusPressure(scratch, pressures, rows, width);
        Panel rise = Panel.Zero(scratch, rows, width), otherRise = Panel.Zero(scratch, rows, width);
        for (var lane = 0; lane < here.Length; lane++)
        {
            jump.AddFrom(lane, 1, here[lane], trace);
            jump.AddFrom(lane, -1, there[lane], otherTrace);
            rise.SetDifference(lane, here[lane], trace, ring);
            otherRise.SetDifference(lane, there[lane], otherTrace, otherRing);
        }
        var outflow = Panel.Zero(scratch, rows, width);
        penalty.Apply(outflow, 1, jump);
        ownFlux.Apply(outflow, -1, rise);
        otherFlux?.Apply(outflow, 1, otherRise);
        return outflow;
    }

    private Panel MinusPressure(Arena.Scope scratch, SidePressures? pressures, int rows, int width)
    {
        var values = Panel.Zero(scratch, rows, width);
        if (Other is null && pressures is not null)
        {
            values.Values.Fill(-pressures.On(Side));
            values.AddFrom(0, 1, pressures.Datum.On(own.Place), trace);
        }
        return values;
    }

    private Term[] MatrixTerms()
    {
        var (axis, outward) = (Side.Normal(), Side.IsUpper() ? 1 : -1);
        var onTrace = Side.IsUpper() ? own.Nodes.Low.With(axis, own.Nodes.High[axis] - 1) : own.Nodes.Low;
        var (onRing, beyond) = (onTrace.Moved(axis, -outward), onTrace.Moved(axis, outward));
        Term[] within = [new(penalty, 1, onTrace, onTrace), new(ownFlux, -2, onTrace, onTrace), new(ownFlux, 1, onRing, onTrace)];
        Term[] across = [new(ownFlux, 1, onTrace, beyond), new(ownFlux, -1, onRing, beyond), new(penalty, -1, onTrace, beyond)];
        // Both blocks share the penalty between their traces, and the lower one lists it.
        return Other is null ? within : [.. within, .. across.AsSpan(0, Side.IsUpper() ? 3 : 2)];
    }

    private (int, int)[] LinkedParts()
    {
        if (own.Parts.AreOpen && Other?.Parts.AreOpen != false)
            return [(0, Other is null ? -1 : 0)];
        return [.. Enumerable.Range(0, penalty.Shape.Count).Where(node => penalty.Diagonal[node] > 0)
            .Select(node => (own.Parts[trace[node]], Other?.Parts[otherTrace[node]] ?? -1)).Distinct()];
    }
}

/// <summary>The pressure on each side, to be taken relative to a datum.</summary>
internal sealed record SidePressures(Func<Side, double> On, Field Datum);
