namespace CemFunctional;

/// <summary>Where a scheme's unknowns lie along one axis, and their shape functions. A cell has the tensor product.</summary>
/// <remarks>A block's unknowns stand in planes. The nth plane is the first of the block's nth cell.</remarks>
internal interface IElement
{
    /// <summary>How many planes of unknowns a cell has. Neighbouring cells of a block share all but one.</summary>
    int Planes { get; }

    /// <summary>Where a plane lies, counted like the grid's cells.</summary>
    double Position(Grid grid, Axis axis, int plane);

    /// <summary>The shape function of one of a cell's planes, at a fraction of the cell's width.</summary>
    double Shape(int plane, double fraction);
}
