using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;

namespace CemFunctional.Formats;

/// <summary>Joins data with the markup, style and scripts of Page/ into one file that needs no network.</summary>
internal static class HtmlPage
{
    private static readonly ImmutableArray<string> SharedScripts =
        ["dom.js", "numbers.js", "colours.js", "pictures.js", "drawing.js", "colourbar.js", "map.js", "plot.js"];

    /// <summary>The page whose own markup and script are named <paramref name="name"/>.</summary>
    /// <remarks>The JSON escapes every character that HTML gives a meaning, and the scripts only ever set text.</remarks>
    internal static IEnumerable<ReadOnlyMemory<byte>> Encode(string name, string title, JsonObject data)
    {
        var style = Resource("style.css");
        var script = string.Join('\n', SharedScripts.Add($"{name}.js").Select(Resource));
        var policy = $"default-src 'none'; img-src data:; style-src {Hash(style)}; script-src {Hash(script)}; base-uri 'none'";
        return [Encoding.UTF8.GetBytes($"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy" content="{policy}">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <link rel="icon" href="data:,">
            <title>{WebUtility.HtmlEncode(title)}</title>
            <style>{style}</style>
            </head>
            <body>
            <h1>{WebUtility.HtmlEncode(title)}</h1>
            <noscript>This page draws its figures with JavaScript. Allow it to see them.</noscript>
            {Resource($"{name}.html")}<div id="readout" hidden></div>
            <script id="data" type="application/json">{data.ToJsonString()}</script>
            <script type="module">{script}</script>
            </body>
            </html>

            """)];
    }

    // Browsers turn every line ending into a line feed before they check a hash.
    private static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(HtmlPage).Assembly.GetManifestResourceStream($"Page/{name}")!);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }

    private static string Hash(string text) =>
        $"'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(text)))}'";
}
