using System.Text.Json;

namespace CemFunctional.Cli;

/// <summary>What the wells of --wells do, and what --trace has found.</summary>
internal sealed record WellReadings(ImmutableArray<WellState> States, FlowDiagnostics? Traced, int Dimension)
{
    public static WellReadings None { get; } = new([], Traced: null, Dimension: 3);

    public string[] Notes => Traced is not null && Lorenz is null
        ? ["Nothing flows through the pores, so there is nothing to trace and no Lorenz coefficient."]
        : [];

    private double? Lorenz => Traced is { FlowCapacity.IsEmpty: false } ? Traced.LorenzCoefficient : null;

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
            var fed = Traced.RatesFrom(number).Where(each => each.Rate > 0).OrderByDescending(each => each.Rate);
            yield return ($"{injector} feeds",
                string.Join(", ", fed.Select(each => $"{Traced.Producers[each.Producer]} {Words.Quantity(each.Rate)}")));
        }

        if (Lorenz is { } lorenz)
            yield return ("Lorenz coefficient", Words.Quantity(lorenz));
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
        void ByName(string key, IEnumerable<(string Name, double Value)> values) => json.Object(key, () =>
        {
            foreach (var (name, value) in values)
                json.Number(name, value);
        });

        json.Object("allocation", () =>
        {
            foreach (var (number, injector) in traced.Injectors.Index())
                ByName(injector, traced.RatesFrom(number).Select(each => (traced.Producers[each.Producer], each.Rate)));
        });
        ByName("swept_pore_volume", traced.Injectors.Zip(traced.SweptVolumes));
        ByName("drained_pore_volume", traced.Producers.Zip(traced.DrainedVolumes));
        json.Numbers("flow_capacity", traced.FlowCapacity);
        json.Number("lorenz_coefficient", Lorenz);
    }
}
