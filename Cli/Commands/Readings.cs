using System.Text.Json;

namespace CemFunctional.Cli;

/// <summary>A solution's water balance, its wells' pressures and its effective permeability.</summary>
internal sealed record Readings(List<Readings.Outflow> Flows, List<Readings.Gauge> Wells, double? Permeability)
{
    private const string LeftOver = "left_over";

    /// <summary>What is known of the true effective permeability.</summary>
    public Bracket Bracket { get; init; } = Bracket.None;

    /// <summary>The rest of the balance: the outflows that are not a side's, the sources, and what is left over.</summary>
    private List<Term> Balance { get; init; } = [];

    public WellReadings Completed { get; private init; } = WellReadings.None;

    /// <summary>The active cells in sealed pockets.</summary>
    public long IsolatedCells { get; private init; }

    /// <summary>What to say of those and of the tracing.</summary>
    public string[] Notes => IsolatedCells == 0 ? Completed.Notes :
    [
        .. Completed.Notes,
        $"Sealed pockets hold {Words.Count(IsolatedCells, "active cell")}, cut off from what drives the flow. "
        + "The pressure there has mean 0 whatever that around it is, so the report leaves it blank.",
    ];

    public static Readings Of(Solution solution, Rock rock, Drive drive)
    {
        Gauge State(Wellbore well)
        {
            var (x, y, z) = new GridIndex(well.Top.X + 1, well.Top.Y + 1, well.Top.Z + 1);
            var pressure = solution.WellPressure(rock.SourceOf(well with { Rate = 1 }));
            if (well.Layers > 1)
                return new([x, y], [z, z + well.Layers - 1], well.Rate, pressure);
            return new(rock.Medium.Grid.Dimension == 2 ? [x, y] : [x, y, z], [], well.Rate, pressure);
        }

        var (flows, balance) = Outflows(solution);
        return new(flows, [.. drive.Wells.Select(State)], solution.EffectivePermeability)
        {
            Balance = balance,
            Completed = WellReadings.Of(solution, drive.Completed),
            IsolatedCells = solution.TotalIsolatedCells,
        };
    }

    public IEnumerable<(string Label, string Value)> Quantities()
    {
        if (Permeability is { } effective)
            yield return ("Effective permeability", Words.Quantity(effective));
        if (Bracket.Interval is { } interval)
            yield return ("True value", Words.Between(interval));
        if (Bracket.WhyNone is { } reason)
            yield return ("Bounds", reason);
        foreach (var (cell, layers, _, pressure) in Wells)
        {
            var span = layers is [] ? "" : $",{Words.Join(":", layers)}";
            yield return ($"Pressure at well {Words.Join(",", cell)}{span}", Words.Quantity(pressure));
        }

        foreach (var line in Completed.Quantities())
            yield return line;
        foreach (var (side, flow) in Flows)
            yield return ($"Outflow at {side}", Words.Quantity(flow));
        foreach (var (key, label, rate) in Balance)
            yield return (label, key == LeftOver ? Invariant($"{rate + 0.0:0.#e+00}") : Words.Quantity(rate));
    }

    public void Write(Utf8JsonWriter json)
    {
        json.Number("effective_permeability", Permeability);
        json.Number(Bracket.LowerKey, Bracket.Interval?.AtLeast);
        json.Number(Bracket.UpperKey, Bracket.Interval?.AtMost);
        Bracket.WriteWhyNone(json);
        json.Number("isolated_cells", IsolatedCells > 0 ? IsolatedCells : null);
        if (Flows.Count > 0)
            json.Object("flow", () => Flows.ForEach(each => json.Number(each.Side, each.Flow)));
        if (Balance.Count > 0)
        {
            json.Object("balance", () =>
            {
                Flows.ForEach(each => json.Number(each.Side, each.Flow));
                Balance.ForEach(each => json.Number(each.Key, each.Rate));
            });
        }

        if (Wells.Count + Completed.States.Length > 0)
        {
            var gauges = Wells.Select(well => (Action)(() => Write(json, well)));
            var completed = Completed.States.Select(state => (Action)(() => Completed.Write(json, state)));
            json.Objects("wells", gauges.Concat(completed), members => members());
        }

        Completed.WriteTrace(json);
    }

    private static void Write(Utf8JsonWriter json, Gauge well)
    {
        json.Numbers("cell", well.Cell);
        if (well.Layers is not [])
            json.Numbers("layers", well.Layers);
        json.Number("rate", well.Rate);
        json.Number("pressure", well.Pressure);
    }

    // Outside the default space a flow takes further solves, which an interruption forbids.
    private static (List<Outflow> Flows, List<Term> Balance) Outflows(Solution solution)
    {
        try
        {
            var problem = solution.Snapshots.Problem;
            var flows = new List<Outflow>();
            foreach (var side in problem.OpenSides)
                flows.Add(new(side.Name(), solution.Flow(side)));

            var balance = solution.Balance();
            var terms = new List<Term>();
            var held = problem.Wells.IsEmpty ? "fixed cells" : "given pressures";
            if (!problem.FixedCells.IsEmpty)
                terms.Add(new("fixed", $"Outflow at {held}", balance.FixedCells));
            if (!problem.Reaction.IsEmpty)
                terms.Add(new("reaction", "Outflow by the reaction", balance.Reaction));
            terms.Add(new("sources", "Inflow from sources", balance.Sources));
            terms.Add(new(LeftOver, "Left over in the balance", balance.LeftOver));
            return (flows, terms);
        }
        catch (OperationCanceledException)
        {
            return ([], []);
        }
    }

    private sealed record Term(string Key, string Label, double Rate);

    internal sealed record Outflow(string Side, double Flow);

    /// <summary>A well's cell, or its column and its first and last layer, counting from 1; its rate and pressure.</summary>
    internal sealed record Gauge(int[] Cell, int[] Layers, double Rate, double Pressure);
}
