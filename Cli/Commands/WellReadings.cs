using System.Text.Json;

namespace CemFunctional.Cli;

/// <summary>What the wells of --wells do, and what --trace has found.</summary>
internal sealed record WellReadings(ImmutableArray<WellState> States, FlowDiagnostics? Traced, int Dimension)
{
    public static WellReadings None { get; } = new([], Traced: null, Dimension: 3);

    /// <summary>An interruption leaves none.</summary>
    public static WellReadings Of(Solution solution, WellFlags flags)
    {
        try
        {
            var traced = flags.PoreVolumes is { } pores ? solution.Trace(pores) : null;
            return new(solution.WellStates(), traced, solution.Snapshots.Problem.Grid.Dimension);
        }
        catch (OperationCanceledException)
        {
            return None;
        }
    }

    public IEnumerable<(string Label, string Value)> Quantities()
    {
        foreach (var state in States)
            yield return ($"Well {state.Well.Name}",
                $"rate {Words.Quantity(state.Rate)}, pressure {Words.Quantity(state.Pressure)}");
        if (Traced is null)
            yield break;
        foreach (var (number, injector) in Traced.Injectors.Index())
        {
            var fed = Traced.Producers.Zip(Traced.Allocation[number]).Where(each => each.Item2 > 0)
                .OrderByDescending(each => each.Item2);
            yield return ($"{injector} feeds",
                string.Join(", ", fed.Select(each => $"{each.Item1} {Words.Quantity(each.Item2)}")));
        }

        yield return ("Lorenz coefficient", Words.Quantity(Traced.LorenzCoefficient));
    }

    /// <summary>The members of one well's object.</summary>
    public void Write(Utf8JsonWriter json, WellState state)
    {
        json.WriteString("name", state.Well.Name);
        json.Number("rate", state.Rate);
        json.Number("pressure", state.Pressure);
        if (Traced is not null)
        {
            var (names, volumes) = state.Rate > 0
                ? (Traced.Injectors, Traced.SweptVolumes)
                : (Traced.Producers, Traced.DrainedVolumes);
            json.Number("pore_volume", volumes.ElementAtOrDefault(names.IndexOf(state.Well.Name)));
        }

        json.Objects("connections", state.Well.Completions.Index(), each =>
        {
            var (x, y, z) = each.Item.Cell;
            json.Numbers("cell", new[] { x + 1, y + 1, z + 1 }.Take(Dimension));
            json.Number("rate", state.Rates[each.Index]);
        });
    }

    public void WriteTrace(Utf8JsonWriter json)
    {
        if (Traced is not { } traced)
            return;
        void ByName(string key, ImmutableArray<string> names, ImmutableArray<double> values) => json.Object(key, () =>
        {
            foreach (var (name, value) in names.Zip(values))
                json.Number(name, value);
        });

        json.Object("allocation", () =>
        {
            foreach (var (injector, rates) in traced.Injectors.Zip(traced.Allocation))
                ByName(injector, traced.Producers, rates);
        });
        ByName("swept_pore_volume", traced.Injectors, traced.SweptVolumes);
        ByName("drained_pore_volume", traced.Producers, traced.DrainedVolumes);
        json.Numbers("flow_capacity", traced.FlowCapacity);
        json.Number("lorenz_coefficient", traced.LorenzCoefficient);
    }
}
