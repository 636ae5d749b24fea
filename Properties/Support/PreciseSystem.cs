using CemFunctional.Numerics;

namespace CemFunctional.Properties;

/// <summary>
/// The fine system as a sum of products of differences, solved in 32 digits. It gives true errors where κ spans 16 decades.
/// </summary>
/// <remarks>
/// It takes the numbering of the nodes and the source's load from the solver, and builds the form itself. The pressures of the
/// six sides follow the nodes' values.
/// </remarks>
internal sealed class PreciseSystem
{
    // Only a hub has more terms. It is eliminated last, or it would fill the factor.
    private const int MostTerms = 20;

    private readonly SnapshotSpace space;
    private readonly Grid grid;
    private readonly int count;
    private readonly List<FormTerm> terms = [];
    private readonly Dictionary<(GridIndex Block, int Axis), double> largestKappas = [];
    private readonly int[] unknowns;
    private readonly Lazy<(DoubleDouble[] Values, double Energy)> exact;

    public PreciseSystem(SnapshotSpace space)
    {
        this.space = space;
        grid = space.Problem.Grid;
        count = Layout.Nodes.Count;
        foreach (var cell in Enumerable.Range(0, grid.CellCount).Select(grid.Cell).Where(IsActive))
        {
            for (var axis = 0; axis < grid.Dimension; axis++)
                AddTerms(cell, axis);
        }
        foreach (var (from, to, weight) in Medium.Links)
            AddSquare(weight, Layout.NodeAt(from), Layout.NodeAt(to));
        unknowns = Unknowns();
        exact = new(Solve);
    }

    /// <summary>The solution at the nodes, rounded. It is zero at one node of each sealed region.</summary>
    public double[] Pressure => Array.ConvertAll(exact.Value.Values[..count], value => value.High);

    /// <summary>E of the solution.</summary>
    public double Energy => exact.Value.Energy;

    private NodeLayout Layout => space.Form.Fine.Layout;

    private Medium Medium => space.Problem.Medium;

    private bool IsTwoPoint => space.Scheme == Scheme.TwoPoint;

    /// <summary>√a(v,v) for a vector at the nodes.</summary>
    public double Norm(double[] v) => Norm([.. v, 0, 0, 0, 0, 0, 0], scale: 1);

    /// <summary>The relative energy error of a pressure at the nodes.</summary>
    public double Error(double[] pressure) => Error(node => pressure[node]);

    public double Error(Solution solution) =>
        Error(node => (DoubleDouble)solution.Values[node] + space.Datum.On(solution.Fine.Regions[node]));

    /// <summary>Whether A − c·L is positive but for the constants of sealed regions.</summary>
    public bool Exceeds(double c, Network network, double[] ground)
    {
        List<FormTerm> difference =
            [.. terms, .. ground.Select((weight, node) => new FormTerm(-c * weight, node, count, node, count))];
        network.ForEachEdge((node, other, weight) => difference.Add(new(-c * weight, node, other, node, other)));
        return new PreciseFactor(difference, unknowns, count + 6).IsPositive;
    }

    private double Error(Func<int, DoubleDouble> pressure) =>
        Norm([.. exact.Value.Values.Select((value, node) => node < count ? pressure(node) - value : 0)], 1 / Energy);

    private double Norm(DoubleDouble[] v, double scale)
    {
        var sum = 0.0;
        foreach (var (weight, a, b, c, d) in terms)
            sum += weight * (v[a] - v[b]).High * (v[c] - v[d]).High;
        return scale * Math.Sqrt(sum);
    }

    private (DoubleDouble[], double) Solve()
    {
        var given = new double[count + 6];
        foreach (var side in space.Problem.PressureSides)
            given[count + (int)side] = space.Problem.Boundary.Pressure(side).Value;
        var load = new DoubleDouble[given.Length];
        foreach (var (node, value) in space.SourceValues.Index())
            load[node] = value;
        void Subtract(DoubleDouble flow, int from, int to) => (load[from], load[to]) = (load[from] - flow, load[to] + flow);
        foreach (var (weight, a, b, c, d) in terms.Where(term => term.B >= count))
        {
            Subtract((DoubleDouble)(weight / 2) * (given[c] - given[d]), a, b);
            Subtract((DoubleDouble)(weight / 2) * (given[a] - given[b]), c, d);
        }
        var factor = new PreciseFactor(terms, unknowns, given.Length);
        DoubleDouble[] values = [.. factor.Solve(load).Select((value, n) => value + given[n])];
        return (values, Norm(values, scale: 1));
    }

    // All nodes but the heaviest of each sealed region, which takes up the round-off in its source's balance.
    private int[] Unknowns()
    {
        var sets = new DisjointSets(count + 1);
        var (diagonal, degrees) = (new double[count + 6], new int[count + 6]);
        foreach (var (weight, a, b, _, _) in terms.Where(term => term.A == term.C && term.B == term.D))
        {
            sets.Join(a, Math.Min(b, count));
            (diagonal[a], diagonal[b]) = (diagonal[a] + weight, diagonal[b] + weight);
            (degrees[a], degrees[b]) = (degrees[a] + 1, degrees[b] + 1);
        }
        var regions = sets.Number(_ => true).Labels;
        var nodes = Enumerable.Range(0, count);
        var held = nodes.Where(node => regions[node] != regions[count]).GroupBy(node => regions[node])
            .Select(region => region.MaxBy(node => diagonal[node]));
        return [.. nodes.Except(held).OrderBy(node => IsTwoPoint && degrees[node] > MostTerms)];
    }

