using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using System.Text;
using static System.FormattableString;

namespace CemFunctional.Properties.Reading;

/// <summary>A field, and a file that holds it.</summary>
internal sealed record Sample(int[] Cells, double[] Values, byte[] Content);

/// <summary>Writes random fields in each format, with a random mix of its legal spellings.</summary>
internal static class Samples
{
    public static Sample Npy(Random random)
    {
        var cells = Shape(random, random.Next(2, 4));
        var type = random.Pick("f8", "f4", "f2", "i8", "i4", "i2", "i1", "u8", "u4", "u2", "u1", "b1");
        var (size, big, fortran) = (type[1] - '0', random.Next(2) == 0, random.Next(2) == 0);
        var values = Field(cells, () => type == "b1" ? random.Next(2) : random.Next(100) / (type[0] == 'f' ? 4.0 : 1));
        var places = Enumerable.Range(0, values.Length);
        var order = fortran ? places.OrderBy(cell => cell % cells[0]).ThenBy(cell => cell / cells[0] % cells[1]) : places;
        var data = order.Select(cell => values[cell]).Select(value => type switch
        {
            "f8" => BitConverter.GetBytes(value),
            "f4" => BitConverter.GetBytes((float)value),
            "f2" => BitConverter.GetBytes((Half)value),
            _ => BitConverter.GetBytes((long)value)[..size],
        }).SelectMany(bytes => big ? Enumerable.Reverse(bytes) : bytes);
        var shape = string.Join(random.Pick(", ", ",", "L, "), Enumerable.Reverse(cells));
        return new(cells, values, Npy($"{(big ? '>' : '<')}{type}", shape, [.. data], fortran, random.Next(1, 4)));
    }

    public static byte[] Npy(string type, string shape, byte[] data, bool fortran = false, int version = 1)
    {
        var header = Reads.Bytes($"{{'descr': '{type}', 'fortran_order': {fortran}, 'shape': ({shape}), }}   \n");
        var length = BitConverter.GetBytes(header.Length)[..(version == 1 ? 2 : 4)];
        return [0x93, .. "NUMPY"u8, (byte)version, 0, .. length, .. header, .. data];
    }

    public static Sample Table(Random random)
    {
        var (cells, separator) = (Shape(random, 2), random.Pick(" ", "   ", "\t", ",", ", ", ";", " ; "));
        var values = Field(cells, () => Positive(random));
        var (quote, comma) = (random.Pick("", "", "\""), random.Next(2) == 0);
        var mark = comma && (separator.Trim() != "," || quote != "") ? ',' : '.';
        // No spreadsheet drops the zero before a decimal comma.
        string Local(string number) => (mark == ',' && number[0] == '.' ? $"0{number}" : number).Replace('.', mark);
        var rows = values.Chunk(cells[0]).Select(row => random.Pick("", " ")
            + string.Join(separator, row.Select(value => quote + Local(Spelled(random, value)) + quote))
            + random.Pick("", "", separator, " # 1, 2; 3") + random.Pick("", "", "\n", "\n% 4 5", $"\n{separator}"));
        return new(cells, values, Saved(random, random.Pick("", "Durchlässigkeit in mD\n", "# 1 2\n\n", "sep=;\nPERMX\n")
            + string.Join('\n', rows)));
    }

    public static Sample Gslib(Random random)
    {
        var cells = Shape(random, random.Next(2, 4));
        var values = Field(cells, () => Positive(random));
        int[] three = [.. cells.Append(1).Take(3)];
        var (counts, ones) = (string.Join(' ', three), string.Join(' ', cells.Select(_ => "1.0")));
        var head = random.Pick($"{counts}\n1", $"field ({string.Join('x', three)})\n1", $"Réalisation 7\n 1 {counts}",
            $"\n1 {counts} 0.5 0.5 0.5 1 1 1 1", $"title\ngrid\n{string.Join(' ', cells)}\n{ones}\n{ones}\n1");
        var lines = values.Select(value => random.Pick("", "   ") + Spelled(random, value));
        return new(cells, values, Saved(random, $"{head}\n{random.Pick("PERMX", "k in m/s")}\n{string.Join('\n', lines)}"));
    }

    public static Sample Deck(Random random)
    {
        var (cells, pool) = (Shape(random, 3), new[] { Positive(random), Positive(random), Positive(random) });
        var values = Field(cells, () => random.Pick(pool));
        var items = new StringBuilder();
        for (int cell = 0, run; cell < values.Length; cell += run)
        {
            run = random.Next(values.Skip(cell).TakeWhile(value => value == values[cell]).Count()) + 1;
            items.Append(run > 1 ? Invariant($"{run}*") : random.Pick("", "1*")).Append(Spelled(random, values[cell]))
                .Append(random.Pick(" ", "\t", "\n", ", ", "-- 7 / it's\n"));
        }
        string Aside() => random.Pick("", "NOECHO\n", "-- PERMX\n", "TITLE\nEND of days\n", "RPTGRID\nDX\nPERMX /\n",
            "MAPUNITS\n'METRES' /\n", "SKIP\nPERMX\n1 /\nENDSKIP\n", "GRID =====\n", "FIPNUM\n1 2\n3 /\n");
        var shape = random.Pick("DIMENS\n", "dimens ", "SPECGRID -- size\n") + string.Join(' ', cells) + random.Pick("/", " / x");
        var array = random.Pick($"PERMX\n{items}/", $"  permx {items}\n/ 9", $"PORO\n{items}/\nCOPY\n'PORO' PERMX 6* /\n/");
        return new(cells, values, Saved(random,
            $"{Aside()}{shape}\n{Aside()}{array}\n{Aside()}{random.Pick("", "END\nPERMX\n1 /", "PROPS\nINCLUDE\nabsent /")}"));
    }

