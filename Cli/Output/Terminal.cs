namespace CemFunctional.Cli;

/// <summary>Standard output and standard error, and a line of progress that makes way for both.</summary>
/// <remarks>It keeps each warning and note, once, for the JSON and the report.</remarks>
internal sealed class Terminal(TextWriter output, TextWriter errors, bool isInteractive)
{
    private readonly Lock gate = new();
    private readonly List<string> warnings = [], notes = [];
    private readonly HashSet<string> known = [];
    private int statusLength;

    public bool IsInteractive => isInteractive;

    /// <summary>Whether it prints nothing, as on all ranks but the first.</summary>
    public bool IsSilent { get; set; }

    /// <summary>
    /// Why standard output could not be written, if it could not. The run goes on, so that its files are saved.
    /// </summary>
    public string? OutputFault { get; private set; }

    public ImmutableArray<string> AllWarnings => [.. warnings];

    public ImmutableArray<string> AllNotes => [.. notes];

    public void Line(string text) => Write(output, $"{Harmless(text)}\n");

    /// <summary>Text that holds nothing unescaped of the user's.</summary>
    public void Verbatim(string text) => Write(output, text);

    public void Note(string text) => Remark(notes, "note", text, isPrinted: true);

    public void Notes(IEnumerable<string> texts)
    {
        foreach (var text in texts)
            Note(text);
    }

    public void Warning(string text, bool isPrinted = true) => Remark(warnings, "warning", text, isPrinted);

    public void Warnings(IEnumerable<string> texts)
    {
        foreach (var text in texts)
            Warning(text);
    }

    public void Error(string text) => Write(errors, $"error: {Harmless(text)}\n");

    /// <summary>Replaces the line of progress; an empty text removes it.</summary>
    public void Status(string text)
    {
        lock (gate)
        {
            // Two more spaces cover the ^C that a terminal echoes.
            if (statusLength + text.Length > 0)
                Attempt(errors, $"\r{text.PadRight(statusLength + 2)}\r");
            statusLength = text.Length;
        }
    }

    // Control characters could move the cursor or retitle the window, and direction marks reorder the line.
    private static string Harmless(string text)
    {
        var shown = new System.Text.StringBuilder(text.Length);
        foreach (var letter in text)
        {
            if (char.IsControl(letter) || letter is (>= '\u2028' and <= '\u202e') or (>= '\u2066' and <= '\u2069'))
                shown.Append(Invariant($"\\u{(int)letter:x4}"));
            else
                shown.Append(letter);
        }
        return shown.ToString();
    }

    private void Remark(List<string> kept, string kind, string text, bool isPrinted)
    {
        if (!known.Add(text))
            return;
        kept.Add(text);
        if (isPrinted)
            Write(errors, $"{kind}: {Harmless(text)}\n");
    }

    private void Write(TextWriter writer, string text)
    {
        lock (gate)
        {
            Status("");
            Attempt(writer, text);
        }
    }

    // A full disk or a closed terminal must not cost the results. Of a fault in standard error, no one can be told.
    private void Attempt(TextWriter writer, string text)
    {
        if (IsSilent)
            return;
        try
        {
            writer.Write(text);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException)
        {
            // The last is how .NET reports EFBIG.
            var cause = fault is ArgumentOutOfRangeException ? "its file has reached the size limit (ulimit -f)" : fault.Message;
            OutputFault ??= writer == output ? cause : null;
        }
    }
}