    private void AddTerms(GridIndex cell, int axis)
    {
        if (!IsTwoPoint)
            AddIntegral(Conductance(cell, axis), Drops(cell, axis, upper: 1), Drops(cell, axis, upper: 1));
        for (var upper = 0; upper < 2; upper++)
        {
            var beyond = cell.Moved(axis, 2 * upper - 1);
            var isSide = !grid.Shape.Holds(beyond);
            if (isSide ? space.Problem.Boundary.Pressure((Side)(2 * axis + upper)) is null : upper == 0 || !IsActive(beyond))
                continue;
            if (IsTwoPoint)
                AddTie(cell, isSide ? null : beyond, axis, upper);
            else if (isSide || space.Coarse.BlockOf(beyond) != space.Coarse.BlockOf(cell))
                AddFace(isSide ? [cell] : [cell, beyond], axis, upper);
        }
    }

    private void AddTie(GridIndex cell, GridIndex? beyond, int axis, int upper)
    {
        if (beyond is not { } next)
        {
            AddSquare(2 * Conductance(cell, axis), Layout.NodeAt(cell), count + 2 * axis + upper);
            return;
        }
        var tie = Medium.HasTies
            ? Medium.Transmissibilities.ToNext(axis)[grid.Number(cell)]
            : 2 / (1 / Conductance(cell, axis) + 1 / Conductance(next, axis));
        AddSquare(tie, Layout.NodeAt(cell), Layout.NodeAt(next));
    }

    // ∫σ[v]² − 2∫{κ∇v·n}[v] on a face with one cell or two, at the default penalty.
    private void AddFace(GridIndex[] cells, int axis, int upper)
    {
        var drops = cells.Select((cell, n) => Drops(cell, axis, upper - n)).ToArray();
        (int, int)[] jumps =
            [.. drops[0].Select((own, n) => (own.Face, cells.Length == 1 ? count + 2 * axis + upper : drops[1][n].Face))];
        var kappa = cells.Average(cell => LargestKappa(space.Coarse.BlockOf(cell), axis));
        var sigma = 4 * kappa / (Math.Sqrt(grid.Dimension) * cells.Min(cell => Width(cell, axis)));
        AddIntegral(sigma * grid.Volume(cells[0]) / Width(cells[0], axis), jumps, jumps);
        foreach (var (n, cell) in cells.Index())
            AddIntegral((n == 0 ? -2 : 2) * Conductance(cell, axis) / cells.Length, jumps, drops[n]);
    }

    // The weight times the mean over a face of the product of two multilinear functions, each a difference at every corner.
    private void AddIntegral(double weight, (int, int)[] first, (int, int)[] second)
    {
        var unit = weight / Math.Pow(6, grid.Dimension - 1);
        for (var i = 0; i < first.Length; i++)
        {
            for (var j = 0; j < second.Length; j++)
            {
                var ((a, b), (c, d)) = (first[i], second[j]);
                terms.Add(new(unit * (first.Length >> int.PopCount(i ^ j)), a, b, c, d));
            }
        }
    }

    private void AddSquare(double weight, int node, int other) => terms.Add(new(weight, node, other, node, other));

    // A cell's edges along an axis, each from its node on one face to that on the opposite face.
    private (int Face, int Opposite)[] Drops(GridIndex cell, int axis, int upper)
    {
        var (first, second) = (axis == 0 ? 1 : 0, axis == 2 ? 1 : 2);
        var drops = new (int, int)[1 << (grid.Dimension - 1)];
        for (var corner = 0; corner < drops.Length; corner++)
        {
            var place = Layout.FirstPlace(cell).Moved(first, corner & 1).Moved(second, corner >> 1);
            drops[corner] = (Layout.NodeAt(place.Moved(axis, upper)), Layout.NodeAt(place.Moved(axis, 1 - upper)));
        }
        return drops;
    }

    private double LargestKappa(GridIndex block, int axis) => largestKappas.TryGetValue((block, axis), out var known)
        ? known
        : largestKappas[(block, axis)] = space.Coarse.Cells(block).ToArray().Max(cell => Kappa(cell, axis));

    private double Conductance(GridIndex cell, int axis) =>
        Kappa(cell, axis) * grid.Volume(cell) / Math.Pow(Width(cell, axis), 2);

    private double Kappa(GridIndex cell, int axis) => Medium.Permeability((Axis)axis)[grid.Number(cell)];

    private double Width(GridIndex cell, int axis) => grid.Widths((Axis)axis)[cell[axis]];

    private bool IsActive(GridIndex cell) => Medium.IsActive(grid.Number(cell));
}
