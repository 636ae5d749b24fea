using System.Globalization;
using Expression = System.Func<CemFunctional.Point, double>;

namespace CemFunctional.Reading;

/// <summary>Parses a formula by precedence climbing.</summary>
internal sealed class FormulaParser(string text, string[] variables)
{
    private const int Comparison = 3, Sign = 6, Power = 7;

    // Longer symbols stand before their prefixes.
    private static readonly (string Symbol, int Binding)[] Operators =
    [
        ("||", 1), ("&&", 2), ("<=", Comparison), (">=", Comparison), ("==", Comparison), ("!=", Comparison),
        ("<", Comparison), (">", Comparison), ("+", 4), ("-", 4), ("**", Power), ("^", Power), ("*", 5), ("/", 5), ("%", 5),
    ];

    private int position;
    private int depth;

    public static Expression Parse(string text, string[] variables)
    {
        var parser = new FormulaParser(text.Replace('\u2212', '-'), variables);
        if (text.Length > Limits.FormulaLength)
            throw parser.Fault(Limits.FormulaLength, $"this is past the limit of {Limits.FormulaLength} characters. Shorten it.");
        var term = parser.Expression(0);
        return parser.Next() is null ? term : throw parser.Unexpected("an operator such as * or the end");
    }

    private Expression Expression(int loosest)
    {
        if (++depth > Limits.FormulaDepth)
            throw Fault(position, $"it is nested past the limit of {Limits.FormulaDepth} levels. Simplify it.");
        var (term, compared) = (Operand(), false);
        while (NextOperator() is ({ } symbol, var binding) && binding >= loosest)
        {
            if (compared && binding == Comparison)
                throw Fault(position, $"comparisons do not chain. Join them with &&, as in 0<x && x<1.");
            (position, compared) = (position + symbol.Length, binding == Comparison);
            term = Terms.Operation(symbol, term, Expression(binding == Power ? Power : binding + 1));
        }
        depth--;
        return term;
    }

    private Expression Operand() =>
        Take('-') ? Terms.Negated(Expression(Sign))
        : Take('+') ? Expression(Sign)
        : Take('(') ? Closed(Expression(0))
        : Next() is (>= '0' and <= '9') or '.' ? Number()
        : Next() is { } first && char.IsLetter(first) ? Named()
        : throw Unexpected("a number, a name or (");

    private Expression Number()
    {
        var start = position;
        Skip(letter => char.IsAsciiDigit(letter) || letter == '.');
        if (text.AsSpan(position) is ['e' or 'E', '+' or '-', >= '0' and <= '9', ..] or ['e' or 'E', >= '0' and <= '9', ..])
        {
            position += 2;
            Skip(char.IsAsciiDigit);
        }
        var word = text[start..position];
        return double.TryParse(word, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value)
            ? Terms.Constant(value)
            : throw Fault(start, $"{Faults.Quote(word)} is not a finite number. Write one like 1.5e-3.");
    }

    private Expression Named()
    {
        var start = position;
        Skip(char.IsLetterOrDigit);
        var name = text[start..position].ToLowerInvariant();
        if (Take('('))
        {
            List<Expression> arguments = [Expression(0)];
            while (Take(','))
                arguments.Add(Expression(0));
            return Closed(Terms.Call(name, arguments) ?? throw Fault(start,
                $"no function {Faults.Quote(name)} takes {arguments.Count} argument(s). There are {Terms.Functions}."));
        }
        var known = string.Join(", ", variables);
        return Array.IndexOf(variables, name) is >= 0 and var axis ? Terms.Variable(axis) : name switch
        {
            "pi" or "π" => Terms.Constant(Math.PI),
            "e" => Terms.Constant(Math.E),
            "z" when variables.Length == 2 => throw Fault(start, $"a 2D problem has no z. Use x and y."),
            _ => throw Fault(start, $"{Faults.Quote(name)} is not known. Use {known}, pi, e, or a function such as sin(...)."),
        };
    }

    private Expression Closed(Expression term) => Take(')') ? term : throw Unexpected("an operator such as * or a closing )");

    private (string? Symbol, int Binding) NextOperator() => Next() is null
        ? default
        : Array.Find(Operators, known => text.AsSpan(position).StartsWith(known.Symbol, StringComparison.Ordinal));

    private char? Next()
    {
        Skip(char.IsWhiteSpace);
        return position < text.Length ? text[position] : null;
    }

    private bool Take(char symbol)
    {
        var found = Next() == symbol;
        position += found ? 1 : 0;
        return found;
    }

    private void Skip(Func<char, bool> wanted)
    {
        while (position < text.Length && wanted(text[position]))
            position++;
    }

    private CemException Unexpected(string expected) =>
        Fault(position, $"expected {expected}, but found {(Next() is null ? "the end" : Faults.Quote(text[position..]))}.");

    private CemException Fault(int at, FormattableString cause) =>
        Faults.At(Invariant($"Formula {Faults.Quote(text)}, position {at + 1}"), cause);
}
