namespace CemFunctional;

/// <summary>A non-neighbour connection (NNC) between any two cells, as across a fault with throw.</summary>
/// <param name="From">One cell, counting from 0. The link's flux counts from it.</param>
/// <param name="To">The other.</param>
/// <param name="Transmissibility">The flux for a unit difference in pressure: κ times a length.</param>
public readonly record struct Link(GridIndex From, GridIndex To, double Transmissibility);
