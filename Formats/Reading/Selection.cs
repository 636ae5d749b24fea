namespace CemFunctional.Reading;

/// <summary>The run of a file's cells that is read: all of them, or one layer.</summary>
internal sealed record Selection(int[] Shape, int Start)
{
    public int Count => Shapes.Count(Shape);

    public static Selection Of(FileField field, int? layer)
    {
        var (shape, layers) = (field.Shape, Shapes.Layers(field.Shape));
        if (layer is not { } chosen)
            return new(shape, 0);
        return (uint)chosen < layers
            ? new(shape[..2], chosen * shape[0] * shape[1])
            : throw Faults.At(field.Name, $"there is no layer {chosen + 1L}. Give --layer a number from 1 to {layers}.");
    }

    public double[] From(double[] values) => values.Length == Count ? values : values[Start..(Start + Count)];
}
