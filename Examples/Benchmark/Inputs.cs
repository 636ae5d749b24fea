using System.Text;
using CemFunctional;

namespace Benchmark;

/// <summary>The files that the cases read: those of the peers' folder, and media that are made in a temporary one.</summary>
/// <remarks>What cannot be had is a <see cref="FileNotFoundException"/>, whose message says why.</remarks>
internal sealed class Inputs(Options options, string folder)
{
    public string[] Spe10 => [Data("spe10/kx.npy"), "--kz", Data("spe10/kz.npy"), "--size", "1200x2200x170"];

    /// <summary>The cells along a side of a generated medium, given those of its full size.</summary>
    public int Side(int cells) => cells / options.Shrink;

    public string Temporary(string name) => Path.Combine(folder, name);

    public string Data(string name) => OfPeers($"data/{name}");

    public string OfPeers(string name) => options.Peers is { } peers && Path.Combine(peers, name) is var path && File.Exists(path)
        ? path
        : throw new FileNotFoundException($"it needs `--peers` with a folder that holds `{name}`");

    /// <summary>A medium of <c>peers/media.py</c>.</summary>
    public string Generated(string medium, params int[] cells)
    {
        var shape = string.Join('x', cells);
        var path = Temporary($"{medium}{shape}.npy");
        if (!File.Exists(path))
            Python.WriteMedium(medium, shape, path);
        return path;
    }

    /// <summary>The generated channels, or the library's own where there is no Python to make them.</summary>
    public string Channels(int cells)
    {
        if (Python.HasSolvers)
            return Generated("channels", cells);
        var path = Temporary($"channels{cells}.txt");
        var rows = Media.Channels(cells, 1e6).Permeability(Axis.X).Chunk(cells);
        File.WriteAllLines(path, rows.Select(row => string.Join(' ', row)));
        return path;
    }

    /// <summary>The first half along each axis of a cubic image of 0 and 1, as a NumPy file; and its side.</summary>
    public (string Path, int Side) Corner(string image)
    {
        var medium = PermeabilityFile.Load(image).ThrowIfFail().Medium;
        var (cells, values) = (medium.Grid.Cells, medium.Permeability(Axis.X));
        var side = cells.Min() / 2;
        var path = Temporary("corner.npy");

        // NumPy's format 1.0, with a header of 0x76 bytes.
        var header = $"{{'descr': '|u1', 'fortran_order': False, 'shape': ({side}, {side}, {side}), }}".PadRight(0x75) + '\n';
        using var file = File.Create(path);
        file.Write([0x93, .. "NUMPY"u8, 1, 0, 0x76, 0, .. Encoding.ASCII.GetBytes(header)]);
        for (var z = 0; z < side; z++)
        {
            for (var y = 0; y < side; y++)
            {
                foreach (var value in values.AsSpan((z * cells[1] + y) * cells[0], side))
                    file.WriteByte((byte)value);
            }
        }
        return (path, side);
    }
}
