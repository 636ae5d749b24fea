namespace CemFunctional.Cli;

/// <summary>Prints a row for each step, and keeps its figures and the latest solution. Steps are too large to keep.</summary>
internal sealed class StepLog(Job job, Solution? reference)
{
    private Solution? latest;

    public List<Row> Rows { get; } = [];

    public Report Report { get; private set; } = Report.Empty;

    public double SpectralGap { get; private set; }

    /// <summary>The latest space, if it is to be saved.</summary>
    public GalerkinSpace? Space { get; private set; }

    public double? ReferenceEnergy { get; } = reference?.Energy;

    public Solution Solution => latest ?? throw new InvalidOperationException("No step has finished.");

    /// <summary>If it is interrupted, nothing of the step is kept.</summary>
    public void Add(Step step)
    {
        job.Clock.Enter("output");
        var row = new Row(step.Iteration, step.Dofs, step.Energy, step.EstimatedError,
            reference is null ? null : step.Solution.EnergyError(reference),
            reference is null ? null : step.Solution.L2Error(reference));
        if (job.WantsFiles)
            Report = Report.Add(step, reference);
        (latest, SpectralGap) = (step.Solution, step.Auxiliary.SpectralGap);
        Space = job.Arguments.Has(Flags.SaveSpace) ? step.Space : null;
        Rows.Add(row);
        Print(row);
    }

    private void Print(Row row)
    {
        if (Rows.Count == 1)
        {
            job.Say();
            job.Say($"step  unknowns  estimated error{(reference is null ? "" : "  energy error  L2 error")}  seconds");
        }
        var errors = row is { EnergyError: { } energy, L2Error: { } l2 } ? $"{Words.Error(energy),14}{Words.Error(l2),10}" : "";
        job.Say(Invariant($"{row.Iteration,4}{row.Dofs,10:N0}{Words.Error(row.Estimate),17}{errors}{job.Clock.Elapsed,9:0.00}"));
    }

    internal sealed record Row(int Iteration, int Dofs, double Energy, double Estimate, double? EnergyError, double? L2Error);
}
