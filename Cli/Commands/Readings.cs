using System.Text.Json;

namespace CemFunctional.Cli;

/// <summary>A solution's flows through the sides, its wells' pressures and its effective permeability.</summary>
internal sealed record Readings(List<Readings.Outflow> Flows, List<Readings.WellState> Wells, double? Permeability)
{
    /// <summary>What is known of the true effective permeability.</summary>
    public Bracket Bracket { get; init; } = Bracket.None;

    /// <summary>The active cells in sealed pockets.</summary>
    public int IsolatedCells { get; private init; }

    /// <summary>What to say of those, if there are any.</summary>
    public string[] Notes => IsolatedCells == 0 ? [] :
    [
        $"Sealed pockets hold {Words.Count(IsolatedCells, "active cell")}, cut off from what drives the flow. "
        + "The pressure there has mean 0 whatever that around it is, so the report leaves it blank.",
    ];

    public static Readings Of(Solution solution, Rock rock, Drive drive)
    {
        WellState State(Wellbore well)
        {
            var (x, y, z) = new GridIndex(well.Top.X + 1, well.Top.Y + 1, well.Top.Z + 1);
            var pressure = solution.WellPressure(rock.SourceOf(well with { Rate = 1 }));
            if (well.Layers > 1)
                return new([x, y], [z, z + well.Layers - 1], well.Rate, pressure);
            return new(rock.Medium.Grid.Dimension == 2 ? [x, y] : [x, y, z], [], well.Rate, pressure);
        }

        return new(Outflows(solution), [.. drive.Wells.Select(State)], solution.EffectivePermeability)
        {
            IsolatedCells = solution.IsolatedCells,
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
        foreach (var (side, flow) in Flows)
            yield return ($"Outflow at {side}", Words.Quantity(flow));
        foreach (var (cell, layers, _, pressure) in Wells)
        {
            var span = layers is [] ? "" : $",{Words.Join(":", layers)}";
            yield return ($"Pressure at well {Words.Join(",", cell)}{span}", Words.Quantity(pressure));
        }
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
        if (Wells.Count == 0)
            return;
        json.Objects("wells", Wells, well =>
        {
            json.Numbers("cell", well.Cell);
            if (well.Layers is not [])
                json.Numbers("layers", well.Layers);
            json.Number("rate", well.Rate);
            json.Number("pressure", well.Pressure);
        });
    }

    // Outside the default space a flow takes further solves, which an interruption forbids.
    private static List<Outflow> Outflows(Solution solution)
    {
        try
        {
            var flows = new List<Outflow>();
            foreach (var side in solution.Snapshots.Problem.PressureSides)
                flows.Add(new(side.Name(), solution.Flow(side)));
            return flows;
        }
        catch (OperationCanceledException)
        {
            return [];
        }
    }

    internal sealed record Outflow(string Side, double Flow);

    /// <summary>A well's cell, or its column and its first and last layer, counting from 1; its rate and pressure.</summary>
    internal sealed record WellState(int[] Cell, int[] Layers, double Rate, double Pressure);
}
