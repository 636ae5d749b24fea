namespace CemFunctional.Reading;

/// <summary>An INIT or EGRID file: the arrays of its global grid, by name.</summary>
internal sealed class ResultFile
{
    private readonly List<ResultArray> all;
    private readonly Dictionary<string, ResultArray> global = [];

    private ResultFile(string name, List<ResultArray> arrays)
    {
        Name = name;
        all = arrays;
        var isLocal = false;
        foreach (var array in all)
        {
            isLocal = array.Name switch
            {
                "LGR" or "LGRJOIN" or "NNCHEADA" => true,
                "ENDLGR" or "LGRSGONE" => false,
                "LGRHEADI" => array.Values.Value is not [0, ..],
                "NNCHEAD" => array.Values.Value is [_, not 0, ..],
                _ => isLocal,
            };
            if (!isLocal)
                global.TryAdd(array.Name, array);
        }
    }

    public string Name { get; }

    /// <summary>The name of its first array, which tells its kind.</summary>
    public string First => all[0].Name;

    public IEnumerable<string> LocalGrids =>
        all.Where(array => array.Name == "LGR").Select(array => array.Text.Trim()).Distinct();

    /// <summary>The global cells that its local grids refine, counting from 1. One with a parent refines no such cell.</summary>
    public IEnumerable<double> HostCells
    {
        get
        {
            var hasParent = false;
            foreach (var array in all)
            {
                if (array.Name is "LGR" or "LGRPARNT")
                    hasParent = array.Name == "LGRPARNT" && array.Text.Trim() is not ("" or "GLOBAL");
                foreach (var cell in array.Name == "HOSTNUM" && !hasParent ? array.Values.Value : [])
                    yield return cell;
            }
        }
    }

    /// <summary>Its grid's unit of length in metres, if it states one.</summary>
    public double? Metres =>
        Text("GRIDUNIT").ToUpperInvariant() switch { ['M', ..] => 1, ['F', ..] => 0.3048, ['C', ..] => 0.01, _ => null };

    public double[]? this[string array] => global.GetValueOrDefault(array)?.Values.Value;

    /// <summary>A GRID file is read as the EGRID that says the same.</summary>
    public static ResultFile Of(string name, ReadOnlyMemory<byte> content)
    {
        var arrays = ResultArrays.Of(name, content);
        return new(name, arrays is [{ Name: "DIMENS" }, ..] ? GridFile.AsEgrid(name, arrays) : arrays);
    }

    public string Text(string array) => global.GetValueOrDefault(array)?.Text ?? "";

    /// <summary>One item of a header, counting from 1 as the manuals do; 0 if there is none.</summary>
    public double Header(string header, int number) => this[header]?.ElementAtOrDefault(number - 1) ?? 0;

    public double[] Required(string array, long? length = null) => this[array] switch
    {
        null => throw Fault($"it has no {array}, and may be cut off. {ReservoirModel.Cure}"),
        var values when length is { } due && values.Length != due =>
            throw Fault($"its {array} has {values.Length} values but needs {due}. {ReservoirModel.Cure}"),
        var values => values,
    };

    /// <summary>The shape that three items of a header give, from one on.</summary>
    public GridIndex Shape(string header, int first)
    {
        Required(header);
        var cells = Shapes.Checked(Name, [.. Enumerable.Range(first, 3).Select(item => (long)Header(header, item))]);
        return new(cells[0], cells[1], cells[2]);
    }

    public CemException Fault(FormattableString text) => Faults.At(Name, text);
}
