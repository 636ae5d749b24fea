namespace CemFunctional.Numerics;

/// <summary>A dense Gram matrix of a few functions.</summary>
internal static class SmallGram
{
    /// <summary>The c with G·c = load, by elimination from the last function. One that depends on later ones gets zero.</summary>
    public static double[] Solve(double[][] gram, double[] load)
    {
        var rows = new double[load.Length][];
        for (var i = 0; i < rows.Length; i++)
            rows[i] = [.. gram[i], load[i]];
        var isKept = new bool[rows.Length];
        for (var p = rows.Length - 1; p >= 0; p--)
        {
            isKept[p] = rows[p][p] > GramFactor.SmallestPivot * gram[p][p];
            for (var i = 0; i < rows.Length && isKept[p]; i++)
            {
                if (i != p)
                    Vectors.AddMultiple(rows[i], -rows[i][p] / rows[p][p], rows[p]);
            }
        }
        var coefficients = new double[rows.Length];
        for (var i = 0; i < rows.Length; i++)
            coefficients[i] = isKept[i] ? rows[i][^1] / rows[i][i] : 0;
        return coefficients;
    }
}
