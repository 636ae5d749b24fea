using System.Globalization;

namespace CemFunctional.Cli;

/// <summary>A flag's value that is a number, a formula or a file with a value for each cell.</summary>
internal static class CellFlag
{
    public static T Read<T>(
        string text, Rock? rock, Terminal terminal,
        Func<double, T> ofNumber, Func<Func<Point, double>, T> ofFormula, Func<IEnumerable<double>, T> ofCells) =>
        ReadAny(text, rock, terminal, ofNumber, ofFormula, path => ofCells(rock is null ? [] : Load(path, rock, terminal)));

    /// <summary>
    /// The same with any kind of file. A formula comes first, so that a stray file named 1 or x changes nothing.
    /// </summary>
    public static T ReadAny<T>(
        string text, Rock? rock, Terminal terminal,
        Func<double, T> ofNumber, Func<Func<Point, double>, T> ofFormula, Func<string, T> ofFile)
    {
        T Positioned(Func<Point, double> formula)
        {
            if (rock is { IsField: true })
                terminal.Note($"In '{text}', x, y and z are measured in the logical box of {rock.Name}, from its first corner.");
            return ofFormula(formula);
        }

        return Values.IsNumber(text)
            ? ofNumber(double.Parse(text, NumberStyles.Float, CultureInfo.InvariantCulture))
            : Formula.OfPosition(text, rock?.Medium.Grid.Dimension ?? 3).Match(Positioned, fault => Exists(text, rock)
                ? ofFile(text)
                : throw Values.Fault($"'{text}' is neither a file nor a formula. {fault.Message}"));
    }

    public static int LayersOf(ImmutableArray<int> cells) => cells is [_, _, var layers] ? layers : 1;

    // If only some ranks find the file, loading it will say so.
    private static bool Exists(string path, Rock? rock) =>
        (rock?.Medium.Grid.Ranks ?? Ranks.Alone).Gather(Path.Exists(path) ? 1 : 0).Contains(1);

    private static ImmutableArray<double> Load(string path, Rock rock, Terminal terminal)
    {
        var field = CellField.Load(path, rock.File.Options with { Variable = null }).OrFault();
        var cells = rock.Unsplit.Grid.Cells;
        if (!field.Cells.Take(2).SequenceEqual(cells.Take(2)) || LayersOf(field.Cells) != LayersOf(cells))
            throw Values.Fault($"{path} has {Words.By(field.Cells)} cells, not {Words.By(cells)}. Give it the shape of FIELD.");
        terminal.Warnings(field.Warnings);
        return rock.OnSplitCells(field.Values);
    }
}
