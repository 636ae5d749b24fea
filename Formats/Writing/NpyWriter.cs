using System.Text;

namespace CemFunctional.Formats;

/// <summary>NumPy's array format, version 1.0.</summary>
internal static class NpyWriter
{
    private const int PreambleLength = 10;
    private const int Alignment = 64;

    /// <summary>What stands before the values of an array, which are doubles by default.</summary>
    [System.Runtime.CompilerServices.OverloadResolutionPriority(1)]
    internal static byte[] Header(ImmutableArray<int> fastestFirst, string type = "f8") =>
        Header(Array.ConvertAll([.. fastestFirst], count => (long)count), type);

    internal static byte[] Header(long[] fastestFirst, string type)
    {
        var shape = string.Join(", ", fastestFirst.Reverse().Select(count => Invariant($"{count}")));
        shape += fastestFirst.Length == 1 ? "," : "";
        var order = BitConverter.IsLittleEndian ? '<' : '>';
        var text = $"{{'descr': '{order}{type}', 'fortran_order': False, 'shape': ({shape}), }}";
        var length = (PreambleLength + text.Length + Alignment) / Alignment * Alignment - PreambleLength;
        return [0x93, .. "NUMPY"u8, 1, 0, (byte)length, (byte)(length >> 8),
            .. Encoding.ASCII.GetBytes(text.PadRight(length - 1)), (byte)'\n'];
    }
}
