namespace CemFunctional.Reading;

/// <summary>The run of a file's cells that is read: all of them, or one layer.</summary>
internal sealed record Selection(int[] Shape, int Start)
{
    public int Count => Shapes.Count(Shape);

    public static Selection Of(Request request, FileArray field, int? layer)
    {
        var (shape, layers) = (field.Shape, Shapes.Layers(field.Shape));
        if (layer is not { } chosen)
            return new(shape, 0);
        if ((uint)chosen < layers)
            return new(shape[..2], chosen * shape[0] * shape[1]);

        // The library's own setting counts from 0, and a program's users count from 1.
        var first = request.OwnNames is null ? 0L : 1L;
        var cure = Invariant($"Give {request.NameOf("layer")} a number from {first} to {first + layers - 1}.");
        throw Faults.At(field.Name, $"there is no layer {first + chosen}. {cure}");
    }

    public double[] From(double[] values) => values.Length == Count ? values : values[Start..(Start + Count)];
}
