namespace CemFunctional;

/// <summary>A and B = A + QQᵀ on one patch, factorized. Loads outside the patch are ignored.</summary>
internal sealed class PatchFactor(Patch patch, LatticeFactor factor)
{
    /// <summary>A⁻¹load.</summary>
    public Field SolveA(Field load)
    {
        var values = load.CopyOn(patch);
        factor.Solve(new(values, 1), new(1));
        return new(patch, values);
    }

    /// <summary>loadᵀA⁻¹load.</summary>
    public double DualSquare(Field load)
    {
        using var scratch = Arena.Scratch();
        return factor.InverseSquare(Packed(scratch, [load]).Values);
    }

    /// <summary>B⁻¹load.</summary>
    public Field SolveB(Field load)
    {
        var values = load.CopyOn(patch);
        factor.SolveUpdated(new(values, 1), new(1));
        return new(patch, values);
    }

    /// <summary>B⁻¹load for each of several loads, eight at a time.</summary>
    public Field[] SolveB(Field[] loads)
    {
        var solutions = Array.ConvertAll(loads, _ => new Field(patch));
        for (var first = 0; first < loads.Length; first += 8)
        {
            using var scratch = Arena.Scratch();
            var count = Math.Min(8, loads.Length - first);
            var panel = Packed(scratch, loads.AsSpan(first, count));
            factor.SolveUpdated(panel, new(1));
            for (var lane = 0; lane < count; lane++)
                panel.Get(lane, solutions[first + lane].Values);
        }
        return solutions;
    }

    private Panel Packed(Arena.Scope scratch, scoped ReadOnlySpan<Field> loads)
    {
        var panel = Panel.Zero(scratch, patch.Dofs, Panel.WidthFor(loads.Length));
        for (var lane = 0; lane < loads.Length; lane++)
        {
            foreach (var block in patch.Box.Meet(loads[lane].Support.Box))
            {
                var (start, count) = patch.Range(block);
                panel.Slice(start, count).Set(lane, loads[lane].On(block));
            }
        }
        return panel;
    }
}
