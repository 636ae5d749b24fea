namespace CemFunctional.Cli;

/// <summary>What a run of <c>cem solve</c> found.</summary>
internal sealed record SolveResult(
    StepLog Log, Ending Ending, Rock Rock,
    List<SolveResult.Outflow> Flows, List<SolveResult.WellState> Wells, double? Permeability)
{
    public static SolveResult Of(StepLog log, Ending ending, Rock rock, Drive drive)
    {
        WellState State(Drive.Bore well) => new([.. rock.Medium.Grid.Axes.Select(axis => well.Cell[(int)axis] + 1)], well.Rate,
            rock.Children(well.Cell).Average(log.Solution.CellPressure));
        return new(log, ending, rock, Outflows(log.Solution), [.. drive.Wells.Select(State)], log.Solution.EffectivePermeability);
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

    public string ToJson(Job job) => Json.Document(job.Clock, json =>
    {
        var snapshots = Log.Solution.Snapshots;
        var blocks = snapshots.Coarse.Counts;
        json.Settings(job.Arguments, [.. Flags.OfRock, .. Flags.OfDrive, .. Flags.OfMethod, Flags.Reference], blocks);
        json.Texts("warnings", Rock.Warnings);
        json.Numbers("cells", snapshots.Problem.Grid.Cells);
        json.Numbers("blocks", blocks);
        json.Number("fine_dofs", snapshots.Dofs);
        json.Number("spectral_gap", Log.SpectralGap);
        json.WriteString("stop", Ending.Stop);
        json.Objects("steps", Log.Rows, row =>
        {
            json.Number("iteration", row.Iteration);
            json.Number("dofs", row.Dofs);
            json.Number("energy", row.Energy);
            json.Number("estimated_error", row.Estimate);
            json.Number("energy_error", row.EnergyError);
            json.Number("l2_error", row.L2Error);
        });
        json.Number("reference_energy", Log.ReferenceEnergy);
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
    });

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
