namespace CemFunctional;

/// <summary>A pressure that takes no solve: the Dirichlet values at their own nodes, and an even slope between them.</summary>
internal static class FirstGuess
{
    /// <summary>At the nodes, relative to the offset.</summary>
    public static double[] Of(SnapshotSpace snapshots)
    {
        var (fine, offset) = (snapshots.Form.Fine, snapshots.Offset);
        var guess = Vectors.Zeros(fine.Nodes.Count);
        AddSteepestDrop(guess, fine, offset);
        for (var axis = 0; axis < fine.Medium.Grid.Dimension; axis++)
        {
            if (snapshots.Problem.Boundary.Jumps[axis] is not 0 and var jump)
                AddSlope(guess, fine, axis, jump / fine.Medium.Grid.Shape[axis], _ => 0);
        }

        // A node on several sides takes the mean of their pressures that has the least penalty.
        var totals = new Dictionary<int, double>();
        foreach (var side in Array.FindAll(offset.Terms.Others, term => term.IsDirichlet))
        {
            for (var n = 0; n < side.Ground.Length; n++)
            {
                var (node, weight) = side.Ground[n];
                var total = totals[node] = totals.GetValueOrDefault(node) + weight;
                guess[node] += weight / total * (side.Pressure(n) - guess[node]);
            }
        }

        return fine.Nodes.Impose(guess, totals.Keys);
    }

    // Spreads a drop evenly over the cells of the regions that it crosses. Within one cell it would have far more energy.
    private static void AddSteepestDrop(double[] guess, FineSystem fine, PressureOffset offset)
    {
        static BudgetRow End(int axis, bool upper) => (BudgetRow)Sides.Of(axis, upper);
        bool HasEnds(int axis) => fine.Terms.IsDirichlet((Side)End(axis, false)) && fine.Terms.IsDirichlet((Side)End(axis, true));
        double Rise(int axis) => HasEnds(axis) ? offset.PressureOn(End(axis, true)) - offset.PressureOn(End(axis, false)) : 0;
        var steepest = 0;
        for (var axis = 1; axis < 3; axis++)
            steepest = Math.Abs(Rise(axis)) > Math.Abs(Rise(steepest)) ? axis : steepest;
        if (Rise(steepest) == 0)
            return;
        var (lower, upper, regions) = (End(steepest, false), End(steepest, true), fine.Regions);
        var steps = fine.Medium.Grid.Subdomains.Shape[steepest] + fine.Layout.Coarse.Element.Planes - 2;
        AddSlope(guess, fine, steepest, Rise(steepest) / Math.Max(1, steps), region =>
            regions.Touches(region, lower) && regions.Touches(region, upper)
                ? offset.PressureOn(lower) - offset.On(region)
                : double.NaN);
    }

    // Adds a start and then a rise for each cell along an axis, on the regions whose start is a number.
    private static void AddSlope(double[] guess, FineSystem fine, int axis, double rise, Func<int, double> start)
    {
        var (nodes, regions) = (fine.Nodes, fine.Regions);
        double[] starts = [.. Enumerable.Range(0, regions.Count).Select(start)];
        var cellsBelow = new double[nodes.Lattice[axis]];
        Array.Fill(cellsBelow, fine.Medium.Grid.Origin[axis]);
        for (var plane = 1; plane < cellsBelow.Length; plane++)
            cellsBelow[plane] = cellsBelow[plane - 1] + (fine.Layout.CellAbove(axis, plane - 1) < 0 ? 0 : 1);
        var stride = nodes.Lattice.Stride(axis);
        nodes.For(run =>
        {
            for (int node = run.Start.Value, place = nodes.PlaceOf(node); node < run.End.Value; node++, place++)
            {
                place = nodes.NextPlace(place);
                if (!double.IsNaN(starts[regions[node]]))
                    guess[node] += starts[regions[node]] + rise * cellsBelow[place / stride % cellsBelow.Length];
            }
        });
    }
}
