namespace CemFunctional;

/// <summary>Functions that are linear along each axis of a cell, with an unknown at each corner.</summary>
internal sealed class Q1 : IElement
{
    /// <summary>∫vw for linear v and w on a cell of width 1.</summary>
    public static readonly LineElement LineMass = new(Same: 1.0 / 3, Other: 1.0 / 6);

    /// <summary>∫v′w′ likewise.</summary>
    public static readonly LineElement LineStiffness = new(Same: 1, Other: -1);

    public static Q1 Element { get; } = new();

    public int Planes => 2;

    /// <summary>∫ρvw on a block or a face, given ∫ρ over each cell.</summary>
    public static Stencil Mass(CellValues integrals, Store? store = null) =>
        new Stencil(integrals.Nodes, store).Add(integrals.Values, LineMass, LineMass, LineMass);

    public double Position(Grid grid, Axis axis, int plane) => grid.Edges(axis)[plane];

    public double Shape(int plane, double fraction) => plane == 1 ? fraction : 1 - fraction;
}
