namespace CemFunctional;

/// <summary>A row of the water budget: first the sides, numbered as in <see cref="Side"/>.</summary>
internal enum BudgetRow
{
    XMin, XMax, YMin, YMax, ZMin, ZMax,
    FixedCells,
    Reaction,
    Sources,
}

internal static class BudgetRows
{
    public const int Count = 9;

    public static BudgetRow[] All { get; } = Enum.GetValues<BudgetRow>();

    public static bool IsSide(this BudgetRow row) => row < BudgetRow.FixedCells;
}
