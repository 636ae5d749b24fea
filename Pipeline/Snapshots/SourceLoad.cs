using System.Runtime.CompilerServices;

namespace CemFunctional;

/// <summary>
/// The load (f, w) at the nodes, with f sampled at 2^d Gauss points a cell. It is empty where there is no source.
/// </summary>
internal sealed class SourceLoad
{
    private readonly FineSystem fine;
    private readonly Source source;
    private readonly double[] load;

    // The steps in the lattice from a cell's first unknown to each; the Gauss points; and each unknown's weight at each of those.
    private readonly int[] steps;
    private readonly Point[] points;
    private readonly double[][] shapes;

    private SourceLoad(FineSystem fine, Source source)
    {
        this.fine = fine;
        this.source = source;
        var coarse = fine.Layout.Coarse;
        var unknowns = coarse.CellUnknowns.ToArray();
        load = Vectors.Zeros(fine.Nodes.Count);
        steps = Array.ConvertAll(unknowns, coarse.Lattice.Number);
        var gauss = SideSamples.Gauss;
        points =
            Array.ConvertAll(coarse.Corners.ToArray(), corner => new Point(gauss[corner.X], gauss[corner.Y], gauss[corner.Z]));
        shapes = Array.ConvertAll(points, point =>
            Array.ConvertAll(unknowns, step => coarse.ShapeFunction(step, point) / points.Length));
    }

    private Grid Grid => fine.Medium.Grid;

    /// <exception cref="CemException">The source is not finite in an active cell.</exception>
    public static double[] Of(FineSystem fine, Source source)
    {
        var hasDensity = source is not { Level: 0, CellArrays: [], Functions: [] };
        if (!hasDensity && source.Wells.IsEmpty)
            return [];
        var sum = new SourceLoad(fine, source);
        if (hasDensity)
            fine.Layout.ForLines(sum.AddDensities);
        foreach (var (place, rate) in source.Wells)
        {
            var cell = place.Minus(sum.Grid.Origin);
            if (sum.Grid.Shape.Holds(cell) && fine.Medium.IsActive(sum.Grid.Number(cell)))
                sum.AddEvenly(fine.Nodes.Lattice.Number(fine.Layout.FirstPlace(cell)), rate);
        }

        return fine.Nodes.AddCopies(sum.load);
    }

    /// <summary>The rate of the source in each cell that is held, by its number. No node takes it.</summary>
    public static Dictionary<int, double> InHeldCells(FineSystem fine, Problem problem)
    {
        var rates = problem.HeldPressures();
        if (rates.Count == 0)
            return rates;
        var (sum, grid) = (new SourceLoad(fine, problem.Source), problem.Grid);
        double Sampled(GridIndex cell) =>
            problem.Source.Functions.Sum(density => sum.points.Average(point => sum.Finite(density(grid.At(cell, point)), cell)));
        foreach (var cell in rates.Keys.ToArray())
            rates[cell] = (sum.Mean(cell) + Sampled(grid.Cell(cell))) * grid.Volume(grid.Cell(cell));
        foreach (var (cell, rate) in problem.Source.Wells.Where(well => rates.ContainsKey(grid.Number(well.Cell))))
            rates[grid.Number(cell)] += rate;
        return rates;
    }

    private double AddDensities(Box lines)
    {
        var widths = Grid.Widths(Axis.X);
        var lattice = fine.Nodes.Lattice;
        var rates = new double[lattice.X];
        var planes = fine.Layout.FirstPlanes(axis: 0);
        foreach (var line in lines)
        {
            var firstCell = Grid.Shape.Number(line);
            var firstPlace = lattice.Number(fine.Layout.FirstPlace(line));
            var area = Grid.Widths(Axis.Y)[line.Y] * Grid.Widths(Axis.Z)[line.Z];
            var isActive = fine.Medium.ActiveIn(line);
            for (var x = 0; x < widths.Length; x++)
            {
                rates[planes[x]] = isActive[x] ? Mean(firstCell + x) * widths[x] * (area / steps.Length) : 0;
                if (isActive[x] && !source.Functions.IsEmpty)
                    AddFunctions(line with { X = x }, firstPlace + planes[x], widths[x] * area);
            }
            foreach (var step in steps)
                fine.Nodes.Add(load, firstPlace + step, rates.AsSpan(0, planes[^1] + 1));
        }
        return 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Mean(int cell)
    {
        var mean = source.Level;
        foreach (var array in source.CellArrays)
            mean += double.IsFinite(array[cell]) ? array[cell] : Finite(array[cell], Grid.Cell(cell));
        return mean;
    }

    private void AddFunctions(GridIndex cell, int place, double volume)
    {
        foreach (var density in source.Functions)
        {
            for (var point = 0; point < points.Length; point++)
            {
                var rate = Finite(density(Grid.At(cell, points[point])), cell) * volume;
                for (var unknown = 0; unknown < steps.Length; unknown++)
                    load[fine.Nodes[place + steps[unknown]]] += rate * shapes[point][unknown];
            }
        }
    }

    // A cell's shape functions all have the same mean.
    private void AddEvenly(int place, double rate)
    {
        var share = rate / steps.Length;
        foreach (var step in steps)
            load[fine.Nodes[place + step]] += share;
    }

    private double Finite(double density, GridIndex cell) => double.IsFinite(density) ? density : throw new CemException(
        "source", Invariant($"The source is {density} in {Grid.Name(cell)}. Make it finite in every active cell."));
}
