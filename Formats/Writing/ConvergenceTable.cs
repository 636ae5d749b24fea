namespace CemFunctional.Formats;

/// <summary>Runs as CSV, after RFC 4180. A true error that is not known is left empty.</summary>
internal static class ConvergenceTable
{
    internal static string Text(Convergence[] runs) =>
        "run,iteration,dofs,energy,estimated_error,energy_error\r\n" + string.Concat(runs.SelectMany(Lines));

    private static IEnumerable<string> Lines(Convergence run) => run.Rows.Select(row =>
        Invariant($"{Labels.InCsv(run.Name)},{row.Step.Iteration},{row.Step.Dofs},{row.Step.Energy},")
        + Invariant($"{row.Step.EstimatedError},{row.EnergyError}\r\n"));
}
