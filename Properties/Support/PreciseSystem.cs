using CemFunctional.Numerics;

namespace CemFunctional.Properties;

/// <summary>
/// The fine system as a sum of products of differences, solved in 32 digits. It gives true errors where κ spans 16 decades.
/// </summary>
/// <remarks>
/// It takes the numbering of the nodes and the source's load from the solver, and builds the form itself. The given pressures
/// follow the nodes' values, and the first of them is 0.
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
    private readonly List<double> pressures = [0];
    private readonly Dictionary<GridIndex, double> held;
    private readonly int[] unknowns;
    private readonly Lazy<(DoubleDouble[] Values, double Energy)> exact;

    public PreciseSystem(SnapshotSpace space)
    {
        this.space = space;
        grid = space.Problem.Grid;
        count = Layout.Nodes.Count;
        held = space.Problem.HeldPressures();
        foreach (var cell in Enumerable.Range(0, grid.CellCount).Select(grid.Cell).Where(IsActive))
        {
            for (var axis = 0; axis < grid.Dimension; axis++)
                AddTerms(cell, axis);
            (int, int)[] corners = [.. space.Coarse.CellUnknowns.ToArray()
                .Select(step => (Layout.NodeAt(Layout.FirstPlace(cell).Plus(step)), count))];
            if (space.Problem.Reaction.ElementAtOrDefault(grid.Number(cell)) is > 0 and var reaction)
                AddIntegral(reaction * grid.Volume(cell), corners, corners);
        }
        int End(GridIndex cell) => IsActive(cell) ? Layout.NodeAt(cell) : Given(held.GetValueOrDefault(cell));
        foreach (var (from, to, weight) in Medium.Links.Where(link => IsActive(link.From) || IsActive(link.To)))
            AddSquare(weight, End(IsActive(from) ? from : to), End(IsActive(from) ? to : from));
        foreach (var (cell, pressure, conductance) in space.Problem.FixedCells.Where(each => IsActive(each.Cell)))
            AddSquare(conductance, Layout.NodeAt(cell), Given(pressure));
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
    public double Norm(double[] v) => Norm([.. v, .. new double[pressures.Count]], scale: 1);

    /// <summary>The relative energy error of a pressure at the nodes.</summary>
    public double Error(double[] pressure) => Error(node => pressure[node]);

    public double Error(Solution solution) =>
        Error(node => (DoubleDouble)solution.Values[node] + space.Offset.On(solution.Fine.Regions[node]));

    /// <summary>Whether A − c·L is positive but for the constants of sealed regions.</summary>
    public bool Exceeds(double c, Network network, double[] ground)
    {
        List<FormTerm> difference =
            [.. terms, .. ground.Select((weight, node) => new FormTerm(-c * weight, node, count, node, count))];
        network.ForEachEdge((node, other, weight) => difference.Add(new(-c * weight, node, other, node, other)));
        return new PreciseFactor(difference, unknowns, count + pressures.Count).IsPositive;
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
        double[] given = [.. new double[count], .. pressures];
        var load = new DoubleDouble[given.Length];
        foreach (var (node, value) in space.LoadValues.Index())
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
        var (diagonal, degrees) = (new double[count + pressures.Count], new int[count + pressures.Count]);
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
            var condition = isSide ? space.Problem.Boundary.Condition((Side)(2 * axis + upper)) : null;
            if (condition is { Kind: SideKind.Pressure or SideKind.Robin })
                AddSide(cell, axis, upper, condition);
            else if (!isSide && held.TryGetValue(beyond, out var pressure))
                AddSquare(Tie(upper == 1 ? cell : beyond, axis), Layout.NodeAt(cell), Given(pressure));
            else if (isSide || upper == 0 || !IsActive(beyond))
                continue;
            else if (IsTwoPoint)
                AddSquare(Tie(cell, axis), Layout.NodeAt(cell), Layout.NodeAt(beyond));
            else if (space.Coarse.BlockOf(beyond) != space.Coarse.BlockOf(cell))
                AddFace([cell, beyond], axis, upper, [.. Drops(beyond, axis, 0).Select(drop => drop.Face)]);
        }
    }

    private int Given(double pressure)
    {
        pressures.Add(pressure);
        return count + pressures.Count - 1;
    }

    private double Tie(GridIndex cell, int axis) => Medium.HasTies
        ? Medium.Transmissibilities.ToNext[axis][grid.Number(cell)]
        : 2 / (1 / Conductance(cell, axis) + 1 / Conductance(cell.Moved(axis, 1), axis));

    // In the dg scheme the pressure is taken at the corners, so it must be multilinear.
    private void AddSide(GridIndex cell, int axis, int upper, SideCondition condition)
    {
        var centre = grid.At(cell, new Point(0.5, 0.5, 0.5).With(axis, upper));
        var leak = condition.Kind == SideKind.Robin
            ? condition.Leakance.At(centre) * grid.Area(cell, axis)
            : double.PositiveInfinity;
        if (IsTwoPoint)
        {
            AddSquare(1 / (0.5 / Conductance(cell, axis) + 1 / leak), Layout.NodeAt(cell), Given(condition.Value.At(centre)));
            return;
        }

        var drops = Drops(cell, axis, upper);
        Point Corner(int n) =>
            grid.At(cell, default(Point).With(axis, upper).With(axis == 0 ? 1 : 0, n & 1).With(axis == 2 ? 1 : 2, n >> 1));
        int[] beyond = [.. drops.Select((_, n) => Given(condition.Value.At(Corner(n))))];
        (int, int)[] jumps = [.. drops.Select((own, n) => (own.Face, beyond[n]))];
        if (condition.Kind == SideKind.Robin)
            AddIntegral(leak, jumps, jumps);
        else
            AddFace([cell], axis, upper, beyond);
    }

    // ∫σ[v]² − 2∫{κ∇v·n}[v] on a face with one cell or two, at the default penalty.
    private void AddFace(GridIndex[] cells, int axis, int upper, int[] beyond)
    {
        var drops = cells.Select((cell, n) => Drops(cell, axis, upper - n)).ToArray();
        (int, int)[] jumps = [.. drops[0].Select((own, n) => (own.Face, beyond[n]))];
        var kappa = cells.Average(cell => LargestKappa(space.Coarse.BlockOf(cell), axis));
        var sigma = 4 * kappa / (Math.Sqrt(grid.Dimension) * cells.Min(cell => Width(cell, axis)));
        AddIntegral(sigma * grid.Volume(cells[0]) / Width(cells[0], axis), jumps, jumps);
        foreach (var (n, cell) in cells.Index())
            AddIntegral((n == 0 ? -2 : 2) * Conductance(cell, axis) / cells.Length, jumps, drops[n]);
    }

    // The weight times the mean over a face or a cell of the product of two multilinear functions, each a difference at every
    // corner.
    private void AddIntegral(double weight, (int, int)[] first, (int, int)[] second)
    {
        var unit = weight / Math.Pow(6, int.Log2(first.Length));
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

    private bool IsActive(GridIndex cell) => Medium.IsActive(grid.Number(cell)) && !held.ContainsKey(cell);
}
