using LanguageExt;
using LanguageExt.Common;

namespace CemFunctional;

/// <summary>Saves a set of files into a folder: all of them whole, or none.</summary>
public static class OutputFolder
{
    /// <summary>Whether files of these names could be saved. It leaves nothing behind, not even the folder.</summary>
    /// <returns>Nothing, or an error that names the obstacle and the cure.</returns>
    public static Fin<Unit> Check(string folder, params IEnumerable<string> names)
    {
        ThrowIfNull(folder);
        ThrowIfNull(names);
        return Attempt(folder, names, (path, _) =>
        {
            using var probe = new FileStream(
                Scratch(path), FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 0, FileOptions.DeleteOnClose);
            probe.WriteByte(0);
            return Changes.Undo;
        });
    }

    /// <summary>Makes the folder if need be and saves the files. After a failure it holds what it held before.</summary>
    /// <remarks>
    /// If any file belongs to a shared grid, all its ranks must call this, and must see the same folder. The first writes the
    /// files that belong to none.
    /// </remarks>
    /// <returns>Nothing, or an error that names the obstacle and the cure.</returns>
    public static Fin<Unit> Save(string folder, params IReadOnlyList<OutputFile> files)
    {
        ThrowIfNull(folder);
        ThrowIfNull(files);
        if (files.Contains(null))
            throw new ArgumentNullException(nameof(files), "One of the files is null.");
        var ranks = files.Select(file => file.Ranks).MaxBy(each => each.Count) ?? Communicator.Single;
        OutputFile[] all = [.. files.SelectMany(file => file.Pieces.Append(file))];
        var drafts = new Drafts(ranks, all);
        var own = ranks.Rank > 0 ? Unit.Default : Attempt(folder, all.Select(file => file.Name), (path, undo) =>
        {
            var paths = drafts.Create(path, undo);
            if (drafts.Fill(path) is { } fault)
                throw new IOException(fault);
            string?[] backups = [.. all.Zip(paths, (file, draft) => Install(draft, path, file.Name, undo))];
            foreach (var backup in backups.OfType<string>())
                Quietly(() => File.Delete(backup));
            return Changes.Keep;
        });

        // The other ranks write their parts, or hear that there is nothing to write to.
        if (!drafts.AreFilled)
            drafts.Fill(folder);
        return ranks.FirstText(own.Match<string?>(_ => null, fault => fault.Message)) is { } text ? Error.New(text) : own;
    }

    // Every change to the disk pushes its own reversal, and all are run unless the work asks to be kept.
    private static Fin<Unit> Attempt(string folder, IEnumerable<string> names, Func<string, Stack<Action>, Changes> work)
    {
        if (string.IsNullOrWhiteSpace(folder))
            return Error.New("The folder for the results has no name. Give one, such as 'results'.");
        if (folder.AsSpan().ContainsAny(Path.GetInvalidPathChars()))
            return Error.New("The name of the folder for the results holds a character that no path may. Choose another.");
        if (names.FirstOrDefault(name => !IsPlain(name)) is { } odd)
            return Refusal(folder, $"'{odd}' cannot name a file in it. Give a plain name, with no folder.");
        var undo = new Stack<Action>();
        try
        {
            var path = Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder));
            if (Lineage(path).FirstOrDefault(File.Exists) is { } file)
                return Refusal(folder, $"'{file}' is a file, not a folder. Choose another folder.");
            if (names.FirstOrDefault(name => Directory.Exists(Path.Combine(path, name))) is { } taken)
                return Refusal(folder, $"'{taken}' in it is a folder, not a file. Move that away or choose another folder.");
            foreach (var missing in Lineage(path).TakeWhile(parent => !Directory.Exists(parent)).Reverse())
            {
                Directory.CreateDirectory(missing);
                undo.Push(() => Directory.Delete(missing));
            }
            if (work(path, undo) == Changes.Keep)
                undo.Clear();
            return Unit.Default;
        }
        catch (UnauthorizedAccessException)
        {
            return Refusal(folder, "permission is denied. Choose a folder that you may write to, or close files open in it.");
        }
        catch (IOException fault)
        {
            return Refusal(folder, $"{fault.Message.TrimEnd('.')}. Check the name and the free space, or choose another folder.");
        }
        catch (Exception fault) when (Drafts.IsTooLarge(fault))
        {
            return Refusal(folder, $"{Drafts.TooLarge}. Raise the limit, or choose a folder on another file system.");
        }
        finally
        {
            while (undo.TryPop(out var reversal))
                Quietly(reversal);
        }
    }

    // A rename can fail too, as when a viewer has locked the file, so the old file is kept until all are in place.
    private static string? Install(string draft, string path, string name, Stack<Action> undo)
    {
        var target = Path.Combine(path, name);
        if (!File.Exists(target))
        {
            File.Move(draft, target);
            undo.Push(() => File.Delete(target));
            return null;
        }
        var backup = Scratch(path);
        undo.Push(() =>
        {
            File.Move(backup, target, overwrite: true);
            File.Delete(backup); // Renaming one hard link onto another of the same file leaves both.
        });
        File.Replace(draft, target, backup);
        return backup;
    }

    private static IEnumerable<string> Lineage(string path)
    {
        for (var step = path; step is not null; step = Path.GetDirectoryName(step))
            yield return step;
    }

    private static bool IsPlain(string name) => name.Length > 0 && !name.AsSpan().ContainsAny(Path.GetInvalidFileNameChars());

    private static string Scratch(string path) => Path.Combine(path, $"{Drafts.NewStem()}.tmp");

    private static Error Refusal(string folder, string why) => Error.New($"Cannot write to '{folder}': {why}");

    // A fault in tidying up must not hide the outcome of the work itself.
    private static void Quietly(Action tidy)
    {
        try
        {
            tidy();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
        }
    }

    private enum Changes
    {
        Undo,
        Keep,
    }
}
