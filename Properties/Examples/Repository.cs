namespace CemFunctional.Properties.Examples;

/// <summary>The checkout that these tests were built from.</summary>
internal static class Repository
{
    public static string Root { get; } = Above(new(AppContext.BaseDirectory));

    /// <summary>The names of the scripts in Examples/.</summary>
    public static IEnumerable<string> Scripts => Files("Examples", "*.csx").Select(Path.GetFileName);

    /// <summary>The README and the manual's pages, from the root.</summary>
    public static IEnumerable<string> Pages =>
        Files("", "README.md").Concat(Files("docs", "*.md")).Select(path => Path.GetRelativePath(Root, path));

    public static string Read(params string[] path) => File.ReadAllText(Path.Combine([Root, .. path])).ReplaceLineEndings("\n");

    private static IEnumerable<string> Files(string folder, string pattern) =>
        Directory.GetFiles(Path.Combine(Root, folder), pattern).Order(StringComparer.Ordinal);

    private static string Above(DirectoryInfo folder) =>
        folder is null ? throw new DirectoryNotFoundException("These tests read the examples, so run them inside a checkout.")
        : File.Exists(Path.Combine(folder.FullName, "cem-functional.sln")) ? folder.FullName
        : Above(folder.Parent);
}
