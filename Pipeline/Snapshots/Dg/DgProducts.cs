namespace CemFunctional;

/// <summary>
/// a(v,w) by cell, for the component of κ along one axis. A cell has its volume term and its own flux terms, which are linear in
/// its κ. A block's part of each penalty goes to its cells of the largest κ.
/// </summary>
internal sealed class DgProducts(SnapshotSpace snapshots, Argument v, Argument w, int axis)
{
    private readonly FineSystem fine = snapshots.Form.Fine;
    private readonly DgDiffusion diffusion = (DgDiffusion)snapshots.Terms.Diffusion;
    private readonly Grid grid = snapshots.Problem.Grid;
    private readonly ImmutableArray<double> permeability = snapshots.Problem.Rock.Permeability((Axis)axis);

    // The steps to the corners of a cell's lower face.
    private readonly GridIndex[] corners = snapshots.Coarse.CellUnknowns.Between(axis, 0, 1).ToArray();

    private readonly ILookup<(int Node, Side Side), double> pressures = snapshots.Terms.Others.Where(term => term.IsDirichlet)
        .SelectMany(term => term.Ground.Select((edge, n) => (Key: (edge.Node, (Side)term.Row), Pressure: term.Pressure(n))))
        .ToLookup(each => each.Key, each => each.Pressure);

    public double[] ByCell()
    {
        var products = new double[grid.CellCount];
        snapshots.Form.Workers.For(snapshots.Coarse.Blocks.Length, n => AddBlock(products, snapshots.Coarse.Blocks[n]));
        return products;
    }

    private void AddBlock(double[] products, GridIndex block)
    {
        var cells = snapshots.Coarse.Cells(block);
        foreach (var cell in cells)
            products[grid.Number(cell)] = Conductance(cell) * Mean(Rise(v, cell), Rise(w, cell));

        var penalties =
            AddFace(products, block, Sides.Of(axis, upper: false)) + AddFace(products, block, Sides.Of(axis, upper: true));
        var largest = diffusion.Largest(block, axis);
        var stiffest = Array.FindAll(cells.ToArray(), cell => largest > 0 && permeability[grid.Number(cell)] == largest);
        foreach (var cell in stiffest)
            products[grid.Number(cell)] += penalties / stiffest.Length;
    }

    // Adds the flux terms of the block's own cells, and returns the block's part of the penalty term.
    private double AddFace(double[] products, GridIndex block, Side side)
    {
        var coarse = snapshots.Coarse;
        var (own, next) = (coarse.Cells(block), block.Moved(axis, side.Outward()));
        GridIndex? beyond = coarse.Shape.Holds(next) ? next : null;
        if (beyond is null && !fine.Terms.IsDirichlet(side))
            return 0;

        var jumps = 0.0;
        foreach (var cell in side.LayerOf(own))
        {
            if (!IsActive(cell) || (beyond is not null && !IsActive(cell.Moved(axis, side.Outward()))))
                continue;
            var (first, second) = (Jump(v, cell, side), Jump(w, cell, side));
            var fluxes = side.Outward() * Conductance(cell) * (Mean(Rise(v, cell), second) + Mean(Rise(w, cell), first));
            products[grid.Number(cell)] -= beyond is null ? fluxes : fluxes / 2;
            jumps += grid.Area(cell, axis) * Mean(first, second);
        }

        var here = diffusion.Largest(block, axis);
        var there = beyond is { } other ? diffusion.Largest(other, axis) : 0;
        return here == 0 ? 0 : here / (here + there) * diffusion.Sigma(block, beyond, side) * jumps;
    }

    private bool IsActive(GridIndex cell) => fine.Medium.IsActive(grid.Number(cell));

    private double Conductance(GridIndex cell) =>
        permeability[grid.Number(cell)] * grid.Area(cell, axis) / grid.Widths((Axis)axis)[cell[axis]];

    private double[] Trace(Argument f, GridIndex cell, bool upper)
    {
        var values = f.Values.OnCell(cell);
        return Array.ConvertAll(corners, step => values[snapshots.Coarse.CellUnknowns.Number(step.With(axis, upper ? 1 : 0))]);
    }

    private double[] Rise(Argument f, GridIndex cell) => Difference(Trace(f, cell, upper: true), Trace(f, cell, upper: false));

    // The cell's own trace, less that of the cell beyond or the side's pressure.
    private double[] Jump(Argument f, GridIndex cell, Side side)
    {
        var next = cell.Moved(axis, side.Outward());
        var onSide = fine.Layout.FirstPlace(cell).Moved(axis, side.IsUpper() ? 1 : 0);
        double Given(GridIndex step) =>
            f.HasData ? pressures[(fine.Layout.NodeAt(onSide.Plus(step)), side)].FirstOrDefault() : 0;
        var beyond = grid.Shape.Holds(next) ? Trace(f, next, !side.IsUpper()) : Array.ConvertAll(corners, Given);
        return Difference(Trace(f, cell, side.IsUpper()), beyond);
    }

    private static double[] Difference(double[] own, double[] other)
    {
        Vectors.AddMultiple(own, -1, other);
        return own;
    }

    // The mean of a product over a face. Along each of its axes, equal corners weigh 1/3 and different ones 1/6.
    private static double Mean(double[] first, double[] second)
    {
        var sum = 0.0;
        for (var i = 0; i < first.Length; i++)
        {
            for (var j = 0; j < second.Length; j++)
                sum += first[i] * second[j] / (1 << int.PopCount(i ^ j));
        }

        return sum / (first.Length == 2 ? 3 : 9);
    }
}
