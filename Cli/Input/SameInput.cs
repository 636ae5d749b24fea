using System.Security.Cryptography;

namespace CemFunctional.Cli;

/// <summary>Ranks with different input would each give their part to one problem that no one has posed.</summary>
internal static class SameInput
{
    private const string OrAlone = "For separate problems, set CEM_MPI=none.";

    /// <summary>The order of the flags may differ, and so may each rank's threads and memory. --help has no verb.</summary>
    /// <exception cref="UsageException">Anything else does.</exception>
    public static void RequireWords(Verb? verb, Arguments? arguments, Ranks ranks)
    {
        if (ranks.Count == 1)
            return;
        var flags = verb?.Flags.Except([Flags.Threads, Flags.Memory]).Where(arguments!.Has)
            .SelectMany(flag => arguments.Texts(flag).DefaultIfEmpty().Select(text => $"--{flag.Name} {text}".TrimEnd()));
        var lines = ranks.Gather(string.Join(' ', [verb?.Name ?? "--help", arguments?.Field, .. flags ?? []]).TrimEnd());
        if (FirstOdd(lines) is { } odd)
        {
            var fact = Invariant($"Rank 0 was started with '{lines[0]}', and rank {odd} with '{lines[odd]}'");
            throw Values.Fault($"{fact}, but ranks share one problem. Give all the same arguments. {OrAlone}");
        }
    }

    /// <summary>Equal copies will do. A file that some rank lacks is left to its reader.</summary>
    /// <exception cref="UsageException">A name leads to different contents.</exception>
    public static void RequireFiles(Verb verb, Arguments arguments, Ranks ranks)
    {
        if (ranks.Count == 1)
            return;
        var named = verb.Flags.Where(flag => flag.Value?.Contains("FILE", StringComparison.Ordinal) is true)
            .SelectMany(arguments.Texts).Concat(arguments.Texts(Flags.Flux).Select(text => text.Split('=', 2)[^1]));
        foreach (var name in named.Prepend(arguments.Field).OfType<string>().Where(text => !Values.IsNumber(text)))
        {
            // On a shared file system the stamps agree, so that no rank need read more than its own layers.
            if (Odd(name, Stamp, ranks) is not null && Odd(name, Digest, ranks) is { } odd)
            {
                var cure = "Start all in one folder, or give them equal copies.";
                throw Values.Fault($"{name} differs between rank 0 and rank {odd}, which share one problem. {cure} {OrAlone}");
            }
        }
    }

    private static int? Odd(string name, Func<FileInfo, string> describe, Ranks ranks)
    {
        var texts = ranks.Gather(Description(name, describe));
        return texts.Contains("") ? null : FirstOdd(texts);
    }

    private static int? FirstOdd(ImmutableArray<string> texts) =>
        Array.FindIndex([.. texts], text => text != texts[0]) is > 0 and var rank ? rank : null;

    // Of a file, or of a folder's slices. It is empty if there is nothing to read, and a pipe must not be read here.
    private static string Description(string name, Func<FileInfo, string> describe)
    {
        try
        {
            string[] paths = Directory.Exists(name) ? Directory.GetFiles(name) : File.Exists(name) ? [name] : [];
            var files = paths.Order(StringComparer.Ordinal)
                .Select(path => new FileInfo(File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName ?? path));
            return string.Join('\n', files.Where(file => file is { Exists: true, Length: > 0 }).Select(describe));
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return "";
        }
    }

    private static string Stamp(FileInfo file) => Invariant($"{file.FullName} {file.Length} {file.LastWriteTimeUtc.Ticks}");

    private static string Digest(FileInfo file)
    {
        using var stream = file.OpenRead();
        return Convert.ToHexString(SHA256.HashData(stream));
    }
}
