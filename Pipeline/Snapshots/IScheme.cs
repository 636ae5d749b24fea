namespace CemFunctional;

/// <summary>
/// A fine discretization: where its unknowns lie, and the terms of each <see cref="Block"/> and each <see cref="Face"/>. That is
/// all that the later stages know of it.
/// </summary>
internal interface IScheme
{
    string Name { get; }

    IElement Element { get; }

    /// <summary>Whether the energy of its solution to a pressure drop is at most that of the differential equation's.</summary>
    bool ErrsLow { get; }

    /// <summary>Whether it has <see cref="Fluxes"/>.</summary>
    bool HasFluxes { get; }

    /// <summary>The sweep's fastest settings on a grid, by the measurements in docs/performance.md.</summary>
    SweepTuning Tuning(Grid grid);

    /// <exception cref="CemException">The medium has something that it cannot apply.</exception>
    void RequireFit(Medium medium);

    Block BlockAt(Medium medium, CoarseGrid coarse, GridIndex place, Store store);

    /// <summary>The face on one side of a block. Without another block, it lies on a side of the box with a pressure.</summary>
    Face FaceBetween(Block own, Block? other, Side side, Store store);

    /// <summary>The fault in its settings that can make the form indefinite on a grid, if there is one.</summary>
    CemException? Weakness(Grid grid);

    /// <summary>A c > 0 with A ≥ c·(N + W), for the blocks' own terms N and the weights W of the inner faces' jumps.</summary>
    /// <exception cref="CemException">Its settings allow no proof of one.</exception>
    double Coercivity(CoarseGrid coarse);

    /// <summary>One component of −κ∇u at each cell's centre, as a cell array.</summary>
    double[] Velocity(Solution solution, int axis);

    /// <summary>
    /// For each axis, the flux through every face across it; and last, that along each link. They balance each cell's source.
    /// </summary>
    /// <exception cref="CemException">It has no such fluxes.</exception>
    double[][] Fluxes(Solution solution);
}

/// <summary>What suits the sweep on one scheme.</summary>
/// <param name="CellsInBlock">The cells in a block.</param>
/// <param name="Threshold">The threshold of the coupled modes.</param>
/// <param name="BytesPerUnknown">The measured peak of memory for the model, apart from its loads.</param>
internal sealed record SweepTuning(double CellsInBlock, double Threshold, double BytesPerUnknown);
