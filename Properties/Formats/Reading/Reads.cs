using System.IO.Compression;
using System.Text;
using LanguageExt;

namespace CemFunctional.Properties.Reading;

/// <summary>Short ways to read a text and to look at the outcome.</summary>
internal static class Reads
{
    public static string Quirk(string name) => Path.Combine(AppContext.BaseDirectory, "Data", "quirks", name);

    public static Fin<PermeabilityFile> Text(
        string text, ReadOptions options = null, params (string Path, string Text)[] files) =>
        PermeabilityFile.Read("rock", Bytes(text), options,
            path => files.Where(file => file.Path == path).Select(file => Bytes(file.Text)).FirstOrDefault());

    public static Fin<PermeabilityFile> Saved(string name, ReadOptions options = null) =>
        PermeabilityFile.Load(Call.Data($"saved/{name}"), options);

    public static Fin<PermeabilityFile> Misread(string name, ReadOptions options = null) =>
        PermeabilityFile.Load(Call.Data($"misreads/{name}"), options);

    public static byte[] Bytes(string text) => Encoding.UTF8.GetBytes(text);

    public static T Good<T>(this Fin<T> result) => result.Match(value => value, error => throw new IOException(error.Message));

    public static double[] K(this Fin<PermeabilityFile> result, Axis axis = Axis.X) =>
        [.. result.Good().Medium.Permeability(axis)];

    public static Grid Grid(this Fin<PermeabilityFile> result) => result.Good().Medium.Grid;

    public static void Refused<T>(this Fin<T> result, params string[] parts) =>
        Holds(result.Match(value => throw new IOException($"Read as {value}"), error => error.Message), parts);

    public static void Warned(this Fin<PermeabilityFile> result, params string[] parts) =>
        Holds(string.Join('\n', result.Good().Warnings), parts);

    public static void Noted(this Fin<PermeabilityFile> result, params string[] parts) =>
        Holds(string.Join('\n', result.Good().Notes), parts);

    public static byte[] Zipped(byte[] content)
    {
        using var zipped = new MemoryStream();
        using (var stream = new GZipStream(zipped, CompressionLevel.Fastest))
            stream.Write(content);
        return zipped.ToArray();
    }

    public static T Pick<T>(this Random random, params T[] choices) => choices[random.Next(choices.Length)];

    private static void Holds(string message, string[] parts) =>
        Assert.All(parts, part => Assert.Contains(part, message, StringComparison.Ordinal));
}
