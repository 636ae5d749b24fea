namespace CemFunctional;

/// <summary>The figures of one step, without its fields.</summary>
public sealed record StepSummary
{
    internal StepSummary(int iteration, int dofs, double energy, double estimatedError)
    {
        Iteration = iteration;
        Dofs = dofs;
        Energy = energy;
        EstimatedError = estimatedError;
    }

    /// <summary>The number of enrichments so far; 0 for the offline solution.</summary>
    public int Iteration { get; }

    /// <summary>The number of independent functions in the space.</summary>
    public int Dofs { get; }

    /// <summary>E(u).</summary>
    public double Energy { get; }

    /// <summary>The estimated relative energy error.</summary>
    public double EstimatedError { get; }

    /// <inheritdoc/>
    public override string ToString() =>
        Invariant($"Step {Iteration}: {Dofs} unknowns, estimated error {EstimatedError:0.00e+0}");
}
