using LanguageExt;
using LanguageExt.Common;

namespace CemFunctional.Reading;

/// <summary>Inside the readers a fault is thrown; at their surface it becomes a value.</summary>
internal static class Faults
{
    /// <summary>A fault at a place, such as a file and a line. The text gives the cause and then the cure.</summary>
    public static CemException At(string place, FormattableString text) => new("file", $"{place}: {Invariant(text)}");

    public static string Line(string file, int line) => Invariant($"{file}, line {line}");

    /// <summary>Text from a file, made short and harmless enough for a message.</summary>
    public static string Quote(string text)
    {
        var shown = string.Concat(text.Take(80).Select(letter => char.IsControl(letter) ? ' ' : letter));
        return text.Length > 80 ? $"'{shown}...'" : $"'{shown}'";
    }

    /// <summary>For a binary format, whose decoder may meet damage with any exception.</summary>
    public static T FromLibrary<T>(Request request, string kind, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception fault) when (fault is not (CemException or OutOfMemoryException or FileNotFoundException))
        {
            var cause = $"this {kind} is cut off, damaged or of a kind that is not read: {Quote(fault.Message)}";
            throw request.Fault($"{cause}. Save it again, with default settings and no compression but deflate (gzip).");
        }
    }

    /// <summary>For a file that several ranks read. All get the fault that any of them meets.</summary>
    public static Fin<T> Caught<T>(string name, Communicator ranks, Func<T> read) => Caught(name, () => ranks.Together(read));

    public static Fin<T> Caught<T>(string name, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (CemException fault)
        {
            return Error.New(fault.Message);
        }
        catch (IOException fault) when (fault is not FileNotFoundException)
        {
            return Error.New($"{name}: it cannot be read. {fault.Message}");
        }
        catch (OutOfMemoryException)
        {
            return Error.New($"{name}: there is not enough memory to read it. Use a coarser grid or a part of it.");
        }
    }
}
