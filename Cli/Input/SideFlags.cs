using LanguageExt;
using LanguageExt.Common;

namespace CemFunctional.Cli;

/// <summary>--pressure, --flux and --robin.</summary>
internal static class SideFlags
{
    private static readonly string[] Names = ["xmin", "xmax", "ymin", "ymax", "zmin", "zmax", "all"];

    private static readonly Flag[] Closing = [Flags.Flux, Flags.Robin, Flags.Fixed, Flags.Wells];

    /// <summary>--pressure, with the default that suits the rock and the other flags.</summary>
    public static Flag PressureFlag(Arguments arguments, Rock? rock) =>
        rock is { IsField: true } || Array.Exists(Closing, arguments.Has)
            ? Flags.Pressure with { Default = "none" }
            : Flags.Pressure;

    public static Validation<Error, Boundary> Read(Job job, Rock? rock)
    {
        var (arguments, dimension) = (job.Arguments, rock?.Medium.Grid.Dimension ?? 3);
        Validation<Error, ImmutableList<Named>> Each(Flag flag, string example, Func<string, Side?, SideCondition> meaning) =>
            arguments.ReadEach(flag, text => ReadSide(flag, text, example, meaning, rock));
        var pressures = arguments.Texts(PressureFlag(arguments, rock)) is [var only] && IsNone(only)
            ? ImmutableList<Named>.Empty
            : Each(Flags.Pressure, "xmin=1",
                (text, _) => Values.NumberOrFormula(text, dimension, SideCondition.Pressure, SideCondition.Pressure));
        var inflows = Each(Flags.Flux, "zmin=4e-4", (text, side) => CellFlag.ReadAny(text, rock, job.Terminal,
            SideCondition.Inflow, SideCondition.Inflow, path => SideCondition.Inflow(OnSide(path, side, rock, job.Terminal))));
        return (pressures, inflows, Each(Flags.Robin, "xmax=0.1:25", (text, _) => Robin(text, dimension)))
            .Apply((first, second, third) => first.AddRange(second).AddRange(third))
            .Bind(sides => Arguments.Check("", () => Joined(sides)));
    }

    /// <summary>The conditions as they were typed.</summary>
    public static string Text(Arguments arguments, Rock rock)
    {
        var pressures = arguments.Texts(PressureFlag(arguments, rock)).Where(text => !IsNone(text));
        IEnumerable<string> Of(Flag flag) => arguments.Texts(flag).Select(text => $"{flag.Name} {text}");
        return string.Join(", ", pressures.Concat(Of(Flags.Flux)).Concat(Of(Flags.Robin)).DefaultIfEmpty("closed"));
    }

    public static bool AreClosed(Arguments arguments) => arguments.Texts(Flags.Pressure).All(IsNone);

    private static bool IsNone(string text) => text.Equals("none", StringComparison.OrdinalIgnoreCase);

    private static Named ReadSide(Flag flag, string text, string example, Func<string, Side?, SideCondition> meaning, Rock? rock)
    {
        if (IsNone(text) && flag == Flags.Pressure)
            throw Values.Fault($"'none' closes every side. Give it alone, or leave it out: sides not named have no flow.");
        if (rock is { Medium.HasSides: false } && flag != Flags.Flux)
            throw Values.Fault($"A field model has no connections to the outside. Drive it with wells, --fixed or --flux.");
        if (text.Split('=', 2, StringSplitOptions.TrimEntries) is not [var name, var value])
            throw Values.Fault($"'{text}' needs one equals sign. Write it like {example}.");
        Side? side = Values.Choice(name, Names) is < 6 and var number ? (Side)number : null;
        return side >= Side.ZMin && rock?.Medium.Grid.Dimension == 2
            ? throw Values.Fault($"A 2D problem has no {name} side. Give conditions on xmin, xmax, ymin or ymax.")
            : new(flag, side, value, meaning(value, side));
    }

    // An array with a value for each of the file's cells on a side.
    private static Func<Point, double> OnSide(string path, Side? named, Rock? rock, Terminal terminal)
    {
        var side = named ?? throw Values.Fault($"An array belongs to one side. Name that in place of 'all'.");
        if (rock is null)
            return _ => 0;
        int[] shape = [.. rock.Unsplit.Grid.Cells.RemoveAt((int)side / 2).Append(1).Take(2)];
        var options = new ReadOptions { NameOf = Flags.NameOf };

        // A bare list of numbers has no shape of its own.
        var field = CellField.Load(path, options)
            .Match(read => read, _ => CellField.Load(path, options with { Cells = [.. shape] }).OrFault());
        if (!field.Cells.Where(count => count > 1).SequenceEqual(shape.Where(count => count > 1)))
            throw Values.Fault($"{path} has {Words.By(field.Cells)} values. Give it the side's shape, {Words.By([.. shape])}.");
        terminal.Warnings(field.Warnings);
        return rock.Unsplit.Grid.OnSide(side, field.Values);
    }

    private static SideCondition Robin(string text, int dimension)
    {
        if (text.Split(':') is not [var leakance, var pressure])
            throw Values.Fault($"'{text}' is not a leakance and a pressure. Write it like xmax=0.1:25.");
        Func<Point, double> Function(string part) =>
            Values.NumberOrFormula<Func<Point, double>>(part, dimension, number => _ => number, function => function);
        return Values.IsNumber(leakance) && Values.IsNumber(pressure)
            ? SideCondition.Robin(Values.Number(leakance), Values.Number(pressure))
            : SideCondition.Robin(Function(leakance), Function(pressure));
    }

    // To say the same twice does no harm.
    private static Boundary Joined(ImmutableList<Named> sides)
    {
        var boundary = sides.Find(given => given.Side is null) is { } all ? Boundary.Everywhere(all.Condition) : Boundary.Closed;
        foreach (var own in sides)
        {
            bool Differs(Named other) => other.Flag != own.Flag || (other.Text != own.Text && other.Condition != own.Condition);
            if (sides.Find(other => other.Side == own.Side && Differs(other)) is { } second)
                throw NamedTwice(own, second);
            boundary = own.Side is { } side ? boundary.With(side, own.Condition) : boundary;
        }

        return boundary;
    }

    private static UsageException NamedTwice(Named first, Named second)
    {
        var name = first.Side?.Name() ?? "all";
        var what = first.Flag == Flags.Pressure && second.Flag == Flags.Pressure ? "pressures" : "conditions";
        var both = $"--{first.Flag.Name} {name}={first.Text} and --{second.Flag.Name} {name}={second.Text}";
        return new(Flags.Blame(second.Flag.Name, $"There are two {what} for {name}. Give one of {both}."));
    }

    // No side stands for all that are not named.
    private sealed record Named(Flag Flag, Side? Side, string Text, SideCondition Condition);
}
