using MathNet.Numerics.LinearAlgebra;

namespace CemFunctional.Properties;

/// <summary>The fine system as dense matrices, by plain quadrature. It shares no code with the solver's form.</summary>
internal sealed class DenseForm
{
    private static readonly double[] Gauss = [0.5 - 0.5 / Math.Sqrt(3), 0.5 + 0.5 / Math.Sqrt(3)];

    private readonly Problem problem;
    private readonly int dimension;
    private readonly bool isTwoPoint;
    private readonly int[][] cuts;
    private readonly Dictionary<(GridIndex Block, GridIndex Corner), int> numbers = [];
    private readonly List<(GridIndex Block, GridIndex Beyond, int Row, int Column, double Value)> faceTerms = [];

    public DenseForm(SnapshotSpace space)
    {
        (problem, dimension) = (space.Problem, space.Problem.Grid.Dimension);
        isTwoPoint = space.Scheme == Scheme.TwoPoint;
        var counts = GridIndex.From(axis => axis < dimension ? space.Coarse.Counts[axis] : 1);
        cuts = [.. Enumerable.Range(0, 3).Select(axis =>
            Enumerable.Range(0, counts[axis] + 1).Select(cut => cut * problem.Grid.Shape[axis] / counts[axis]).ToArray())];
        foreach (var block in Places(counts))
        {
            var (low, high) = (Corner(block), Corner(block.Shifted(1)));
            foreach (var offset in Places(high.Minus(low).Plus(isTwoPoint ? default : new(1, 1, dimension - 2))))
                numbers[(block, low.Plus(offset))] = numbers.Count;
        }
        Unknowns = [.. numbers.OrderBy(entry => entry.Value).Select(entry => entry.Key)];
        (Stiffness, Ground, Mass, WeightedMass) = (Zero(), Zero(), Zero(), Zero());
        (SourceLoad, SideLoad) = (Vector<double>.Build.Dense(numbers.Count), Vector<double>.Build.Dense(numbers.Count));
        foreach (var cell in Places(problem.Grid.Shape).Where(IsActive))
        {
            AddVolume(cell);
            for (var side = 0; side < 2 * dimension; side++)
            {
                if (isTwoPoint)
                    AddTie(cell, side / 2, side % 2);
                else
                    AddFace(cell, side / 2, side % 2);
            }
        }
        foreach (var (cell, pressure, conductance) in problem.FixedCells.Where(each => IsActive(each.Cell)))
            AddGround(numbers[(BlockOf(cell), cell)], conductance, pressure);
        A = Without((_, _) => false);
    }

    public (GridIndex Block, GridIndex Corner)[] Unknowns { get; }

    public Matrix<double> A { get; }

    public Matrix<double> Stiffness { get; }

    /// <summary>The reaction, the Robin sides and the fixed cells.</summary>
    public Matrix<double> Ground { get; }

    public Matrix<double> Mass { get; }

    public Matrix<double> WeightedMass { get; }

    public Vector<double> SourceLoad { get; }

    public Vector<double> SideLoad { get; }

    /// <summary>A without the faces between some pairs of blocks.</summary>
    public Matrix<double> Without(Func<GridIndex, GridIndex, bool> isCut)
    {
        var matrix = Stiffness + Ground;
        foreach (var term in faceTerms.Where(term => !isCut(term.Block, term.Beyond)))
            matrix[term.Row, term.Column] += term.Value;
        return matrix;
    }

    /// <summary>The unknowns of some blocks that an active cell touches.</summary>
    public int[] On(Func<GridIndex, bool> holds) =>
        [.. Enumerable.Range(0, Unknowns.Length).Where(n => holds(Unknowns[n].Block) && Mass[n, n] > 0)];

    public Vector<double> Hat(GridIndex node) => Vector<double>.Build.DenseOfEnumerable(Unknowns.Select(unknown =>
        Multilinear(node.Minus(unknown.Block), axis => Fraction(unknown.Block, axis, Position(unknown.Corner, axis)), -1)));

    private static IEnumerable<GridIndex> Places(GridIndex shape) => Enumerable.Range(0, shape.Count).Select(shape.Place);

    private IEnumerable<GridIndex> Corners => Places(new(2, 2, dimension - 1));

