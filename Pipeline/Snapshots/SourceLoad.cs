using System.Runtime.CompilerServices;

namespace CemFunctional;

/// <summary>
/// The load (f, w) at the nodes, with f sampled at 2^d Gauss points a cell. It is empty where there is no source.
/// </summary>
internal sealed class SourceLoad
{
    private readonly NodeLayout layout;
    private readonly Geometry geometry;
    private readonly Source source;

    // The steps in the lattice from a cell's first unknown to each; the Gauss points; and each unknown's weight at each of those.
    private readonly int[] steps;
    private readonly Point[] points;
    private readonly double[][] shapes;

    private SourceLoad(NodeLayout layout, Geometry geometry, Source source)
    {
        this.layout = layout;
        this.geometry = geometry;
        this.source = source;
        var coarse = layout.Coarse;
        var unknowns = coarse.CellUnknowns.ToArray();
        steps = Array.ConvertAll(unknowns, coarse.Lattice.Number);
        var gauss = SideSamples.Gauss;
        points =
            Array.ConvertAll(coarse.Corners.ToArray(), corner => new Point(gauss[corner.X], gauss[corner.Y], gauss[corner.Z]));
        shapes = Array.ConvertAll(points, point =>
            Array.ConvertAll(unknowns, step => coarse.ShapeFunction(step, point) / points.Length));
    }

    private Grid Grid => layout.Coarse.Grid;

    /// <exception cref="CemException">The source is not finite in a free cell.</exception>
    public static double[] Of(NodeLayout layout, Geometry geometry, Source source)
    {
        var hasDensity = source is not { Level: 0, CellArrays: [], Functions: [] };
        if (!hasDensity && source.Wells.IsEmpty)
            return [];
        var (sum, load) = (new SourceLoad(layout, geometry, source), Vectors.Zeros(layout.Nodes.Count));
        if (hasDensity)
            layout.ForLines(lines => sum.AddDensities(load, lines));
        foreach (var (place, rate) in source.Wells)
        {
            // A cell's shape functions all have the same mean.
            var cell = place.Minus(sum.Grid.Origin);
            foreach (var step in sum.Grid.Shape.Holds(cell) && layout.IsFree(cell) ? sum.steps : [])
                load[layout.Nodes[sum.FirstPlace(cell) + step]] += rate / sum.steps.Length;
        }

        return layout.Nodes.AddCopies(load);
    }

    /// <summary>The rate of the source in any of this rank's cells, for those that no node stands for.</summary>
    public static Func<GridIndex, double> InCells(NodeLayout layout, Geometry geometry, Source source)
    {
        var (sum, grid) = (new SourceLoad(layout, geometry, source), layout.Coarse.Grid);
        var wells = source.Wells.ToLookup(well => well.Cell.Minus(grid.Origin), well => well.Rate);
        double Sampled(GridIndex cell) =>
            source.Functions.Sum(density => sum.points.Average(point => sum.Finite(density(grid.At(cell, point)), cell)));
        return cell => (sum.Mean(grid.Number(cell)) + Sampled(cell)) * geometry.Volume(cell) + wells[cell].Sum();
    }

    private int FirstPlace(GridIndex cell) => layout.Nodes.Lattice.Number(layout.FirstPlace(cell));

    private double AddDensities(double[] load, Box lines)
    {
        var (rates, volumes) = (new double[layout.Nodes.Lattice.X], new double[Grid.Shape.X]);
        var planes = layout.FirstPlanes(axis: 0);
        foreach (var line in lines)
        {
            var (firstCell, firstPlace) = (Grid.Shape.Number(line), FirstPlace(line));
            var isFree = layout.FreeIn(line);
            geometry.WriteVolumes(line, volumes);
            for (var x = 0; x < volumes.Length; x++)
            {
                rates[planes[x]] = isFree[x] ? Mean(firstCell + x) * volumes[x] / steps.Length : 0;
                if (isFree[x] && !source.Functions.IsEmpty)
                    AddFunctions(load, line with { X = x }, firstPlace + planes[x], volumes[x]);
            }

            foreach (var step in steps)
                layout.Nodes.Add(load, firstPlace + step, rates.AsSpan(0, planes[^1] + 1));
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

    private void AddFunctions(double[] load, GridIndex cell, int place, double volume)
    {
        foreach (var density in source.Functions)
        {
            for (var point = 0; point < points.Length; point++)
            {
                var rate = Finite(density(Grid.At(cell, points[point])), cell) * volume;
                for (var unknown = 0; unknown < steps.Length; unknown++)
                    load[layout.Nodes[place + steps[unknown]]] += rate * shapes[point][unknown];
            }
        }
    }

    private double Finite(double density, GridIndex cell) => double.IsFinite(density) ? density : throw new CemException(
        "source", Invariant($"The source is {density} in {Grid.Name(cell)}. Make it finite in every active cell."));
}
