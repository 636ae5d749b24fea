namespace CemFunctional;

/// <summary>Files under hidden names, until all ranks have written all their parts.</summary>
internal sealed class Drafts(Communicator ranks, OutputFile[] files)
{
    public const string TooLarge = "a file would exceed the size limit of the file system, or that of ulimit -f";

    // The first rank has one, once it has made the empty files.
    private string? stem;

    public bool AreFilled { get; private set; }

    public static string NewStem() => $".cem-{Guid.NewGuid():N}";

    /// <summary>Whether a write has failed with EFBIG, which .NET reports as a bad argument.</summary>
    public static bool IsTooLarge(Exception fault) => fault is ArgumentOutOfRangeException { ParamName: "value" };

    /// <summary>Makes an empty draft of each file, and returns their paths.</summary>
    public string[] Create(string folder, Stack<Action> undo)
    {
        var chosen = NewStem();
        var paths = Paths(folder, chosen);
        foreach (var path in paths)
        {
            new FileStream(path, FileMode.CreateNew, FileAccess.Write).Dispose();
            undo.Push(() => File.Delete(path));
        }
        stem = chosen;
        return paths;
    }

    /// <summary>Every rank writes its parts, if the first has made the drafts. Several ranks return their first fault.</summary>
    public string? Fill(string folder)
    {
        AreFilled = true;
        if (ranks.FirstText(stem) is not { } shared)
            return null;
        string? fault = null;
        try
        {
            foreach (var (file, path) in files.Zip(Paths(folder, shared)))
                Write(file.SectionsOf(ranks.Rank), path);
        }
        catch (Exception missing) when (ranks.Rank > 0 && missing is FileNotFoundException or DirectoryNotFoundException)
        {
            fault = Invariant($"rank {ranks.Rank} does not see the folder that rank 0 does, and all must share one");
        }
        catch (Exception refused) when (ranks.Count > 1 && refused is IOException or UnauthorizedAccessException)
        {
            fault = refused.Message;
        }
        catch (Exception refused) when (ranks.Count > 1 && IsTooLarge(refused))
        {
            fault = TooLarge;
        }
        return ranks.FirstText(fault);
    }

    private static void Write(FileSection[] sections, string path)
    {
        if (sections is [])
            return;
        using var stream = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        foreach (var (offset, content) in sections)
        {
            stream.Position = offset;
            foreach (var piece in content)
                stream.Write(piece.Span);
        }
        stream.Flush(flushToDisk: true);
    }

    private string[] Paths(string folder, string chosen) =>
        [.. files.Select((_, number) => Path.Combine(folder, Invariant($"{chosen}-{number}.tmp")))];
}
