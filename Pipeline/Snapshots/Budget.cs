namespace CemFunctional;

/// <summary>A solution's outflow in each row of the water budget. They balance its sources, whatever its error.</summary>
internal sealed class Budget
{
    private readonly double[] outflows;

    /// <param name="solution">The solution.</param>
    /// <param name="plain">This rank's part of each outflow, as the terms give it for u.</param>
    public Budget(Solution solution, double[] plain)
    {
        var (snapshots, balancing) = (solution.Snapshots, solution.Balancing);
        double[] own = [.. plain];
        foreach (var term in snapshots.Terms.Others)
        {
            ref var outflow = ref own[(int)term.Row];
            foreach (var (node, weight) in term.Ground)
                outflow -= weight * balancing.DropToGround(node);
            foreach (var inflow in term.Inflows)
                outflow -= inflow.Rate;

            // A held cell's pressure stays as it is, so the fixed cells make up for whatever another term takes from it.
            foreach (var (_, rate) in term.HeldOutflows)
            {
                outflow += rate;
                own[(int)BudgetRow.FixedCells] -= rate;
            }
        }

        outflows = new double[own.Length];
        foreach (var ofRank in solution.Fine.Ranks.AllGatherLists(own))
            Vectors.AddMultiple(outflows, 1, ofRank);
        if (snapshots.PureDrop is var (axis, size) && size * outflows[(int)Sides.Of((int)axis, upper: true)] is > 0 and var work)
            Scale = solution.Energy * solution.Energy / work;
    }

    /// <summary>The factor on all balanced fluxes, which is 1 unless a plain drop alone drives them.</summary>
    /// <remarks>Any multiple of them balances then. That whose work is E² errs by only the square of the energy error.</remarks>
    public double Scale { get; } = 1;

    public double this[BudgetRow row] => Scale * outflows[(int)row];
}
