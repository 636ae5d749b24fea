using System.Text.Json;

namespace CemFunctional.Cli;

/// <summary>A tensor's figures, without its solutions. Each array has an entry for each of the grid's axes.</summary>
internal sealed record TensorReadings(double[][] Rows, double[] PrincipalValues, double[][] PrincipalAxes)
{
    // An entry below this share of the largest is shown to people as 0.
    private const double RoundOff = 1e-12;

    public static TensorReadings Of(PermeabilityTensor tensor)
    {
        var rows = tensor.ToMatrix().ToRowArrays();
        double[] Components(Point axis) => new[] { axis.X, axis.Y, axis.Z }[..rows.Length];
        return new(rows, [.. tensor.PrincipalValues], [.. tensor.PrincipalAxes.Select(Components)]);
    }

    public IEnumerable<(string Label, string Value)> Quantities()
    {
        string Entry(double value, int row, int column) =>
            Words.Quantity(Math.Abs(value) > RoundOff * Math.Sqrt(Rows[row][row] * Rows[column][column]) ? value : 0);
        foreach (var (n, row) in Rows.Index())
            yield return ($"Tensor, row {((Axis)n).Name()}",
                Words.Join(", ", row.Select((value, column) => Entry(value, n, column))));
        foreach (var (n, axis) in PrincipalAxes.Index())
        {
            var direction = Words.Join(", ", axis.Select(component => Math.Round(component, 4) + 0.0));
            yield return (Invariant($"Principal value {n + 1}"), $"{Words.Quantity(PrincipalValues[n])} along ({direction})");
        }
    }

    public void Write(Utf8JsonWriter json)
    {
        static IEnumerable<string> Arrays(double[][] rows) => rows.Select(row => $"[{Words.Join(", ", row)}]");
        json.Numbers("tensor", Arrays(Rows));
        json.Numbers("principal_values", PrincipalValues);
        json.Numbers("principal_axes", Arrays(PrincipalAxes));
    }
}
