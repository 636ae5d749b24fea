namespace CemFunctional.Reading;

/// <summary>The box of a file's cells that is read: all of them or a crop, and of those perhaps one layer.</summary>
/// <param name="Whole">The file's shape.</param>
/// <param name="Cells">This rank's part of the box.</param>
/// <param name="Shape">The shape of the field that the box gives.</param>
internal sealed record Selection(int[] Whole, Box Cells, int[] Shape)
{
    /// <summary>The first cell of the box, whichever rank reads that.</summary>
    public GridIndex Corner { get; private init; } = Cells.Low;

    public static Selection Of(Request request, int[] whole)
    {
        var (crop, layer) = (request.Crop, request.Layer);
        if (request.PartSuffices && whole.Length == 2 && layer is not null)
            (crop, layer) = (crop?[..2], null);
        if (request.PartSuffices && crop is not null && crop.Select(Length).SequenceEqual(whole))
            crop = null;
        var cells = crop is null ? Box.Of(Shapes.AsIndex(whole)) : Cropped(request, whole, crop);
        if (layer is { } chosen)
            cells = InLayer(request, cells, chosen);
        long[] shape = [cells.Shape.X, cells.Shape.Y, cells.Shape.Z];
        var dimension = layer is null ? whole.Length : 2;
        var ranks = request.Ranks;
        if (Shapes.Size([cells.Shape.X, cells.Shape.Y, cells.Shape.Z]) > (double)Grid.MaxCells * ranks.Count)
        {
            var limit = Invariant($"{Grid.MaxCells:N0} a process");
            var cure = $"Take a part of them with {request.NameOf("crop")}, or share them among more ranks under mpiexec.";
            throw request.Fault($"{Shapes.Text(shape[..dimension])} cells are over the limit of {limit}. {cure}");
        }
        if (ranks.Count == 1)
            return new(whole, cells, Shapes.Checked(request.Name, shape[..dimension]));

        var shares = request.Held?.Shape == cells.Shape ? request.Held : Bisection.Slabs(ranks, cells.Shape);
        Grid.RequireShares(shares);
        var own = shares.Own.IsEmpty ? default : new Box(cells.Low.Plus(shares.Own.Low), cells.Low.Plus(shares.Own.High));
        return new(whole, own, Array.ConvertAll(shape[..dimension], count => (int)count)) { Corner = cells.Low };
    }

    /// <summary>Its part of a cell array, unless a reader has taken that already.</summary>
    [return: System.Diagnostics.CodeAnalysis.NotNullIfNotNull(nameof(values))]
    public T[]? From<T>(T[]? values) =>
        values is null || values.Length == Cells.Count ? values : Cells.PartOf<T>(values, Shapes.AsIndex(Whole));

    /// <summary>The widths of the box's cells, from the file's.</summary>
    public double[][]? Widths(double[][]? widths) =>
        widths?.Take(Shape.Length).Select((line, axis) => line[Corner[axis]..(Corner[axis] + Shape[axis])]).ToArray();

    /// <summary>One of its cells as messages name it, which is by its place in the file.</summary>
    public string Name(int cell) => Shapes.Cell(Whole, Cells[cell]);

    // It is not known if one end counts from either side.
    private static int Length(Range range) =>
        range.Start.IsFromEnd == range.End.IsFromEnd ? Math.Abs(range.End.Value - range.Start.Value) : -1;

    private static Box Cropped(Request request, int[] whole, Range[] crop)
    {
        var setting = request.NameOf("crop");
        if (crop.Length < whole.Length || crop.Length > 3)
            throw request.Fault($"it has {Shapes.Text(whole)} cells. Give {setting} {whole.Length} ranges, not {crop.Length}.");
        var all = Shapes.AsIndex(whole);
        var cells = Box.Of(all);
        foreach (var (axis, range) in crop.Index())
        {
            var (low, high) = (range.Start.GetOffset(all[axis]), range.End.GetOffset(all[axis]));
            if (low < 0 || low >= high || high > all[axis])
            {
                var cure = Invariant($"Give {setting} some of its {all[axis]} cells along {"xyz"[axis]}.");
                throw request.Fault($"it has {Shapes.Text(whole)} cells, and the crop is empty or reaches beyond them. {cure}");
            }
            cells = cells.Between(axis, low, high);
        }
        return cells;
    }

    private static Box InLayer(Request request, Box cells, int layer)
    {
        var layers = cells.Shape.Z;
        if ((uint)layer < layers)
            return cells.Between(2, cells.Low.Z + layer, cells.Low.Z + layer + 1);

        // The library's own setting counts from 0, and a program's users count from 1.
        var first = request.OwnNames is null ? 0L : 1L;
        var cure = Invariant($"Give {request.NameOf("layer")} a number from {first} to {first + layers - 1}.");
        throw request.Fault($"there is no layer {first + layer}{(request.Crop is null ? "" : " in the crop")}. {cure}");
    }
}