    public static Sample Png(Random random)
    {
        int[] cells = [random.Next(1, 12), random.Next(1, 12)];
        var (colour, channels, depth) = random.Pick((0, 1, random.Pick(1, 2, 4, 8, 16)), (3, 1, random.Pick(1, 2, 4, 8)),
            (2, 3, random.Pick(8, 16)), (4, 2, random.Pick(8, 16)), (6, 4, random.Pick(8, 16)));
        var (white, interlaced) = ((1 << depth) - 1, random.Next(2));
        var levels = Field(cells, () => random.Next(white + 1));
        string[] passes = ["16462646", "77777777", "56565656", "77777777", "36463646", "77777777", "56565656", "77777777"];
        IEnumerable<char> Bits(int x, int y) => Enumerable.Range(0, channels).SelectMany(channel => Convert.ToString(
            channel == channels - 1 && colour >= 4 ? white : (int)levels[(cells[1] - 1 - y) * cells[0] + x], 2)
            .PadLeft(depth, '0'));
        using var compressed = new MemoryStream();
        using (var stream = new ZLibStream(compressed, CompressionLevel.Fastest))
        {
            var pixels = Enumerable.Range(0, levels.Length).Select(at => (X: at % cells[0], Y: at / cells[0]));
            foreach (var pass in pixels.GroupBy(at => interlaced * passes[at.Y % 8][at.X % 8]).OrderBy(pass => pass.Key))
            {
                byte[] above = null;
                foreach (var line in pass.GroupBy(at => at.Y))
                {
                    byte[] row = [.. line.SelectMany(at => Bits(at.X, at.Y)).Chunk(8)
                        .Select(bits => Convert.ToByte(new string(bits).PadRight(8, '0'), 2))];
                    stream.Write(Filtered(random.Next(5), row, above ?? new byte[row.Length], Math.Max(1, channels * depth / 8)));
                    above = row;
                }
            }
        }
        byte[] palette = [.. Enumerable.Range(0, colour == 3 ? 3 * white + 3 : 0).Select(at => (byte)(at / 3 * 255 / white))];

        // A palette of greys stands for those greys, and an image with no value above 15 holds labels.
        var unit = colour != 3 && levels.Max() < 16 ? 1 : white;
        unit = colour == 3 && levels.Max() * 255 / white < 16 ? white / 255 : unit;
        return new(cells, [.. levels.Select(level => level / unit)],
        [
            0x89, .. "PNG\r\n\u001a\n"u8,
            .. Chunk("IHDR", [.. BigEndian(cells[0]), .. BigEndian(cells[1]), (byte)depth, (byte)colour, 0, 0, (byte)interlaced]),
            .. colour == 3 ? Chunk("PLTE", palette) : [],
            .. compressed.ToArray().Chunk(40).SelectMany(part => Chunk("IDAT", part)), .. Chunk("IEND", []),
        ]);
    }

    private static byte[] Filtered(int filter, byte[] row, byte[] above, int stride) =>
    [(byte)filter, .. row.Select((value, at) =>
    {
        int left = at < stride ? 0 : row[at - stride], up = above[at], corner = at < stride ? 0 : above[at - stride];
        var paeth = new[] { left, up, corner }.MinBy(near => Math.Abs(left + up - corner - near));
        int[] guesses = [0, left, up, (left + up) / 2, paeth];
        return (byte)(value - guesses[filter]);
    })];

    private static byte[] Chunk(string type, byte[] data)
    {
        byte[] body = [.. Reads.Bytes(type), .. data];
        return [.. BigEndian(data.Length), .. body, .. BigEndian((int)Crc32.HashToUInt32(body))];
    }

    private static byte[] BigEndian(int value) => BitConverter.GetBytes(BinaryPrimitives.ReverseEndianness(value));

    private static int[] Shape(Random random, int dimension) =>
        [.. Enumerable.Range(0, dimension).Select(_ => random.Next(2, 6))];

    private static double[] Field(int[] cells, Func<double> next) =>
        [1, .. Enumerable.Range(1, cells.Aggregate((product, count) => product * count) - 1).Select(_ => next())];

    // None has exactly three decimals, which beside a comma could mean thousands.
    private static double Positive(Random random) =>
        random.Pick(random.Next(1, 5000), random.Next(1, 99999) / 100.0, Math.Pow(10, 30 * random.NextDouble() - 20));

    private static string Spelled(Random random, double value)
    {
        var (brief, full) = (Invariant($"{value}"), Invariant($"{value:E16}"));
        return random.Pick(brief, brief.TrimStart('0'), $"+{brief}", full, full.Replace('E', 'D'), full.Replace("E", ""));
    }

    private static byte[] Saved(Random random, string text)
    {
        var encoding = random.Pick(Encoding.UTF8, Encoding.Latin1, Encoding.Unicode, Encoding.BigEndianUnicode, Encoding.UTF32);
        var marked = encoding == Encoding.UTF32 || random.Next(2) == 0;
        var lines = (text + random.Pick("", "\n")).Replace("\n", random.Pick("\n", "\r\n", "\r"));
        return [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(lines)];
    }
}
