namespace CemFunctional;

/// <summary>
/// A fine discretization: where its unknowns lie, and the terms of each <see cref="Block"/> and each <see cref="Face"/>. That is
/// all that the later stages know of it.
/// </summary>
internal interface IScheme
{
    IElement Element { get; }

    Block BlockAt(Medium medium, CoarseGrid coarse, GridIndex place, Store store);

    /// <summary>The face on one side of a block. Without another block, it lies on a side of the box with a pressure.</summary>
    Face FaceBetween(Block own, Block? other, Side side, Store store);

    /// <summary>The fault in its settings that can make the form indefinite on a grid, if there is one.</summary>
    CemException? Weakness(Grid grid);

    /// <summary>A c > 0 with A ≥ c·(N + W), for the blocks' own terms N and the weights W of the inner faces' ties.</summary>
    /// <exception cref="CemException">Its settings allow no proof of one.</exception>
    double Coercivity(CoarseGrid coarse);
}
