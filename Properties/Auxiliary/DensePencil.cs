using CemFunctional.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace CemFunctional.Properties;

/// <summary>A pencil of dense matrices, with any function for its shifted solve.</summary>
internal sealed class DensePencil(Matrix<double> mass, double shift, Func<Vector<double>, Vector<double>> solve) : IPencil
{
    public double Shift => shift;

    public ReadOnlySpan<double> MassDiagonal => mass.Diagonal().ToArray();

    /// <summary>All eigenvalues of Kφ = λSφ on some of the unknowns, lowest first.</summary>
    public static double[] Spectrum(Matrix<double> stiffness, Matrix<double> mass, int[] on)
    {
        if (on.Length == 0)
            return [];
        Matrix<double> Scaled(Matrix<double> matrix) => Matrix<double>.Build.Dense(on.Length, on.Length,
            (i, j) => matrix[on[i], on[j]] / Math.Sqrt(mass[on[i], on[i]] * mass[on[j], on[j]]));
        var inverse = Scaled(mass).Cholesky().Factor.Inverse();
        var reduced = inverse * Scaled(stiffness) * inverse.Transpose();
        return [.. reduced.Evd(Symmetricity.Symmetric).EigenValues.Select(value => value.Real).Order()];
    }

    public void ApplyMass(Panel y, Panel x)
    {
        for (var lane = 0; lane < x.Width; lane++)
            y.Set(lane, (Lane(y, lane) + mass * Lane(x, lane)).ToArray());
    }

    public void SolveShifted(Panel loads, Workers worker)
    {
        for (var lane = 0; lane < loads.Width; lane++)
            loads.Set(lane, solve(Lane(loads, lane)).ToArray());
    }

    private static Vector<double> Lane(Panel panel, int lane)
    {
        var values = new double[panel.Rows];
        panel.Get(lane, values);
        return Vector<double>.Build.Dense(values);
    }
}