    private void AddVolume(GridIndex cell)
    {
        var (block, weight) = (BlockOf(cell), problem.Grid.Volume(cell) / (1 << dimension));
        double Centre(int axis) => Fraction(block, axis, Edge(axis, cell[axis]) + Width(cell, axis) / 2);
        var tilde = Corners.Sum(corner => Enumerable.Range(0, dimension).Sum(axis => Kappa(cell, axis)
            * Math.Pow(Multilinear(corner, Centre, axis) / Extent(block, axis), 2)));
        var density = problem.Source.Level + problem.Source.CellArrays.Sum(field => field[problem.Grid.Number(cell)])
            + problem.Source.Wells.Where(well => well.Cell == cell).Sum(well => well.Rate) / problem.Grid.Volume(cell);
        foreach (var point in Corners)
        {
            var shapes = Shapes(cell, axis => Gauss[point[axis]]);
            var place = problem.Grid.At(cell, new(Gauss[point.X], Gauss[point.Y], Gauss[point.Z]));
            foreach (var v in shapes)
            {
                SourceLoad[v.Number] += weight * v.Value * (density + problem.Source.Functions.Sum(function => function(place)));
                foreach (var w in shapes)
                {
                    for (var axis = 0; axis < dimension; axis++)
                        Stiffness[v.Number, w.Number] += weight * Kappa(cell, axis) * v.Gradient[axis] * w.Gradient[axis];
                    Ground[v.Number, w.Number] +=
                        weight * problem.Reaction.ElementAtOrDefault(problem.Grid.Number(cell)) * v.Value * w.Value;
                    Mass[v.Number, w.Number] += weight * v.Value * w.Value;
                    WeightedMass[v.Number, w.Number] += weight * tilde * v.Value * w.Value;
                }
            }
        }
    }

    private void AddFace(GridIndex cell, int axis, int upper)
    {
        var (outward, condition) = (2 * upper - 1, problem.Boundary.Condition((Side)(2 * axis + upper)));
        var beyond = cell.Moved(axis, outward);
        var isSide = !problem.Grid.Shape.Holds(beyond);
        if (isSide ? condition is null : upper == 0 || !IsActive(beyond) || BlockOf(beyond) == BlockOf(cell))
            return;
        GridIndex[] cells = isSide ? [cell] : [cell, beyond];
        var largest = cells.Average(own =>
            Places(problem.Grid.Shape).Where(other => BlockOf(other) == BlockOf(own)).Max(other => Kappa(other, axis)));
        var sigma = 4 * largest / (Math.Sqrt(dimension) * cells.Min(own => Width(own, axis)));
        var weight = problem.Grid.Volume(cell) / Width(cell, axis) / (1 << (dimension - 1));
        foreach (var point in Corners.Where(corner => corner[axis] == 0))
        {
            var traces = cells.SelectMany((own, n) => Shapes(own, along => along == axis ? upper - n : Gauss[point[along]])
                .Select(v =>
                    (v.Number, Jump: (1 - 2 * n) * v.Value, Flux: outward * Kappa(own, axis) * v.Gradient[axis] / cells.Length)))
                .ToArray();
            var given = isSide ? condition.Value.At(OnFace(cell, axis, upper, along => Gauss[point[along]])) : 0;
            if (isSide && condition.Kind != SideKind.Pressure)
            {
                var leakance = condition.Leakance.At(OnFace(cell, axis, upper, _ => 0.5));
                foreach (var v in traces)
                {
                    SideLoad[v.Number] += weight * (condition.Kind == SideKind.Robin ? leakance : 1) * given * v.Jump;
                    Array.ForEach(traces, w => Ground[v.Number, w.Number] += weight * leakance * v.Jump * w.Jump);
                }

                continue;
            }

            foreach (var v in traces)
            {
                SideLoad[v.Number] += weight * given * (sigma * v.Jump - v.Flux);
                faceTerms.AddRange(traces.Select(w => (BlockOf(cell), BlockOf(cells[^1]), v.Number, w.Number,
                    weight * (sigma * v.Jump * w.Jump - v.Flux * w.Jump - w.Flux * v.Jump))).Where(term => term.Item5 != 0));
            }
        }
    }

    private Point OnFace(GridIndex cell, int axis, int upper, Func<int, double> fraction)
    {
        double At(int along) => along == axis ? upper : fraction(along);
        return problem.Grid.At(cell, new(At(0), At(1), At(2)));
    }

