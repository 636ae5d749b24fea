namespace CemFunctional;

public sealed partial record Solution
{
    /// <summary>The rate and the pressure of each of the problem's <see cref="Problem.Wells"/>, in order.</summary>
    /// <remarks>
    /// The rates are those of the balanced fluxes, unless a well at a pressure meets a reaction or a held cell.
    /// </remarks>
    public ImmutableArray<WellState> WellStates()
    {
        var problem = Snapshots.Problem;
        if (problem.Wells.IsEmpty)
            return [];
        var (pressures, sinks) = (CellPressures(), Sinks());
        var ties = problem.FixedCells.ToLookup(each => each.Cell);
        var links = new Queue<double>(LinkFluxes().TakeLast(problem.WellLinks));

        WellState AtPressure(CompletedWell well, double pressure)
        {
            // The ties of a cell share what balancing has changed, by their conductances.
            double Rate(Completion each)
            {
                var (cell, index) = (problem.Grid.Number(each.Cell), problem.Mobility * each.Index);
                var plain = index * (pressure - pressures[cell]);
                var all = ties[each.Cell].Sum(tie => tie.Conductance);
                if (!double.IsNormal(all) || problem.Reaction.ElementAtOrDefault(cell) > 0)
                    return plain;
                var together = ties[each.Cell].Sum(tie => tie.Conductance * (tie.Pressure - pressures[cell]));
                return plain - index / all * together - index / all * sinks[cell];
            }

            return new(well, pressure, [.. well.Completions.Select(Rate)]);
        }

        // What a link carries leaves the rock in one cell, and enters it again in another.
        WellState AtRate(CompletedWell well, double rate)
        {
            var (cells, total) = (well.Completions, well.TotalIndex);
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
