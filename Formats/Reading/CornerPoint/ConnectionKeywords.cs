namespace CemFunctional.Reading;

/// <summary>The keywords that only a curved grid applies, kept as they were written until it is known to be one.</summary>
internal sealed class ConnectionKeywords(DeckOmissions omissions)
{
    private static readonly string[] WithOneRecord = ["PINCH", "MINPV", "MINPORV"], WithRecords = ["MULTREGT", "NNC", "EDITNNC"];

    private readonly List<DeckRecord> records = [];

    /// <summary>
    /// The edits of TRANX, TRANY and TRANZ, in order. Each changes the cell array of its axis, in the deck's units.
    /// </summary>
    public List<(int Axis, Action<double[]> Apply)> Edits { get; } = [];

    public static bool Holds(string keyword) =>
        keyword == "PINCHOUT" || WithOneRecord.Contains(keyword) || WithRecords.Contains(keyword);

    /// <summary>The axis of TRANX, TRANY or TRANZ.</summary>
    public static int? AxisOf(string name) => name is "TRANX" or "TRANY" or "TRANZ" ? name[^1] - 'X' : null;

    public void Read(DeckText text)
    {
        if (DeckOmissions.ChangesFlow(text.Keyword))
            omissions.NotAppliedToBox(text.Keyword);
        if (WithRecords.Contains(text.Keyword))
            records.AddRange(text.Records().Select(items => new DeckRecord(text, items)));
        else
            records.Add(new(text, text.Keyword == "PINCHOUT" ? [] : text.Record()));
    }

    /// <summary>Reads an array of transmissibilities for a box. A defaulted item keeps its value.</summary>
    public void ReadArray(DeckText text, int axis, DeckBox box, GridIndex shape)
    {
        omissions.NotAppliedToBox(text.Keyword);
        var values = text.Values(box.Shape.Count, fewest: 0, out _);
        Edits.Add((axis,
            ties => box.Visit(shape, (cell, inBox) => ties[cell] = double.IsNaN(values[inBox]) ? ties[cell] : values[inBox])));
    }

    public IEnumerable<DeckRecord> Of(params string[] keywords) => records.Where(record => keywords.Contains(record.Keyword));
}