    private void AddGround(int unknown, double conductance, double pressure)
    {
        Ground[unknown, unknown] += conductance;
        SideLoad[unknown] += conductance * pressure;
    }

    // One cell's row of a tie.
    private void AddTie(GridIndex cell, int axis, int upper)
    {
        double Resistance(GridIndex of) => Math.Pow(Width(of, axis), 2) / (2 * Kappa(of, axis) * problem.Grid.Volume(of));
        var (block, beyond) = (BlockOf(cell), cell.Moved(axis, 2 * upper - 1));
        var own = numbers[(block, cell)];
        if (!problem.Grid.Shape.Holds(beyond))
        {
            var (centre, area) = (OnFace(cell, axis, upper, _ => 0.5), problem.Grid.Volume(cell) / Width(cell, axis));
            var condition = problem.Boundary.Condition((Side)(2 * axis + upper));
            if (condition?.Kind == SideKind.Inflow)
                SideLoad[own] += area * condition.Value.At(centre);
            if (condition?.Kind == SideKind.Robin)
                AddGround(own, 1 / (Resistance(cell) + 1 / (area * condition.Leakance.At(centre))), condition.Value.At(centre));
            if (condition?.Kind != SideKind.Pressure)
                return;
            faceTerms.Add((block, block, own, own, 1 / Resistance(cell)));
            SideLoad[own] += condition.Value.At(centre) / Resistance(cell);
            return;
        }
        var multiplier = problem.Medium.Multipliers((Axis)axis)[problem.Grid.Number(upper == 1 ? cell : beyond)];
        var tie = multiplier / (Resistance(cell) + Resistance(beyond));
        if (problem.HeldPressures().TryGetValue(beyond, out var held))
        {
            AddGround(own, tie, held);
            return;
        }

        foreach (var (column, value) in new[] { (own, tie), (numbers[(BlockOf(beyond), beyond)], -tie) })
        {
            if (BlockOf(beyond) == block)
                Stiffness[own, column] += value;
            else
                faceTerms.Add((block, BlockOf(beyond), own, column, value));
        }
    }

    private (int Number, double Value, double[] Gradient)[] Shapes(GridIndex cell, Func<int, double> at) => isTwoPoint
        ? [(numbers[(BlockOf(cell), cell)], 1, new double[dimension])]
        : [.. Corners.Select(corner => (numbers[(BlockOf(cell), cell.Plus(corner))], Multilinear(corner, at, -1),
            Enumerable.Range(0, dimension).Select(axis => Multilinear(corner, at, axis) / Width(cell, axis)).ToArray()))];

    private double Position(GridIndex place, int axis) => Edge(axis, place[axis]) + (isTwoPoint ? Width(place, axis) / 2 : 0);

    // The function of one corner of the unit cube, or its derivative along an axis; zero for what is no corner.
    private double Multilinear(GridIndex corner, Func<int, double> at, int derivative) => Enumerable.Range(0, dimension)
        .Aggregate(1.0, (product, axis) => product * (corner[axis] is not (0 or 1) ? 0
            : axis == derivative ? 2 * corner[axis] - 1
            : corner[axis] == 1 ? at(axis) : 1 - at(axis)));

    private Matrix<double> Zero() => Matrix<double>.Build.Dense(numbers.Count, numbers.Count);

    private GridIndex Corner(GridIndex node) => GridIndex.From(axis => cuts[axis][node[axis]]);

    private GridIndex BlockOf(GridIndex cell) =>
        GridIndex.From(axis => Array.FindLastIndex(cuts[axis], cut => cut <= cell[axis]));

    private double Edge(int axis, int number) => problem.Grid.Edges((Axis)axis)[number];

    private double Extent(GridIndex block, int axis) => Edge(axis, cuts[axis][block[axis] + 1]) - Edge(axis, Corner(block)[axis]);

    private double Fraction(GridIndex block, int axis, double x) => (x - Edge(axis, Corner(block)[axis])) / Extent(block, axis);

    private double Width(GridIndex cell, int axis) => problem.Grid.Widths((Axis)axis)[cell[axis]];

    private double Kappa(GridIndex cell, int axis) => problem.Medium.Permeability((Axis)axis)[problem.Grid.Number(cell)];

    private bool IsActive(GridIndex cell) => Enumerable.Range(0, dimension).Any(axis => Kappa(cell, axis) > 0)
        && !problem.FixedCells.Any(each => each.IsHeld && each.Cell == cell);
}
