namespace CemFunctional.Reading;

/// <summary>How netCDF and GDAL store values: value = stored · scale + offset. What is missing is decided before that.</summary>
internal sealed record Packing(double Scale, double Offset)
{
    /// <summary>The stored values that stand for missing data.</summary>
    public double[] Markers { get; init; } = [];

    /// <summary>Stored values outside these ends are missing too.</summary>
    public (double Least, double Greatest) Valid { get; init; } = (double.NegativeInfinity, double.PositiveInfinity);

    /// <summary>What marks missing data among the unpacked values.</summary>
    public double? Missing => Markers is [] && Valid is (double.NegativeInfinity, double.PositiveInfinity) ? null : double.NaN;

    /// <summary>Works in place, and returns how many values that are no marker were outside the valid range.</summary>
    public int Unpack(Span<double> values)
    {
        if (Missing is null && Scale == 1 && Offset == 0)
            return 0;
        var invalid = 0;
        foreach (ref var value in values)
        {
            var isMarked = false;
            foreach (double? marker in Markers)
                isMarked |= marker.Is(value);
            var isInvalid = !isMarked && (value < Valid.Least || value > Valid.Greatest);
            invalid += isInvalid ? 1 : 0;
            value = isMarked || isInvalid ? double.NaN : value * Scale + Offset;
        }
        return invalid;
    }
}
