namespace CemFunctional.Reading;

/// <summary>How netCDF and GDAL store values: value = stored · scale + offset, and a marker is compared before that.</summary>
internal sealed record Packing(double? Marker, double Scale, double Offset)
{
    /// <summary>What marks missing data among the unpacked values.</summary>
    public double? Missing => IsPlain || Marker is null ? Marker : double.NaN;

    private bool IsPlain => Scale == 1 && Offset == 0;

    public double[] Unpacked(double[] stored) =>
        IsPlain ? stored : Array.ConvertAll(stored, value => Marker.Is(value) ? double.NaN : value * Scale + Offset);
}
