using Benchmark;

// The benchmark starts itself for what needs a fresh process or other runtime settings.
switch (args)
{
    case ["--child", "kernels"]:
        KernelTimes.Print();
        return 0;
    case ["--child", "sources", var field]:
        SourceTimes.Print(field);
        return 0;
    case ["--child", "heat"]:
        HeatTimes.Print();
        return 0;
    case ["--child", "rebuild"]:
        RebuildTimes.Print();
        return 0;
    case ["--child", "traffic", var kx, var kz, var threads]:
        Traffic.Print(kx, kz, int.Parse(threads, System.Globalization.CultureInfo.InvariantCulture));
        return 0;
    case ["--child", "messages", var image]:
        StepMessages.Print(image);
        return 0;
}

if (Options.Parse(args) is not { } options)
{
    Console.Error.WriteLine(Options.Usage);
    return 2;
}

var folder = Directory.CreateTempSubdirectory("cem-benchmark-");
try
{
    var inputs = new Inputs(options, folder.FullName);
    Table[] tables =
    [
        new Speed(options, inputs).Table, Traffic.TableFor(options, inputs), .. new Scaling(options, inputs).Tables,
        new Cases(options.Cem, inputs).Table,
    ];
    var names = tables.SelectMany(table => table.Parts.Select(part => part.Name).Prepend(table.Name)).Distinct().ToArray();
    if (options.Names.Except(names).FirstOrDefault() is { } unknown)
    {
        Console.Error.WriteLine($"There is no row {unknown}. Choose from {string.Join(", ", names)}.");
        return 2;
    }
    if (!Pinned.IsPossible)
        Console.Error.WriteLine("The runs cannot be pinned without taskset, so one thread may get help from other cores.");
    return tables.Sum(table => table.Print(options.Names)) == 0 ? 0 : 1;
}
finally
{
    folder.Delete(recursive: true);
}
