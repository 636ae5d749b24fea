using Benchmark;

switch (args)
{
    // The benchmark starts itself for what needs a fresh process or other runtime settings.
    case ["--child", "kernels"]:
        KernelTimes.Print();
        return 0;
    case ["--child", "sources", var field]:
        SourceTimes.Print(field);
        return 0;
    case [var cem, var peers, .. var only] when File.Exists(cem) && File.Exists(Path.Combine(peers, "reference", "peers.py")):
        var folder = Directory.CreateTempSubdirectory("cem-benchmark-");
        try
        {
            return new Cases(Path.GetFullPath(cem), Path.GetFullPath(peers), folder.FullName).Run(only);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    default:
        Console.Error.WriteLine("Give the cem executable, the folder with the peers' reference/ and data/, and optionally case names.");
        return 2;
}
