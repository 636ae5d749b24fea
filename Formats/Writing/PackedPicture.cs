using System.IO.Compression;
using System.Text.Json.Nodes;

namespace CemFunctional.Formats;

/// <summary>A picture as a page carries it: differences of successive codes, deflated, in base 64.</summary>
internal sealed record PackedPicture(Picture Picture, string Text)
{
    /// <summary>The picture, made coarser until its text has no more than so many characters.</summary>
    internal static PackedPicture Within(Picture picture, int room) => Within([picture], room)[0];

    /// <summary>The pictures, the largest made coarser until their texts together fit, or each is a single sample.</summary>
    internal static ImmutableArray<PackedPicture> Within(ImmutableArray<Picture> pictures, int room)
    {
        ImmutableArray<PackedPicture> packed = [.. pictures.Select(Pack)];
        while (packed.Sum(one => (long)one.Text.Length) > room
            && packed.Max(one => (int?)one.Picture.Codes.Length) is > 1 and int largest)
        {
            packed = [.. packed.Select(one =>
                one.Picture.Codes.Length > largest / 2 ? Pack(one.Picture.Within(one.Picture.Codes.Length - 1)) : one)];
        }
        return packed;
    }

    internal JsonObject ToJson() => new()
    {
        ["shape"] = new JsonArray(Picture.Shape.X, Picture.Shape.Y, Picture.Shape.Z),
        ["stride"] = new JsonArray(Picture.Stride.X, Picture.Stride.Y, Picture.Stride.Z),
        ["low"] = PageData.Number(Picture.Scale.Low),
        ["step"] = PageData.Number(Picture.Scale.Step),
        ["log"] = Picture.Scale.Logarithmic,
        ["floored"] = Picture.Scale.Floored,
        ["peaks"] = Picture.Scale.Peaks,
        ["sampled"] = Picture.Scale.Sampled,
        ["packed"] = Text,
    };

    private static PackedPicture Pack(Picture picture)
    {
        var differences = picture.Codes.ToArray();
        for (var at = differences.Length - 1; at > 0; at--)
            differences[at] -= differences[at - 1];
        using var bytes = new MemoryStream();
        using (var deflater = new ZLibStream(bytes, CompressionLevel.Optimal))
            deflater.Write(differences);
        // JSON that is safe in HTML spends six characters on a plus sign, and one on a hyphen.
        return new(picture, Convert.ToBase64String(bytes.ToArray()).Replace('+', '-'));
    }
}
