namespace CemFunctional;

/// <summary>A and B = A + QQᵀ, factorized on each of a few patches.</summary>
internal sealed class PatchFactors(CoarsePatch[] patches, IBoxFactors factors)
{
    public CoarsePatch[] Patches => patches;

    /// <summary>B⁻¹load on each patch.</summary>
    public Field[] SolveB(Field load)
    {
        var solutions = Array.ConvertAll(patches, load.CopyOn);
        factors.SolveUpdated(ValuesOf(solutions));
        return solutions;
    }

    /// <summary>
    /// Replaces a load on each patch, which the caller owns, by B⁻¹load; and returns rᵀA⁻¹r on each, in the same pass.
    /// </summary>
    public double[] SolveBAndMeasure(Field[] loads, Field residual) =>
        factors.SolveUpdated(ValuesOf(loads), (patch, zeros) => new Field(patches[patch], zeros).Add(1, residual));

    /// <summary>
    /// Lends B⁻¹Qⱼ to use(patch, j, solution), for a range of each patch's modes j, counted through its blocks.
    /// </summary>
    public void SolveModes(Range modes, Action<int, int, Field> use) =>
        factors.SolveColumns(modes, (patch, mode, values) => use(patch, mode, new(patches[patch], values)));

    private static ArraySegment<double>[] ValuesOf(Field[] fields) => Array.ConvertAll(fields, field => field.Values);
}
