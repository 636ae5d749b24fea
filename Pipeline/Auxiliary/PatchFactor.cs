namespace CemFunctional;

/// <summary>A and B = A + QQᵀ on one patch, factorized. Loads outside the patch are ignored.</summary>
internal sealed class PatchFactor(Patch patch, LatticeFactor factor)
{
    /// <summary>A⁻¹load.</summary>
    public Field SolveA(Field load)
    {
        var solution = load.CopyOn(patch);
        factor.Solve(new(solution.Values, 1), new(1));
        return solution;
    }

    /// <summary>loadᵀA⁻¹load.</summary>
    public double DualSquare(Field load)
    {
        using var scratch = Arena.Scratch();
        return factor.InverseSquare(new Field(patch, scratch.Arena).Add(1, load).Values);
    }

    /// <summary>B⁻¹load, in place of a load on the whole patch that the caller owns.</summary>
    public Field SolveBInPlace(Field load)
    {
        factor.SolveUpdated(new(load.Values, 1), new(1));
        return load;
    }

    /// <summary>B⁻¹load.</summary>
    public Field SolveB(Field load) => SolveBInPlace(load.CopyOn(patch));

    /// <summary>Lends B⁻¹Qⱼ to a function, for a run of the patch's modes j, counted through its blocks from 0.</summary>
    public void SolveModes(int first, int count, Action<int, Field> use)
    {
        using var scratch = Arena.Scratch();
        var panel = new Panel(scratch.TakeUnset(8 * patch.Dofs), 8);
        var solution = new Field(patch, scratch.Arena);
        for (var n = 0; n < count; n++)
        {
            if (n % 8 == 0)
                factor.SolveColumns(first + n, Math.Min(8, count - n), panel);
            panel.Get(n % 8, solution.Values);
            use(first + n, solution);
        }
    }
}
