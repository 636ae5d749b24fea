namespace CemFunctional.Reading;

/// <summary>What one keyword says of the flow through one side of every cell, as a cell array.</summary>
internal sealed record FaceMultipliers(string Keyword, Side Side, double[] Values)
{
    /// <summary>The medium with all of them applied, and the keywords that changed a face between two active cells.</summary>
    public static (Medium Medium, ImmutableArray<string> Keywords) Applied(FileArray field, Selection selection, Medium medium)
    {
        var keywords = new List<string>();
        foreach (var across in field.Multipliers.GroupBy(given => given.Side.Normal()))
        {
            if (across.Key >= medium.Grid.Dimension)
                continue;
            double[] products = [.. medium.Multipliers((Axis)across.Key)];
            foreach (var given in across)
            {
                if (given.Multiply(products, field, selection, medium))
                    keywords.Add(given.Keyword);
            }
            medium = medium.WithMultipliers((Axis)across.Key, products)
                .Match(made => made, fault => throw Faults.At(field.Name, $"{fault.Message}"));
        }
        return (medium, medium.HasMultipliers ? [.. keywords.Distinct()] : []);
    }

    // Whether any product changed.
    private bool Multiply(double[] products, FileArray field, Selection selection, Medium medium)
    {
        var shape = medium.Grid.Shape;
        var axis = Side.Normal();
        var factors = selection.From(Values);
        var changed = false;
        foreach (var lower in Box.Of(shape.Moved(axis, -1)))
        {
            var below = shape.Number(lower);
            var above = below + shape.Stride(axis);
            var cell = Side.IsUpper() ? below : above;
            if (factors[cell] == 1 || !medium.IsActive(below) || !medium.IsActive(above))
                continue;
            if (factors[cell] is not (>= 0 and < double.PositiveInfinity))
            {
                throw Faults.At(field.Name,
                    $"{Keyword} is {factors[cell]} in {selection.Name(cell)}. Give 0 to seal a face, or more.");
            }
            products[below] *= factors[cell];
            changed = true;
        }
        return changed;
    }
}
