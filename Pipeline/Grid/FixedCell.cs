namespace CemFunctional;

/// <summary>A cell that is held at a pressure, as by a lake, or joined to one by a conductance, as by a river's bed.</summary>
/// <param name="Cell">The cell, counting from 0.</param>
/// <param name="Pressure">The pressure p.</param>
/// <param name="Conductance">The outflow for a unit of u − p: κ times a length. If it is infinite, the cell is held.</param>
public readonly record struct FixedCell(GridIndex Cell, double Pressure, double Conductance = double.PositiveInfinity)
{
    internal bool IsHeld => double.IsPositiveInfinity(Conductance);

    /// <summary>Its parts on a grid that is refined some ways. They share its conductance.</summary>
    /// <exception cref="CemException">The grid's cells cannot be split so many ways.</exception>
    public ImmutableArray<FixedCell> Refine(Grid grid, int ways)
    {
        ThrowIfNull(grid);
        var (parts, pressure) = (grid.Parts(Cell, ways), Pressure);
        var share = Conductance / parts.Length;
        return [.. Array.ConvertAll(parts, part => new FixedCell(part, pressure, share))];
    }

    /// <summary>The first of some cells that does not fit a medium or the cells before it, with the cause and the cure.</summary>
    internal static (int Number, string Text)? FirstFault(IReadOnlyList<FixedCell> cells, Medium medium)
    {
        var areActive = medium.AreActive([.. cells.Select(each => each.Cell)]);
        var held = new Dictionary<GridIndex, double>();
        for (var n = 0; n < cells.Count; n++)
        {
            if (cells[n].Fault(medium.Grid, areActive[n]) is { } fault)
                return (n, fault);
            var (cell, pressure, _) = cells[n];
            if (cells[n].IsHeld && !held.TryAdd(cell, pressure) && held[cell] != pressure)
                return (n, Invariant($"{medium.Grid.Name(cell)} is held at both {held[cell]} and {pressure}. Give it one."));
        }

        return held.Count == medium.TotalActiveCells
            ? (cells.Count - 1, "every active cell is now held, which leaves nothing to solve for. Hold fewer.")
            : null;
    }

    private string? Fault(Grid grid, bool isActive)
    {
        if (!grid.Shape.Holds(Cell))
            return $"{grid.Name(Cell)} is outside the {grid}. Move it inside.";
        if (!isActive)
            return $"{grid.Name(Cell)} is inactive, and so not connected to anything. Remove it, or choose an active cell.";
        if (!double.IsFinite(Pressure))
            return Invariant($"the pressure is {Pressure}. Give a finite number.");
        return Conductance >= 0
            ? null
            : Invariant($"the conductance is {Conductance}. Give 0 or more, or none to hold the cell.");
    }
}
