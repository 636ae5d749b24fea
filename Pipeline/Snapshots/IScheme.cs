namespace CemFunctional;

/// <summary>
/// A fine discretization: where its unknowns lie, and the terms that it makes. That is all that later stages know of it.
/// </summary>
internal interface IScheme
{
    string Name { get; }

    IElement Element { get; }

    /// <summary>Whether the energy of its solution to a pressure drop is at most that of the differential equation's.</summary>
    bool ErrsLow { get; }

    /// <summary>Whether its <see cref="Fluxes"/> take no further solve.</summary>
    bool HasFluxes { get; }

    /// <summary>The blocks that are fastest where no stage needs any.</summary>
    int[] BlocksWithoutModes(Grid grid);

    /// <summary>Why it cannot apply some rock, or a problem on that, if it cannot.</summary>
    CemException? Refusal(Medium rock, Problem? problem);

    /// <summary>The terms of a problem, each made as a part of a discretization.</summary>
    /// <exception cref="CemException">A side's value is not finite.</exception>
    TermSum Discretize(Problem problem, NodeLayout layout, Discretization parts);

    /// <summary>The fault in its settings that can make the form indefinite on a grid, if there is one.</summary>
    CemException? Weakness(Grid grid);

    /// <summary>The fault in its settings that leaves no proven bound on some blocks, if there is one.</summary>
    CemException? Unproven(Grid grid, IReadOnlyList<int> blocks);

    /// <summary>One component of −κ∇u at the centre of any of this rank's active cells.</summary>
    Func<GridIndex, double> Velocity(Solution solution, int axis);

    /// <summary>
    /// For each axis, the flux through every face across it; then that along each link; and last each cell's sink, if there are
    /// any. They balance each cell's source.
    /// </summary>
    /// <exception cref="CemException">This solution has no such fluxes.</exception>
    double[][] Fluxes(Solution solution);

    /// <summary>For each of the problem's wells, the rate of each completion into the rock, in the same balance.</summary>
    double[][] WellRates(Solution solution) => [];

    /// <summary>Values near a solution's that have no jump, and take the Dirichlet values as exactly as the scheme can.</summary>
    double[] Conforming(Solution solution) => [.. solution.Values];

    /// <summary>∂a(v,w)/∂ln κ for one component of κ, as a cell array.</summary>
    double[] ProductByCell(SnapshotSpace snapshots, Argument v, Argument w, int axis);
}

/// <summary>A function in the form a. If it has the problem's data, u − p stands for u wherever a condition gives p.</summary>
internal sealed record Argument(Field Values, bool HasData);
