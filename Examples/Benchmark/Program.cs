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
    case ["--child", "heat"]:
        HeatTimes.Print();
        return 0;
    case ["--child", "traffic", var kx, var kz, var blocks]:
        Traffic.Print(kx, kz, Array.ConvertAll(blocks.Split('x'), int.Parse));
        return 0;
    case [var cem, .. var rest] when File.Exists(cem) && (rest is not ["--peers", ..] || HasPeers(rest)):
        var (peers, only) = rest is ["--peers", var given, .. var names] ? (Path.GetFullPath(given), names) : (null, rest);
        var folder = Directory.CreateTempSubdirectory("cem-benchmark-");
        try
        {
            return new Cases(Path.GetFullPath(cem), peers, folder.FullName).Run(only);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    default:
        Console.Error.WriteLine("Give CEM [--peers FOLDER] [CASE...]: the cem executable, and a folder that holds data/.");
        return 2;
}

static bool HasPeers(string[] words) => words is [_, var folder, ..] && Directory.Exists(Path.Combine(folder, "data"));
