namespace CemFunctional;

public sealed partial record Solution
{
    /// <summary>The rate and the pressure of each of the problem's <see cref="Problem.Wells"/>, in order.</summary>
    /// <remarks>The rates are those of the balanced fluxes.</remarks>
    public ImmutableArray<WellState> WellStates()
    {
        var problem = Snapshots.Problem;
        double PressureOf(CompletedWell well)
        {
            var shares = well.Shares();
            var inCells = problem.Grid.Subdomains.ValuesAt([.. shares.Select(each => each.Cell)], (at, _) => InCells.Mean(at));
            var mean = shares.Select((share, n) => share.Rate * inCells[n]).Sum();
            return mean + well.Rate!.Value / (problem.Mobility * well.TotalIndex);
        }

        var rates = problem.Wells.IsEmpty ? [] : Workers.Shielded(() => Snapshots.Scheme.Terms.WellRates(this));
        return [.. problem.Wells.Zip(rates, (well, own) => new WellState(well, well.Pressure ?? PressureOf(well), [.. own]))];
    }

    // With cᵢ the flow into a well beyond each cell's share of its rate, the link from i to j carries (cᵢWⱼ − cⱼWᵢ)/ΣW.
    private static IEnumerable<double> PairFluxes(WellState state)
    {
        var shares = state.Well.Shares();
        double Crossflow(int n) => state.Rate * shares[n].Rate - state.Rates[n];
        double Flux(int from, int to) => Crossflow(from) * shares[to].Rate - Crossflow(to) * shares[from].Rate;
        return state.Well.Pairs().Select(pair => Flux(pair.First, pair.Second));
    }
}
