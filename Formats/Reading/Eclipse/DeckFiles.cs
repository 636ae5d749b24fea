namespace CemFunctional.Reading;

/// <summary>The files of a deck that are open, each included by the one before it.</summary>
internal sealed class DeckFiles(Request request, DeckText root)
{
    private readonly Stack<DeckText> open = new([root]);
    private readonly Dictionary<string, string> aliases = [];
    private long bytes;
    private int included;

    /// <summary>The file being read, or null when all have ended.</summary>
    public DeckText? Current => open.TryPeek(out var text) ? text : null;

    public void Close() => open.Pop();

    public void CloseAll() => open.Clear();

    /// <summary>PATHS: names for folders, used as <c>$NAME</c>.</summary>
    public void ReadAliases(DeckText text)
    {
        while (text.Record() is [var alias, .. var rest])
            aliases[$"${alias}"] = rest.FirstOrDefault() ?? "";
    }

    public void Include(DeckText text)
    {
        if (text.Record(isPath: true) is not [{ } given])
            throw text.KeywordFault($"INCLUDE takes one file name and then /. Put the name in quotes.");
        var (place, content) = Found(text, given);
        open.Push(new(place, PlainText.Decode(place, content)));
    }

    /// <summary>IMPORT: the arrays of a binary or formatted file, whichever it turns out to be.</summary>
    public List<ResultArray> Import(DeckText text)
    {
        if (text.Record(isPath: true) is not [{ } given, ..])
            throw text.KeywordFault($"IMPORT takes a file name and then /. Put the name in quotes.");
        var (place, content) = Found(text, given);
        return ResultArrays.Of(place, content);
    }

    /// <summary>GDFILE: an EGRID or a GRID, whose extension may be left out. It is null if there is none.</summary>
    public ResultFile? GridFile(DeckText text, string given)
    {
        string[] extensions = ["", ".EGRID", ".FEGRID", ".GRID", ".FGRID"];
        return extensions.Select(extension => Find(text, given + extension, out _)).FirstOrDefault(file => file is not null)
            is var (place, content) ? ResultFile.Of(place, content) : null;
    }

    private (string Place, ReadOnlyMemory<byte> Content) Found(DeckText text, string given) =>
        Find(text, given, out var expected) ?? throw text.KeywordFault(
            $"there is no {expected} to {text.Keyword}. Put it there, or correct the name {Faults.Quote(given)}.");

    private (string Place, ReadOnlyMemory<byte> Content)? Find(DeckText text, string given, out string expected)
    {
        var path = string.Join('/', given.Split('/', '\\').Select(part => aliases.GetValueOrDefault(part, part)));
        if (open.Count > Limits.IncludeDepth || ++included > Limits.Includes)
        {
            throw text.KeywordFault(
                $"this {text.Keyword} is past the limit of {Limits.Includes:N0} files, {Limits.IncludeDepth} deep. Merge some.");
        }

        // Simulators look beside the main deck, where a link to it leads. Hand-made includes often mean their own folder.
        string[] besides = [request.RealPath(root.Name), root.Name, request.RealPath(text.Name), text.Name];
        string[] places = [.. besides.Select(file => Beside(file, path)).Distinct()];
        expected = places[0];
        foreach (var place in places)
        {
            if (open.Any(file => Beside("", file.Name) == place))
                throw text.KeywordFault($"{place} includes itself, directly or through other files. Remove this {text.Keyword}.");
            if (request.Include?.Invoke(place) is not { } stored)
                continue;
            var content = Gzip.Opened(place, stored);
            return (bytes += content.Length) <= Limits.FileBytes ? (place, content) : throw Gzip.TooLarge(root.Name);
        }
        return null;
    }

    private static string Beside(string file, string path)
    {
        var (folder, target) = (file.Replace('\\', '/'), path.Replace('\\', '/'));
        var rooted = target is ['/', ..] or [_, ':', ..];
        List<string> parts = [];
        foreach (var part in (rooted ? target : folder[..(folder.LastIndexOf('/') + 1)] + target).Split('/'))
        {
            if (part == ".." && parts is [.., not (".." or "")])
                parts.RemoveAt(parts.Count - 1);
            else if (part != ".")
                parts.Add(part);
        }
        return string.Join('/', parts);
    }
}
