namespace CemFunctional;

public sealed partial record Solution
{
    /// <summary>The rate and the pressure of each of the problem's <see cref="Problem.Wells"/>, in order.</summary>
    /// <remarks>
    /// The rates are those of the balanced fluxes, unless a cell of a well at a pressure also has a reaction or another such tie.
    /// </remarks>
    public ImmutableArray<WellState> WellStates()
    {
        var problem = Snapshots.Problem;
        if (problem.Wells.IsEmpty)
            return [];
        var (pressures, sinks) = (CellPressures(), Sinks());
        var ties = problem.FixedCells.CountBy(each => each.Cell).ToDictionary();
        var links = new Queue<double>(LinkFluxes().TakeLast(problem.WellLinks));

        WellState AtPressure(CompletedWell well, double pressure)
        {
            double Rate(Completion each) =>
                problem.Grid.Number(each.Cell) is var cell && ties[each.Cell] == 1 && problem.Reaction.IsEmpty
                ? 0 - sinks[cell]
                : problem.Mobility * each.Index * (pressure - pressures[cell]);
            return new(well, pressure, [.. well.Completions.Select(Rate)]);
        }

        // What a link carries leaves the rock in one cell, and enters it again in another.
        WellState AtRate(CompletedWell well, double rate)
        {
            var (cells, total) = (well.Completions, well.Completions.Sum(each => each.Index));
            double[] rates = [.. cells.Select(each => rate * each.Index / total)];
            for (var first = 0; first < rates.Length; first++)
            {
                for (var second = first + 1; second < rates.Length; second++)
                {
                    var flux = cells[first].Cell == cells[second].Cell ? 0 : links.Dequeue();
                    rates[first] -= flux;
                    rates[second] += flux;
                }
            }

            var mean = cells.Sum(each => each.Index / total * pressures[problem.Grid.Number(each.Cell)]);
            return new(well, mean + rate / (problem.Mobility * total), [.. rates]);
        }

        WellState State(CompletedWell well) =>
            well.Rate is { } rate ? AtRate(well, rate) : AtPressure(well, well.Pressure!.Value);
        return [.. problem.Wells.Select(State)];
    }
}
