using MathNet.Numerics.LinearAlgebra;

namespace CemFunctional;

/// <summary>
/// A symmetric effective tensor: the energy products of the solutions for unit gradients, over the box's volume.
/// </summary>
[TypeFormatterSource]
public sealed record PermeabilityTensor
{
    private readonly Drop[] drops;
    private readonly double[,] entries;

    internal PermeabilityTensor(RunOutcome[] outcomes, Drop[] drops)
    {
        this.drops = drops;
        Outcomes = [.. outcomes];
        entries = new double[outcomes.Length, outcomes.Length];
        var volume = drops[0].Medium.Grid.BoxVolume;
        for (var row = 0; row < outcomes.Length; row++)
        {
            var own = outcomes[row].Solution;
            entries[row, row] = own.Energy * own.Energy / volume;
            for (var column = 0; column < row; column++)
                entries[row, column] = entries[column, row] = own.EnergyProduct(outcomes[column].Solution) / volume;
        }

        // The entries err by round-off of the largest, which must not make a principal value negative.
        var eigen = ToMatrix().Evd(Symmetricity.Symmetric);
        int[] order = [.. Enumerable.Range(0, outcomes.Length).OrderByDescending(n => eigen.EigenValues[n].Real)];
        PrincipalValues = [.. order.Select(n => Math.Max(0, eigen.EigenValues[n].Real))];
        PrincipalAxes = [.. order.Select(n => Direction(eigen.EigenVectors.Column(n)))];
    }

    /// <summary>Its eigenvalues, largest first.</summary>
    public ImmutableArray<double> PrincipalValues { get; }

    /// <summary>The unit vector of each, with its largest component positive.</summary>
    public ImmutableArray<Point> PrincipalAxes { get; }

    /// <summary>How the solve along each axis ended, with its solution.</summary>
    public ImmutableArray<RunOutcome> Outcomes { get; }

    /// <summary>The mean flux along one axis for a unit fall in pressure along another.</summary>
    /// <exception cref="CemException">The grid has no such axis.</exception>
    public double Entry(Axis row, Axis column) => (uint)row < drops.Length && (uint)column < drops.Length
        ? entries[(int)row, (int)column]
        : throw new CemException("axis", "A 2D tensor has only the axes X and Y. Use those.");

    /// <summary>A copy, with rows and columns in the order x, y, z.</summary>
    public Matrix<double> ToMatrix() => Matrix<double>.Build.DenseOfArray(entries);

    /// <summary>For each axis, an interval that holds the diagonal entry of the differential equation's own tensor.</summary>
    /// <returns>None if the medium has multipliers.</returns>
    /// <inheritdoc cref="Upscaling.PermeabilityBounds"/>
    public ImmutableArray<PermeabilityInterval> DiagonalBounds(double tolerance = 1e-4)
    {
        Upscaling.RequirePositive(tolerance);
        return drops[0].Medium.HasMultipliers
            ? []
            : [.. Upscaling.Bounds([.. Outcomes.Select(run => run.Last)], drops, tolerance)];
    }

    /// <summary>Whether both come from equal runs.</summary>
    public bool Equals(PermeabilityTensor? other) => other is not null && Outcomes.SequenceEqual(other.Outcomes);

    /// <inheritdoc/>
    public override int GetHashCode() => entries[0, 0].GetHashCode();

    /// <inheritdoc/>
    public override string ToString() => string.Join("; ",
        ToMatrix().ToRowArrays().Select(row => string.Join(", ", row.Select(entry => Invariant($"{entry:G6}")))));

    private static Point Direction(Vector<double> vector)
    {
        var unit = Math.Sign(vector[vector.AbsoluteMaximumIndex()]) * vector;
        return new(unit[0] + 0.0, unit[1] + 0.0, unit.Count == 3 ? unit[2] + 0.0 : 0);
    }
}
