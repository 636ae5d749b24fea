namespace Benchmark;

/// <summary>A Markdown table, whose rows are printed as they are measured.</summary>
/// <param name="Name">The name that selects all its rows.</param>
/// <param name="Columns">Its headings.</param>
/// <param name="Parts">Each prints one row or a few, and is selected by its name.</param>
internal sealed record Table(string Name, string[] Columns, (string Name, Action Print)[] Parts)
{
    public static void Row(params IEnumerable<string> cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    /// <summary>Prints the parts that are named, or all if none is. One that fails does not stop the others.</summary>
    /// <returns>How many failed. A part that lacks its data is skipped, which is no failure.</returns>
    public int Print(string[] names)
    {
        var chosen = Array.FindAll(Parts, part => names is [] || names.Contains(Name) || names.Contains(part.Name));
        if (chosen is [])
            return 0;
        Row(Columns);
        Console.WriteLine($"|{string.Concat(Columns.Select(_ => "---|"))}");
        var failures = chosen.Count(part => !Succeeds(part.Name, part.Print));
        Console.WriteLine();
        return failures;
    }

    private bool Succeeds(string name, Action print)
    {
        void Note(string text) => Row([name, text, .. Columns.Skip(2).Select(_ => "")]);
        try
        {
            print();
        }
        catch (FileNotFoundException missing)
        {
            Note($"skipped: {missing.Message}");
        }
        catch (InvalidOperationException failure)
        {
            Note("failed");
            Console.Error.WriteLine(failure.Message);
            return false;
        }
        return true;
    }
}
