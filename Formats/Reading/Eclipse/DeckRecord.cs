using System.Text;

namespace CemFunctional.Reading;

/// <summary>A record that is understood later than it is read. Items count from 0, and those left out are defaulted.</summary>
internal sealed class DeckRecord(DeckText text, List<string?> items)
{
    private readonly int position = text.Position;

    public string Keyword { get; } = text.Keyword;

    /// <summary>An item as it was written.</summary>
    public string? this[int item] => items.ElementAtOrDefault(item);

    public CemException Fault(FormattableString message) => text.FaultAt(position, message);

    /// <summary>An item in upper case.</summary>
    public string? Word(int item) => this[item]?.ToUpperInvariant();

    public double? Number(int item) => this[item] is not { } given ? null
        : Numbers.TryParse(Encoding.UTF8.GetBytes(given), out var value) && double.IsFinite(value) ? value
        : throw Fault($"item {item + 1} of {Keyword} is {Faults.Quote(given)}. Give a number.");

    public double NotNegative(int item, double? usual = null) => (Number(item) ?? usual) is >= 0 and var value
        ? value
        : throw Fault($"item {item + 1} of {Keyword} is missing or negative. Give 0 or more.");

    /// <summary>An index along an axis, counted from 0; none if it is defaulted or 0.</summary>
    public int? Index(int item, int cells) => Number(item) is not ({ } number and not 0) ? null
        : double.IsInteger(number) && number >= 1 && number <= cells ? (int)number - 1
        : throw Fault($"item {item + 1} of {Keyword} is {number}. Give a whole number from 1 to {cells}.");

    /// <summary>The cell of three items.</summary>
    public GridIndex Cell(int first, GridIndex shape) => GridIndex.From(axis => Index(first + axis, shape[axis])
        ?? throw Fault($"item {first + axis + 1} of {Keyword} is missing. Give the cell's I, J and K."));
}
