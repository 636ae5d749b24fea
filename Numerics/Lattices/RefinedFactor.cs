namespace CemFunctional.Numerics;

/// <summary>One box's factor, whose solves with M + UUᵀ are refined.</summary>
/// <remarks>They go through M⁻¹, and so lose as many digits as M is close to singular, though M + UUᵀ itself is not.</remarks>
internal sealed class RefinedFactor : IBoxFactors
{
    // Each pass leaves ε·trace/ground of the error, which is about a thousandth at most in a region that does not float.
    private const int Passes = 2;

    private readonly IBoxFactors factor;
    private readonly List<MatrixEntry> entries = [];
    private readonly List<(int Start, double[] Values)> columns = [];

    public RefinedFactor(IBoxFactors factor, Piece[] pieces)
    {
        this.factor = factor;
        var numbers = new Dictionary<GridIndex, int>();
        foreach (var piece in pieces)
        {
            columns.AddRange(piece.Columns.Select(values => (numbers.Count, values)));
            foreach (var node in piece.Nodes)
                numbers.Add(node, numbers.Count);
        }
        foreach (var (row, column, value) in pieces.SelectMany(piece => piece.Terms).SelectMany(term => term.Entries()))
        {
            if (numbers.TryGetValue(row, out var i) && numbers.TryGetValue(column, out var j))
                entries.Add(new(i, j, value));
        }
    }

    public bool IsDefinite => factor.IsDefinite;

    public double[] SolveUpdated(ArraySegment<double>[] loads, Action<int, ArraySegment<double>>? addMeasured = null)
    {
        var load = loads[0].ToArray();
        var measured = factor.SolveUpdated(loads, addMeasured);
        Refine(loads[0], load);
        return measured;
    }

    public void SolveColumns(Range columns, Action<int, int, ArraySegment<double>> use) =>
        factor.SolveColumns(columns, (box, column, x) =>
        {
            var load = new double[x.Count];
            this.columns[column].Values.CopyTo(load, this.columns[column].Start);
            Refine(x, load);
            use(box, column, x);
        });

    private void Refine(Span<double> x, double[] load)
    {
        for (var pass = 0; pass < Passes; pass++)
        {
            double[] residual = [.. load];
            foreach (var (row, column, value) in entries)
                residual[row] -= value * x[column];
            foreach (var (start, values) in columns)
                Vectors.AddMultiple(residual.AsSpan(start, values.Length), -Vectors.Dot(values, x[start..]), values);
            factor.SolveUpdated([residual]);
            Vectors.AddMultiple(x, 1, residual);
        }
    }
}
