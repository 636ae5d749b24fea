using System.Text.Json;

namespace CemFunctional.Cli;

/// <summary>A solution's flows through the sides, its wells' pressures and its effective permeability.</summary>
internal sealed record Readings(List<Readings.Outflow> Flows, List<Readings.WellState> Wells, double? Permeability)
{
    public static Readings Of(Solution solution, Rock rock, Drive drive)
    {
        WellState State(Drive.Bore well) => new([.. rock.Medium.Grid.Axes.Select(axis => well.Cell[(int)axis] + 1)], well.Rate,
            rock.Children(well.Cell).Average(solution.CellPressure));
        return new(Outflows(solution), [.. drive.Wells.Select(State)], solution.EffectivePermeability);
    }

    public IEnumerable<(string Label, string Value)> Quantities()
    {
        if (Permeability is { } effective)
            yield return ("Effective permeability", Words.Quantity(effective));
        foreach (var (side, flow) in Flows)
            yield return ($"Outflow at {side}", Words.Quantity(flow));
        foreach (var (cell, _, pressure) in Wells)
            yield return ($"Pressure at well {Words.Join(",", cell)}", Words.Quantity(pressure));
    }

    public void Write(Utf8JsonWriter json)
    {
        json.Number("effective_permeability", Permeability);
        if (Flows.Count > 0)
            json.Object("flow", () => Flows.ForEach(each => json.Number(each.Side, each.Flow)));
        if (Wells.Count == 0)
            return;
        json.Objects("wells", Wells, well =>
        {
            json.Numbers("cell", well.Cell);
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

    /// <summary>A well's cell, counting from 1, its rate, and the mean pressure there.</summary>
    internal sealed record WellState(int[] Cell, double Rate, double Pressure);
}
