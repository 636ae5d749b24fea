namespace CemFunctional.Reading;

/// <summary>A box of cells, from its first to its last along each axis, counting from 0.</summary>
internal readonly record struct DeckBox(GridIndex First, GridIndex Last)
{
    public GridIndex Shape => Last.Minus(First).Shifted(1);

    public static DeckBox Whole(GridIndex grid) => new(default, grid.Shifted(-1));

    /// <summary>The box of six items I1 I2 J1 J2 K1 K2, taking each defaulted one from <paramref name="fallback"/>.</summary>
    public static DeckBox From(DeckText text, List<string?> items, GridIndex grid, DeckBox fallback)
    {
        if (items.Skip(6).Any(item => item is not null))
            throw text.Fault($"a record of {text.Keyword} has too many items. End each record with /.");
        int Bound(int axis, int end, GridIndex otherwise) =>
            items.ElementAtOrDefault(2 * axis + end) is not { } item ? otherwise[axis]
            : text.Integer(item) is var bound && bound >= 1 && bound <= grid[axis] ? (int)bound - 1
            : throw text.Fault($"{text.Keyword} has {"IJK"[axis]}{end + 1} = {bound}. Give a number from 1 to {grid[axis]}.");
        return new(GridIndex.From(axis => Bound(axis, 0, fallback.First)), GridIndex.From(axis => Bound(axis, 1, fallback.Last)));
    }

    public DeckBox Ordered(DeckText text) => Shape is { X: > 0, Y: > 0, Z: > 0 }
        ? this
        : throw text.Fault($"a box in {text.Keyword} ends before it starts. Give I1 I2 J1 J2 K1 K2, each pair in order.");

    /// <summary>Calls <paramref name="visit"/> with each cell's number in the grid and in the box.</summary>
    public void Visit(GridIndex grid, Action<int, int> visit)
    {
        var inBox = 0;
        for (var z = First.Z; z <= Last.Z; z++)
        {
            for (var y = First.Y; y <= Last.Y; y++)
            {
                for (var x = First.X; x <= Last.X; x++)
                    visit(grid.Number(new(x, y, z)), inBox++);
            }
        }
    }
}
