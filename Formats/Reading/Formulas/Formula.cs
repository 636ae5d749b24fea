using CemFunctional.Reading;
using LanguageExt;

namespace CemFunctional;

/// <summary>Turns text such as <c>sin(pi*x)^2</c> into a function that any number of threads may call.</summary>
/// <remarks>
/// From the loosest binding to the tightest: <c>||</c>, <c>&amp;&amp;</c>, comparisons (1 if true, else 0), <c>+ -</c>,
/// <c>* / %</c>, signs, and the power <c>^</c>, which groups to the right. There are <c>pi</c>, <c>e</c>, the usual functions,
/// and <c>if(test, then, else)</c>. <c>log</c> is the natural logarithm.
/// </remarks>
public static class Formula
{
    /// <summary>A function of <c>x</c>, <c>y</c> and, when <paramref name="dimension"/> is 3, <c>z</c>.</summary>
    /// <returns>The function, or an error that names the position of the fault.</returns>
    public static Fin<Func<Point, double>> OfPosition(string text, int dimension)
    {
        ThrowIfNull(text);
        return Faults.Caught(text, () => FormulaParser.Parse(text, dimension == 3 ? ["x", "y", "z"] : ["x", "y"]));
    }

    /// <summary>A function of a file's value <c>v</c>, for <see cref="ReadOptions.Transform"/>.</summary>
    /// <returns>The function, or an error that names the position of the fault.</returns>
    public static Fin<Func<double, double>> OfValue(string text)
    {
        ThrowIfNull(text);
        return Faults.Caught<Func<double, double>>(text, () =>
        {
            var term = FormulaParser.Parse(text, ["v"]);
            return value => term(new Point(value, 0));
        });
    }
}
