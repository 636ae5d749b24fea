namespace CemFunctional;

/// <summary>
/// Makes a notebook show a value as it prints. It would otherwise walk every property, and so compute every lazy figure.
/// dotnet-interactive finds these members by their names, so we need no reference to it.
/// </summary>
internal sealed class NotebookText
{
    public string MimeType { get; } = "text/plain";

    public IEnumerable<object> CreateTypeFormatters() => [this];

    [System.Diagnostics.CodeAnalysis.SuppressMessage("Performance", "CA1822", Justification = "It is called on an instance.")]
    public bool Format(object instance, TextWriter writer)
    {
        writer.Write(instance);
        return true;
    }
}

/// <summary>Gives a type the <see cref="NotebookText"/>.</summary>
[AttributeUsage(AttributeTargets.Class)]
internal sealed class TypeFormatterSourceAttribute : Attribute
{
    public Type FormatterSourceType { get; } = typeof(NotebookText);

    public string[] PreferredMimeTypes { get; } = ["text/plain"];
}
