using System.Text;
using LanguageExt;

namespace CemFunctional.Properties;

public sealed class OutputFolderTests : IDisposable
{
    private readonly string root = Directory.CreateTempSubdirectory("cem-").FullName;

    public void Dispose() => Directory.Delete(root, recursive: true);

    [Fact]
    public void Saving_replaces_its_own_files_and_leaves_others()
    {
        OutputFolder.Save(At("new/out"), Holding("a", "old"), Holding("notes", "mine")).ThrowIfFail();
        OutputFolder.Save(At("new/out/"), Holding("a", "1"), Holding("b", "2")).ThrowIfFail();
        Assert.Equal(["new", "new/out", "new/out/a=1", "new/out/b=2", "new/out/notes=mine"], Listing());
    }

    [Fact]
    public void A_full_disk_leaves_earlier_results_as_they_were()
    {
        OutputFolder.Save(root, Holding("a", "old a"), Holding("b", "old b")).ThrowIfFail();
        var outcome = OutputFolder.Save(root, Holding("a", "1"), Interrupted("b", () => throw new IOException("No space left.")));
        Assert.Contains("No space left", Message(outcome), StringComparison.Ordinal);
        Assert.Equal(["a=old a", "b=old b"], Listing());
    }

    [Fact]
    public void A_failed_rename_takes_back_the_files_already_in_place()
    {
        OutputFolder.Save(root, Holding("a", "old")).ThrowIfFail();
        var outcome = OutputFolder.Save(
            root, Holding("a", "1"), Holding("b", "2"), Interrupted("c", () => Directory.CreateDirectory(At("c"))));
        Assert.StartsWith("Cannot write to", Message(outcome), StringComparison.Ordinal);
        Assert.Equal(["a=old", "c"], Listing());
    }

    [Fact]
    public void A_cancelled_save_leaves_not_even_the_folder()
    {
        Assert.Throws<OperationCanceledException>(() =>
            OutputFolder.Save(At("new/out"), Holding("a", "1"), Interrupted("b", () => throw new OperationCanceledException())));
        Assert.Empty(Listing());
    }

    [Fact]
    public void Checking_leaves_nothing_behind()
    {
        Assert.Equal("", Message(OutputFolder.Check(At("new/out"), "a")));
        Assert.Empty(Listing());
    }

    [Theory]
    [InlineData("file", "is a file, not a folder")]
    [InlineData("file/out", "is a file, not a folder")]
    [InlineData("taken", "'a' in it is a folder")]
    [InlineData("nul\0", "a character that no path may")]
    public void Checking_names_what_is_in_the_way(string folder, string cause)
    {
        File.WriteAllText(At("file"), "");
        Directory.CreateDirectory(At("taken/a"));
        Assert.Contains(cause, Message(OutputFolder.Check(At(folder), "a")), StringComparison.Ordinal);
    }

    [Fact]
    public void Checking_reports_what_the_system_refuses()
    {
        var tooLong = At($"new/{new string('x', 300)}");
        Assert.StartsWith("Cannot write to", Message(OutputFolder.Check(tooLong)), StringComparison.Ordinal);
        Assert.Empty(Listing());
    }

    private static OutputFile Holding(string name, string text) => new(name, [Encoding.UTF8.GetBytes(text)]);

    private static OutputFile Interrupted(string name, Action midway)
    {
        return new(name, Pieces());

        IEnumerable<ReadOnlyMemory<byte>> Pieces()
        {
            yield return "half"u8.ToArray();
            midway();
        }
    }

    private static string Message(Fin<Unit> outcome) => outcome.Match(_ => "", error => error.Message);

    private string At(string path) => Path.Combine(root, path);

    private string[] Listing() => [.. Directory.GetFileSystemEntries(root, "*", SearchOption.AllDirectories)
        .Select(path => Path.GetRelativePath(root, path).Replace('\\', '/')
            + (File.Exists(path) ? $"={File.ReadAllText(path)}" : ""))
        .Order(StringComparer.Ordinal)];
}
