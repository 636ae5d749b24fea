using System.Text.Json;

namespace CemFunctional.Cli;

/// <summary>The files that an earlier run wrote into a folder, and that no one has changed since.</summary>
internal static class EarlierFiles
{
    /// <summary>The key under which a result lists the files beside it.</summary>
    public const string Key = "files";

    // Version 0.1.0 listed none, and wrote its result first. The others followed within this time.
    private static readonly TimeSpan OldSlack = TimeSpan.FromSeconds(10);

    /// <summary>All that <c>cem solve</c> may write beside its result.</summary>
    public static readonly string[] OfSolve =
    [
        "pressure.npy", "solution.vtr", "report.html", "flux.npz", "solution.vtu", "PRESSURE.grdecl", "wells.csv",
        "allocation.csv", "solution.pvtr",
    ];

    // No other name is ever removed, but for the pieces of a parallel VTK file, whatever a result may list.
    private static readonly string[] Names = [.. OfSolve, .. Coarsening.FileNames, PaperCommand.PageName];

    public static string[] In(string folder)
    {
        try
        {
            var result = Path.Combine(folder, Job.ResultName);
            using var json = JsonDocument.Parse(File.ReadAllBytes(result));
            var root = json.RootElement;
            if (!root.TryGetProperty("version", out _) || !root.TryGetProperty("seconds", out _))
                return [];
            var isListed = root.TryGetProperty(Key, out var list);
            string?[] written = isListed ? [.. list.EnumerateArray().Select(name => name.GetString())]
                : root.TryGetProperty("steps", out _) ? ["pressure.npy", "solution.vtr", "report.html"]
                : root.TryGetProperty("examples", out _) ? [PaperCommand.PageName]
                : [];
            var latest = File.GetLastWriteTimeUtc(result) + (isListed ? TimeSpan.Zero : OldSlack);
            bool IsUnchanged(FileInfo file) => file is { Exists: true, LinkTarget: null } && file.LastWriteTimeUtc <= latest;
            var ours = written.OfType<string>().Where(name => Names.Contains(name) || IsPiece(name));
            return [.. ours.Where(name => IsUnchanged(new(Path.Combine(folder, name))))];
        }
        catch (Exception fault)
            when (fault is IOException or UnauthorizedAccessException or JsonException or InvalidOperationException)
        {
            return [];
        }
    }

    /// <summary>Warnings of the files with our names that will stay, although this run does not write them.</summary>
    public static string[] Warnings(string folder, string[] written)
    {
        var strays = Names.Except(written).Except(In(folder)).Select(name => Path.Combine(folder, name)).Where(File.Exists);

        // Those of a large grid are large, and no listing shows them.
        var hasDrafts = Directory.Exists(folder)
            && Directory.EnumerateFiles(folder, ".cem-*.tmp", new EnumerationOptions { AttributesToSkip = 0 }).Any();
        string[] drafts = [$"{folder} holds hidden files .cem-*.tmp of a killed or unfinished run. Remove stale ones."];
        return [.. strays.Select(Stray), .. hasDrafts ? drafts : []];
    }

    public static void Remove(string folder, IEnumerable<string> names, Terminal terminal)
    {
        foreach (var path in names.Select(name => Path.Combine(folder, name)))
        {
            try
            {
                File.Delete(path);
            }
            catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
            {
                terminal.Warning(Stray(path));
            }
        }
    }

    private static string Stray(string path) => $"{path} is not from this run. Remove it if it is out of date.";

    private static bool IsPiece(string name) =>
        name.Split('-', '.') is ["solution", [_, ..] number, "vtr"] && number.All(char.IsAsciiDigit) && name[^4] == '.';
}
