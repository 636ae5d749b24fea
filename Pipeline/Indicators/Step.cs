namespace CemFunctional;

/// <summary>How much of the error lies around a coarse node.</summary>
/// <param name="Node">The node.</param>
/// <param name="Value">Its indicator δ, which is not negative. Markings compare squares.</param>
public readonly record struct NodeIndicator(GridIndex Node, double Value)
{
    /// <inheritdoc/>
    public override string ToString() => Invariant($"{Value:0.00e+0} at node {Node}");
}

/// <summary>
/// One Galerkin solution with its error indicators. It never changes, so any number of strategies can go on from it.
/// </summary>
public sealed record Step
{
    private readonly NodeResidual[] nodes;

    internal Step(int iteration, GalerkinSpace space, Solution solution, ImmutableArray<GridIndex> marked)
    {
        (Iteration, Space, Solution, Marked, Energy) = (iteration, space, solution, marked, solution.Energy);
        nodes = NodeResidual.OfAll(space.Auxiliary, solution.Residual);
        var (indicators, squares) = (new NodeIndicator[nodes.Length], 0.0);
        for (var n = 0; n < nodes.Length; n++)
            (indicators[n], squares) = (new(Coarse.Nodes[n], Math.Sqrt(nodes[n].DualSquare)), squares + nodes[n].DualSquare);
        Indicators = [.. indicators];
        // δ₀ sees the long-range error that a truncated basis leaves at high contrast, and that no neighbourhood can see.
        var longRange = Math.Max(0, space.Guard?.System.Solve(solution.Residual).Square ?? 0);
        if (!(double.IsFinite(squares + longRange + Energy) && (Energy > 1e-140 || squares > 1e-280 || IsAtRest)))
        {
            throw new CemException("units", "The solution's energy is beyond the range of double precision. "
                + "Give permeability, pressure and source in units nearer 1.");
        }
        EstimatedError = Solution.Relative(Math.Sqrt(squares + longRange), Energy);
    }

    /// <summary>The number of enrichments so far; 0 for the offline solution.</summary>
    public int Iteration { get; }

    /// <summary>The number of functions kept as independent. It can fall when they nearly fill the fine space.</summary>
    public int Dofs => Space.Dofs;

    /// <summary>E(u).</summary>
    public double Energy { get; }

    /// <summary>
    /// The estimate √(Σδᵢ² + δ₀²)/E(u) of the relative energy error, where δ₀ is the dual norm of r on the default offline space.
    /// </summary>
    public double EstimatedError { get; }

    /// <summary>δᵢ = √(rᵀA⁻¹r) on the blocks around each coarse node, in the order of <see cref="CoarseGrid.Nodes"/>.</summary>
    public ImmutableArray<NodeIndicator> Indicators { get; }

    /// <summary>The nodes that were enriched to reach this step; none at the start.</summary>
    public ImmutableArray<GridIndex> Marked { get; }

    /// <summary>The pressure, the residual, and what follows from them.</summary>
    public Solution Solution { get; }

    /// <summary>The space that it was solved in.</summary>
    public GalerkinSpace Space { get; }

    /// <summary>The modes, with the patch solves and the hats.</summary>
    public AuxiliarySpace Auxiliary => Space.Auxiliary;

    /// <summary>The fine system, with the products and norms.</summary>
    public SnapshotSpace Snapshots => Space.Snapshots;

    /// <summary>The blocks, nodes and patches.</summary>
    public CoarseGrid Coarse => Snapshots.Coarse;

    internal StepSummary Summary => new(Iteration, Dofs, Energy, EstimatedError);

    // Nothing drives a flow, so that an energy of zero is no underflow.
    private bool IsAtRest => Snapshots.Levels.AreEven && !Snapshots.HasSource;

    /// <summary>δ of one node.</summary>
    /// <exception cref="CemException">There is no such node.</exception>
    public double Indicator(GridIndex node) => Indicators[Coarse.NodeNumber(node)].Value;

    /// <summary>χ·r, a node's share of the residual. The shares of all nodes sum to it.</summary>
    /// <exception cref="CemException">There is no such node.</exception>
    public Field LocalResidual(GridIndex node) => Auxiliary.Hat(node) * Solution.Residual;

    /// <inheritdoc/>
    public override string ToString() => Summary.ToString();

    /// <summary>B⁻¹(χ·r) on the blocks around a node.</summary>
    internal Field NeighbourhoodCorrection(GridIndex node) => nodes[Coarse.NodeNumber(node)].Correction;
}
