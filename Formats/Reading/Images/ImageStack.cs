namespace CemFunctional.Reading;

/// <summary>Collects the selected part of each layer of a stack, in one cell array.</summary>
internal sealed class ImageStack(Request request, Selection selection)
{
    private readonly double[] values = Vectors.Unset(selection.Cells.Count);
    private readonly List<double?> whites = [];

    /// <summary>The room for the next layer, whose grey level 1 is stored as some value if it is a picture.</summary>
    public Span<double> Next(double? white)
    {
        whites.Add(white);
        return Layer(whites.Count - 1);
    }

    /// <summary>Programs that shrink images give each the fewest bits that will do, so all are brought to the most.</summary>
    public FileArray Finished(string format)
    {
        double? brightest = request.Ranks.Max(whites.Max() ?? 0) is > 0 and var white ? white : null;
        for (var layer = 0; layer < whites.Count; layer++)
        {
            if (whites[layer] == brightest)
                continue;
            request.Warn($"its layers differ in bit depth, so all are scaled to run from 0 to {brightest}. Save them alike.");
            Vectors.Scale(Layer(layer), brightest!.Value / (whites[layer] ?? 1));
        }
        return new(request.Name, format, selection.Whole, values) { White = brightest };
    }

    private Span<double> Layer(int layer)
    {
        var count = values.Length / selection.Cells.Shape.Z;
        return values.AsSpan(layer * count, count);
    }
}
