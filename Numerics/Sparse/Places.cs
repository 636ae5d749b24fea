namespace CemFunctional.Numerics;

/// <summary>
/// This thread's table from unknowns to places. It reads −1 everywhere between uses, so a use costs only its own size.
/// </summary>
internal static class Places
{
    [ThreadStatic]
    private static int[]? idle;

    /// <summary>A table that is not returned, because its user threw, is simply replaced.</summary>
    public static int[] Borrow(int unknowns)
    {
        var table = idle;
        idle = null;
        if (table is null || table.Length < unknowns)
            Array.Fill(table = new int[unknowns + unknowns / 8], -1);
        return table;
    }

    public static void Return(int[] table) => idle = table;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Assign(int[] table, ReadOnlySpan<int> unknowns, int start)
    {
        foreach (var unknown in unknowns)
            table[unknown] = start++;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Clear(int[] table, ReadOnlySpan<int> unknowns)
    {
        foreach (var unknown in unknowns)
            table[unknown] = -1;
    }
}
