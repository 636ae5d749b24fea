namespace CemFunctional.Reading;

/// <summary>A colour as a grey.</summary>
internal static class Luma
{
    /// <summary>That of ITU-R BT.601, in whole numbers so that a grey keeps its level exactly.</summary>
    public static double Of(double red, double green, double blue) => (299 * red + 587 * green + 114 * blue) / 1000;

    public static void Warn(Request request) =>
        request.Warn($"its colours are read as their brightness, which does not undo a colour map. Save it in greys.");

    public static void NoteColourTable(Request request) =>
        request.Note($"its values are read as stored, without its colour table, so they may not be what a viewer shows.");
}
