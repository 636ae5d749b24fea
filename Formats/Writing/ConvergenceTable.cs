namespace CemFunctional.Formats;

/// <summary>
/// Runs as CSV, after RFC 4180. What is not known is left empty, and the seconds are left out if no run has any.
/// </summary>
internal static class ConvergenceTable
{
    internal static string Text(Convergence[] runs)
    {
        var isTimed = Convergence.AnyIsTimed(runs);
        var lines =
            from run in runs
            from row in run.Rows
            select Invariant($"{Labels.InCsv(run.Name)},{row.Step.Iteration},{row.Step.Dofs},{row.Step.Energy},")
                + Invariant($"{row.Step.EstimatedError},{row.EnergyError}{(isTimed ? "," : "")}{row.Time?.TotalSeconds}\r\n");
        return $"run,iteration,dofs,energy,estimated_error,energy_error{(isTimed ? ",seconds" : "")}\r\n{string.Concat(lines)}";
    }
}
