using System.Buffers.Binary;
using System.Text;
using CemFunctional.Reading;
using LanguageExt;
using static System.FormattableString;

namespace CemFunctional.Properties.Reading;

/// <summary>The arrays of the example's INIT and EGRID files, to be changed and written again as simulators do.</summary>
internal sealed class ResultFiles
{
    public static string Example(string name) => Path.Combine(Examples.Repository.Root, "Examples", "faulted", name);

    public List<Entry> Init { get; } = Loaded("FAULTED.INIT");

    public List<Entry> Egrid { get; } = Loaded("FAULTED.EGRID");

    public bool IsFormatted { get; set; }

    /// <summary>The values in one record of a binary file.</summary>
    public int InRecord { get; set; } = 1000;

    public double[] this[string name] => Init.Concat(Egrid).First(entry => entry.Name == name).Values;

    public Fin<PermeabilityFile> Read(string init = "A.INIT", string egrid = "A.EGRID") =>
        PermeabilityFile.Read(init, Bytes(Init), null, path => path == egrid ? Bytes(Egrid) : null);

    public byte[] Bytes(List<Entry> entries) => [.. entries.SelectMany(entry => IsFormatted ? Formatted(entry) : Binary(entry))];

    private static List<Entry> Loaded(string name) => ResultArrays.Of(name, File.ReadAllBytes(Example(name)))
        .ConvertAll(array => new Entry(array.Name, array.Type, array.Values.Value, array.Text));

    private static byte[] Formatted(Entry entry)
    {
        string Item(double value) => entry.Type switch
        {
            "LOGI" => value == 0 ? "F" : "T",
            "INTE" => Invariant($"{value}"),
            _ => Invariant($"{value:E16}").Replace('E', entry.Type == "DOUB" ? 'D' : 'E'),
        };
        var items = entry.Values.Select(Item).Concat(entry.Text.Chunk(8).Select(word => $"'{new string(word)}'"));
        var lines = items.Chunk(4).Select(line => $"  {string.Join("  ", line)}\n");
        return Reads.Bytes(Invariant($" '{entry.Name,-8}' {entry.Count,11} '{entry.Type}'\n") + string.Concat(lines));
    }

    private static byte[] BigEndian(int number) => BitConverter.GetBytes(BinaryPrimitives.ReverseEndianness(number));

    private static byte[] Record(byte[] data) => [.. BigEndian(data.Length), .. data, .. BigEndian(data.Length)];

    private IEnumerable<byte> Binary(Entry entry)
    {
        byte[] Item(double value) => entry.Type switch
        {
            "REAL" => BigEndian(BitConverter.SingleToInt32Bits((float)value)),
            "DOUB" => [.. Enumerable.Reverse(BitConverter.GetBytes(value))],
            _ => BigEndian((int)value),
        };
        var items = entry.Values.Select(Item).Concat(Encoding.ASCII.GetBytes(entry.Text).Chunk(8));
        byte[] header = [.. Reads.Bytes($"{entry.Name,-8}"), .. BigEndian(entry.Count), .. Reads.Bytes(entry.Type)];
        return items.Chunk(InRecord).Select(record => record.SelectMany(item => item).ToArray())
            .Prepend(header).SelectMany(Record);
    }

    internal sealed record Entry(string Name, string Type, double[] Values, string Text = "")
    {
        public int Count => Values.Length + Text.Length / 8;
    }
}
