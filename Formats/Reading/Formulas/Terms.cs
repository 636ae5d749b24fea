using Expression = System.Func<CemFunctional.Point, double>;

namespace CemFunctional.Reading;

/// <summary>What a formula's operators and functions mean. Each makes a closure, which needs no compiling.</summary>
internal static class Terms
{
    public const string Functions = "sin, cos, tan, asin, acos, atan, sinh, cosh, tanh, exp, log, ln, log2, log10, sqrt, abs, "
        + "sign, floor, ceil, round, isnan, pow(a,b), atan2(y,x), hypot(a,b), mod(a,b), min(a,b,...), max(a,b,...) "
        + "and if(test,then,else)";

    public static Expression Variable(int axis) => axis switch
    {
        0 => at => at.X,
        1 => at => at.Y,
        _ => at => at.Z,
    };

    public static Expression Constant(double value) => _ => value;

    public static Expression Negated(Expression term) => at => -term(at);

    public static Expression Operation(string symbol, Expression left, Expression right) => symbol switch
    {
        "+" => at => left(at) + right(at),
        "-" => at => left(at) - right(at),
        "*" => at => left(at) * right(at),
        "/" => at => left(at) / right(at),
        "%" => at => Modulo(left(at), right(at)),
        "<" => at => left(at) < right(at) ? 1 : 0,
        ">" => at => left(at) > right(at) ? 1 : 0,
        "<=" => at => left(at) <= right(at) ? 1 : 0,
        ">=" => at => left(at) >= right(at) ? 1 : 0,
        "==" => at => left(at) == right(at) ? 1 : 0,
        "!=" => at => left(at) != right(at) ? 1 : 0,
        "&&" => at => left(at) != 0 && right(at) != 0 ? 1 : 0,
        "||" => at => left(at) != 0 || right(at) != 0 ? 1 : 0,
        _ => at => Math.Pow(left(at), right(at)),
    };

    /// <summary>A call, or null if no function of that name takes that many arguments.</summary>
    public static Expression? Call(string name, List<Expression> arguments) => (name, arguments) switch
    {
        (_, [var only]) => OfOne(name) is { } function ? at => function(only(at)) : null,
        ("if", [var test, var then, var otherwise]) => at => test(at) != 0 ? then(at) : otherwise(at),
        ("min", _) => arguments.Aggregate((one, other) => at => Math.Min(one(at), other(at))),
        ("max", _) => arguments.Aggregate((one, other) => at => Math.Max(one(at), other(at))),
        ("pow", [var number, var power]) => Operation("^", number, power),
        ("mod", [var number, var period]) => Operation("%", number, period),
        ("atan2", [var y, var x]) => at => Math.Atan2(y(at), x(at)),
        ("hypot", [var x, var y]) => at => double.Hypot(x(at), y(at)),
        _ => null,
    };

    private static Func<double, double>? OfOne(string name) => name switch
    {
        "sin" => Math.Sin,
        "cos" => Math.Cos,
        "tan" => Math.Tan,
        "asin" => Math.Asin,
        "acos" => Math.Acos,
        "atan" => Math.Atan,
        "sinh" => Math.Sinh,
        "cosh" => Math.Cosh,
        "tanh" => Math.Tanh,
        "exp" => Math.Exp,
        "log" or "ln" => Math.Log,
        "log2" => Math.Log2,
        "log10" => Math.Log10,
        "sqrt" => Math.Sqrt,
        "abs" => Math.Abs,
        "floor" => Math.Floor,
        "ceil" => Math.Ceiling,
        "round" => value => Math.Round(value, MidpointRounding.AwayFromZero),
        "sign" => value => value > 0 ? 1 : value < 0 ? -1 : value,
        "isnan" => value => double.IsNaN(value) ? 1 : 0,
        _ => null,
    };

    // With the sign of the period, so that a pattern repeats through zero.
    private static double Modulo(double number, double period) => number - period * Math.Floor(number / period);
}
