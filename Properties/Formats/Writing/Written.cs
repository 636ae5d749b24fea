using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace CemFunctional.Properties;

/// <summary>Inputs for the writers, and readers of what they wrote.</summary>
internal static partial class Written
{
    /// <summary>3 x 2 x 2 uneven cells whose permeability is their number, so that the first is inactive.</summary>
    internal static Medium Rock { get; } =
        Medium.Create(Grid.FromWidths([1, 2, 4], [0.5, 0.25], [10, 30]), Field(12, cell => cell)).ThrowIfFail();

    internal static CoarseGrid Coarse { get; } = new(Rock.Grid, [2, 1, 2], Q1.Element);

    internal static ImmutableArray<double> Field(int count, Func<int, double> value) =>
        [.. Enumerable.Range(0, count).Select(value)];

    internal static byte[] Bytes(IEnumerable<ReadOnlyMemory<byte>> content)
    {
        using var stream = new MemoryStream();
        foreach (var piece in content)
            stream.Write(piece.Span);
        return stream.ToArray();
    }

    internal static string Text(IEnumerable<ReadOnlyMemory<byte>> content) => Encoding.UTF8.GetString(Bytes(content));

    internal static JsonNode Data(string page) => JsonNode.Parse(DataElement().Match(page).Groups[1].Value);

    /// <summary>The values of a picture in a page's data; NaN where it is blank.</summary>
    internal static double[] Values(JsonNode picture)
    {
        using var packed = new MemoryStream(Convert.FromBase64String(((string)picture["packed"]).Replace('-', '+')));
        using var inflater = new ZLibStream(packed, CompressionMode.Decompress);
        var (values, code) = (new List<double>(), 0);
        for (int difference; (difference = inflater.ReadByte()) >= 0;)
        {
            code = (code + difference) % 256;
            var level = code == 0 ? double.NaN : (double)picture["low"] + (code - 1) * (double)picture["step"];
            values.Add((bool)picture["log"] ? Math.Pow(10, level) : level);
        }
        return [.. values];
    }

    /// <summary>Runs a writer where numbers are spelt with a decimal comma and an odd minus sign.</summary>
    internal static byte[] Abroad(Func<IEnumerable<ReadOnlyMemory<byte>>> write)
    {
        var home = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new("") { NumberFormat = new() { NumberDecimalSeparator = ",", NegativeSign = "~" } };
        try
        {
            return Bytes(write());
        }
        finally
        {
            CultureInfo.CurrentCulture = home;
        }
    }

    [GeneratedRegex("""<script id="data" type="application/json">(.*?)</script>""")]
    private static partial Regex DataElement();
}
