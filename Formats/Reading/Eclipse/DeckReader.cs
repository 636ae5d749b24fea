using System.Text;

namespace CemFunctional.Reading;

/// <summary>Eclipse decks and GRDECL files, read as far as the sections that describe the rock go.</summary>
internal sealed class DeckReader(Request request, DeckFiles files)
{
    private static readonly string[] Telltales =
        ["RUNSPEC", "DIMENS", "SPECGRID", "COORD", "INCLUDE", "EQUALS", "PERMX", "PERMY", "PERMZ", "PORO", "ACTNUM"];

    private readonly DeckOmissions omissions = new(request);
    private DeckArrays? arrays;
    private bool isEditing;
    private string? foreignGrid;
    private bool pinches;

    private DeckFaults FaultList => field ??= new(omissions);

    /// <summary>Whether a keyword begins some line, and a slash later closes data. A table's title has no such slash.</summary>
    public static bool Recognises(ReadOnlySpan<byte> text)
    {
        if (!text.Contains((byte)'/'))
            return false;
        var named = false;
        for (var lines = new Lines(text); lines.MoveNext();)
        {
            var line = lines.Current.Trimmed();
            line = line.IndexOf("--"u8) is >= 0 and var comment ? line[..comment] : line;
            var first = line.IndexOfAny(" \t"u8) is >= 0 and var end ? line[..end] : line;
            if (!named && first is [>= (byte)'A', ..] && first.Length <= 8 && Ascii.IsValid(first))
                named = Telltales.Contains(first.Text().ToUpperInvariant());
            if (named && line.LastIndexOf((byte)'/') is >= 0 and var slash && line is not [(byte)'#' or (byte)'%', ..]
                && line[..slash] is not [.., (byte)'/'] && line[slash..] is not [_, > (byte)' ', ..])
                return true;
        }
        return false;
    }

    public static FileField Read(Request request, ReadOnlyMemory<byte> content) =>
        new DeckReader(request, new(request, new(request.Name, content))).Field();

    private FileField Field()
    {
        var skipping = true;
        while (files.Current is { } text)
        {
            if (text.NextKeyword(skipping))
                skipping = !Understood(text);
            else
                files.Close();
        }
        if (arrays is null)
            throw request.Fault($"it has no DIMENS, SPECGRID or PERMX. Give the deck that includes the grid and the rock.");
        var geometry = new DeckGeometry(request, arrays, omissions, foreignGrid);
        return new DeckRock(request, arrays, omissions).Field(pinches, FaultList) with { Widths = geometry.Widths };
    }

    // False for a keyword whose data, if it has any, is still to be passed.
    private bool Understood(DeckText text)
    {
        switch (text.Keyword)
        {
            case "DIMENS" or "SPECGRID":
                SetShape(text);
                return true;
            case "INCLUDE":
                files.Include(text);
                return true;
            case "BOX":
                Arrays(text).SetBox(text);
                return true;
            case "EQUALS" or "COPY" or "ADD" or "MULTIPLY" or "MINVALUE" or "MAXVALUE":
                Arrays(text).Edit(text);
                return true;
            case "FAULTS":
                FaultList.ReadFaces(text, Arrays(text).Shape);
                return true;
            case "MULTFLT":
                FaultList.ReadMultipliers(text, isEditing);
                return true;
            case var array when DeckArrays.Holds(array):
                Arrays(text).Assign(text);
                return true;
            default:
                Pass(text);
                return false;
        }
    }

    private void Pass(DeckText text)
    {
        switch (text.Keyword)
        {
            case "END" or "PROPS" or "REGIONS" or "SOLUTION" or "SUMMARY" or "SCHEDULE":
                files.CloseAll();
                break;
            case "ENDINC":
                files.Close();
                break;
            case "ENDBOX":
                arrays?.EndBox();
                break;
            case "EDIT":
                isEditing = true;
                arrays?.StartEditing();
                break;
            case "PATHS":
                files.ReadAliases(text);
                break;
            case "TITLE":
                text.SkipTitle();
                break;
            case "SKIP" or "SKIP100":
                SkipTo(text, "ENDSKIP");
                break;
            case "PYINPUT":
                omissions.NotApplied(text.Keyword);
                SkipTo(text, "PYEND");
                break;
            case "CARFIN" or "RADFIN" or "RADFIN4" or "REFINE":
                omissions.NotApplied($"the local grid of {text.Keyword}");
                SkipTo(text, "ENDFIN");
                break;
            case "EQUALREG" or "COPYREG" or "ADDREG" or "MULTIREG" or "OPERATE" or "OPERATER" or "COPYBOX":
                omissions.SkipEdit(text);
                break;
            case "RPTGRID" or "RPTGRIDL" or "RPTINIT" or "RPTRUNSP":
                text.Record(); // It lists the names of arrays, which must not pass for keywords.
                break;
            default:
                Note(text.Keyword);
                text.SkipLine();
                break;
        }
    }

    private void Note(string keyword)
    {
        pinches |= keyword is "PINCH" or "PINCHOUT" or "PINCHREG" or "PINCHXY";
        foreignGrid ??= keyword is "RADIAL" or "SPIDER" or "GDFILE" ? keyword : null;
        if (DeckOmissions.ChangesFlow(keyword))
            omissions.NotApplied(keyword);
    }

    private static void SkipTo(DeckText text, string end)
    {
        do
            text.SkipLine();
        while (text.NextKeyword(skipping: true) && text.Keyword != end);
        if (text.Keyword != end && end != "ENDSKIP")
            throw text.Fault($"the file ends before {end}. Add it where it belongs.");
    }

    private void SetShape(DeckText text)
    {
        var record = text.Record();
        if (record.Count < 3)
            throw text.KeywordFault($"{text.Keyword} needs the numbers of cells along x, y and z. Give all three.");
        var cells = Shapes.Checked(text.Name, [.. record.Take(3).Select(text.Integer)]);
        var shape = new GridIndex(cells[0], cells[1], cells[2]);
        if (arrays is { Shape: var (x, y, z) } && arrays.Shape != shape)
            throw text.KeywordFault($"{text.Keyword} gives {Shapes.Text(cells)} cells after {x}x{y}x{z}. Make them agree.");
        if (text.Keyword == "SPECGRID" && record.ElementAtOrDefault(4) is ['T' or 't', ..])
            foreignGrid = "the radial SPECGRID";
        arrays ??= new(shape, omissions);
    }

    private DeckArrays Arrays(DeckText text) => arrays ??= request.Cells is { } cells
        ? new(new(cells[0], cells[1], Shapes.Layers(cells)), omissions)
        : throw text.KeywordFault($"{text.Keyword} comes before any DIMENS or SPECGRID. Give the whole deck, or --cells.");
}
