namespace CemFunctional.Reading;

/// <summary>The readers' only contact with the file system.</summary>
internal static class Disk
{
    public static byte[] Read(string path) => Attempt(path, () =>
        Directory.Exists(path) ? throw Faults.At(path, $"this is a folder. Name a file in it.")
        : new FileInfo(path).Length <= Limits.FileBytes ? File.ReadAllBytes(path)
        : throw Gzip.TooLarge(path));

    /// <summary>It is null for a folder. A pipe, which cannot seek, is read whole.</summary>
    public static Content? Open(string path) => Directory.Exists(path) ? null : Attempt(path, () =>
    {
        var stream = File.OpenRead(path);
        if (stream is { CanSeek: true, Length: > 0 })
            return Content.Of(path, stream);
        using (stream)
        {
            using var bytes = new MemoryStream();
            stream.CopyTo(bytes);
            return Content.Of(path, bytes.ToArray());
        }
    });

    public static bool IsFile(string path) => File.Exists(path);

    public static Stream OpenStream(string path) => Attempt(path, () => File.OpenRead(path));

    public static string[] Files(string folder) => Attempt(folder, () => Directory.GetFiles(folder));

    /// <summary>Reads the files that one deck includes. Decks written on Windows are careless of letter case.</summary>
    public static Func<string, byte[]?> Includes()
    {
        var listings = new Dictionary<string, ILookup<string, string>>();
        return path => Find(path, listings) is { } found && File.Exists(found) ? Read(found) : null;
    }

    /// <summary>
    /// The path with every symbolic link on it followed, or as it is if it has none or they cannot be followed.
    /// </summary>
    public static string RealPath(string path)
    {
        try
        {
            var full = Path.Combine(Directory.GetCurrentDirectory(), path);
            var real = Followed(full, Limits.IncludeDepth);
            return real == Path.GetFullPath(full) ? path : real;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return path;
        }
    }

    private static T Attempt<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception fault) when (fault is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw Faults.At(path, $"there is no such file. Check the name and the folder.");
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw Faults.At(path, $"it cannot be read. {fault.Message}");
        }
    }

    private static string Followed(string path, int links)
    {
        if (Path.GetDirectoryName(path) is not { } parent || links == 0)
            return path;
        var folder = Followed(parent, links);
        var own = Path.GetFullPath(Path.Combine(folder, Path.GetFileName(path)));
        return new FileInfo(own).LinkTarget is { } target ? Followed(Path.Combine(folder, target), links - 1) : own;
    }

    // A folder is listed once, however many files are looked for in it.
    private static string? Find(string path, Dictionary<string, ILookup<string, string>> listings)
    {
        if (Path.Exists(path))
            return path;
        var parent = Path.GetDirectoryName(path);
        if (parent is null || Find(parent.Length == 0 ? "." : parent, listings) is not { } folder || !Directory.Exists(folder))
            return null;
        if (!listings.TryGetValue(folder, out var entries))
        {
            listings[folder] = entries = Directory.EnumerateFileSystemEntries(folder, "*", new EnumerationOptions())
                .ToLookup(entry => Path.GetFileName(entry), StringComparer.OrdinalIgnoreCase);
        }
        return entries[Path.GetFileName(path)].ToArray() is [var only] ? only : null;
    }
}
