using System.Text.Json.Nodes;

namespace CemFunctional.Properties;

/// <summary>A temporary folder for a run's input and results.</summary>
internal sealed class Desk : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("cem-");

    public string Out => Path.Combine(folder.FullName, "out");

    public JsonNode Result => JsonNode.Parse(File.ReadAllText(Path.Combine(Out, "result.json")));

    public string Write(string name, string text)
    {
        var path = Path.Combine(folder.FullName, name);
        File.WriteAllText(path, text);
        return path;
    }

    public void Dispose() => folder.Delete(recursive: true);
}
