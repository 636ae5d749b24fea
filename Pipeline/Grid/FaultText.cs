namespace CemFunctional;

/// <summary>A fault as a text that another rank can throw again: its kind, its setting and its message.</summary>
internal static class FaultText
{
    // It parts the fields, and brackets each setting in the message, so that the other rank can still give that its own name.
    private const char Mark = '\0';

    public static string Encode(Exception fault) => fault switch
    {
        CemException own => Fields($"{own.Kind}", own.Setting, own.Describe(key => $"{Mark}{key}{Mark}")),
        OutOfMemoryException => Fields(nameof(OutOfMemoryException), "", fault.Message),
        OperationCanceledException => Fields(nameof(OperationCanceledException), "", fault.Message),
        IOException => Fields(nameof(IOException), "", fault.Message),
        _ => Fields("", "", $"{fault.GetType().Name}: {fault.Message}"),
    };

    public static Exception Decode(string text)
    {
        var fields = text.Split(Mark, 3);
        var (kind, setting, message) = (fields[0], fields[1], fields[2]);
        string Words(Func<string, string> nameOf) =>
            string.Concat(message.Split(Mark).Select((part, n) => n % 2 == 0 ? part : nameOf(part)));
        return kind switch
        {
            nameof(OutOfMemoryException) => new InsufficientMemoryException(message),
            nameof(OperationCanceledException) => new OperationCanceledException(message),
            nameof(IOException) => new IOException(message),
            "" => new InvalidOperationException($"Another rank has failed. {message}"),
            _ => new CemException(Enum.Parse<FaultKind>(kind), setting, Words),
        };
    }

    private static string Fields(string kind, string setting, string message) => string.Join(Mark, kind, setting, message);
}
