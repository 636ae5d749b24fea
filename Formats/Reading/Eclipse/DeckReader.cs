using System.Text;

namespace CemFunctional.Reading;

/// <summary>Eclipse decks and GRDECL files, read as far as the sections that describe the rock go.</summary>
internal sealed class DeckReader(Request request, DeckFiles files, bool skipsDimens = false)
{
    private static readonly string[] Telltales =
    [
        "RUNSPEC", "DIMENS", "SPECGRID", "COORD", "INCLUDE", "IMPORT", "GDFILE", "EQUALS",
        "PERMX", "PERMY", "PERMZ", "PORO", "ACTNUM",
    ];

    private readonly DeckOmissions omissions = new(request);
    private DeckArrays? arrays;
    private bool isEditing, hasMetSpecgrid;
    private string? foreignGrid;
    private bool pinches;
    private string usualRegions = "FLUXNUM";

    private UnitSystem? units;

    // The grid's unit of length, in metres.
    private double? gridUnit;

    private DeckFaults FaultList => field ??= new(omissions);

    private ConnectionKeywords Connections => field ??= new(omissions);

    // A file of the grid alone has no other unit than its own.
    private double Scale => gridUnit / units?.Metres ?? 1;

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

    // OPM Flow goes by SPECGRID alone, so a deck may carry a DIMENS that fits none of its arrays.
    public static FileArray Read(Request request, ReadOnlyMemory<byte> content)
    {
        var first = new DeckReader(request, new(request, new(request.Name, content)));
        try
        {
            return first.Field();
        }
        catch (CemException) when (!first.hasMetSpecgrid && SpecgridIn(request, content) is { } specgrid)
        {
            var reader = new DeckReader(request, new(request, new(request.Name, content)), skipsDimens: true);
            if (!reader.TriesField(specgrid, out var field))
                throw;
            request.Warn($"its DIMENS does not fit its arrays, so the shape is that of SPECGRID, as in OPM Flow.");
            return field;
        }
    }

    // The main file, just after its SPECGRID, if a DIMENS comes before that.
    private static DeckText? SpecgridIn(Request request, ReadOnlyMemory<byte> content)
    {
        var (text, hasDimens) = (new DeckText(request.Name, content), false);
        for (; text.NextKeyword(skipping: true); text.SkipLine())
        {
            if (text.Keyword == "SPECGRID")
                return hasDimens ? text : null;
            hasDimens |= text.Keyword == "DIMENS";
        }
        return null;
    }

    private bool TriesField(DeckText specgrid, [System.Diagnostics.CodeAnalysis.NotNullWhen(true)] out FileArray? field)
    {
        try
        {
            SetShape(specgrid);
            field = Field();
        }
        catch (CemException)
        {
            field = null;
        }
        return field is not null;
    }

    private FileArray Field()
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
        var rock = new DeckRock(request, arrays, omissions).Field(pinches, FaultList);
        var curved = new CurvedDeck(request, arrays, Connections, omissions, units ?? UnitSystem.Metric)
        {
            Scale = Scale,
            UsualRegions = usualRegions,
        };
        return rock with
        {
            Widths = () => InDeckUnits(geometry.Widths()),
            Top = geometry.Top * Scale,
            Units = units,
            Curved = () => geometry.IsCurved() ? curved : null,
        };
    }

    private double[][]? InDeckUnits(double[][]? widths) => widths is not null && Scale != 1
        ? Array.ConvertAll(widths, line => Array.ConvertAll(line, width => width * Scale))
        : widths;

    // False for a keyword whose data, if it has any, is still to be passed.
    private bool Understood(DeckText text)
    {
        switch (text.Keyword)
        {
            case "DIMENS" when skipsDimens:
                return false;
            case "DIMENS" or "SPECGRID":
                hasMetSpecgrid |= text.Keyword == "SPECGRID";
                SetShape(text);
                return true;
            case "INCLUDE":
                files.Include(text);
                return true;
            case "BOX":
                Arrays(text).SetBox(text);
                return true;
            case "IMPORT":
                Import(text);
                return true;
            case "GDFILE":
                TakeGrid(text);
                return true;
            case var edit when DeckEdits.Keywords.Contains(edit):
                new DeckEdits(Arrays(text), omissions, Connections) { UsualRegions = usualRegions }.Read(text);
                return true;
            case "FAULTS":
                FaultList.ReadFaces(text, Arrays(text).Shape);
                return true;
            case "MULTFLT":
                FaultList.ReadMultipliers(text, isEditing);
                return true;
            case var keyword when ConnectionKeywords.Holds(keyword):
                pinches |= keyword.StartsWith("PINCH", StringComparison.Ordinal);
                Connections.Read(text);
                return true;
            case var ties when ConnectionKeywords.AxisOf(ties) is { } axis:
                Connections.ReadArray(text, axis, Arrays(text).Box, Arrays(text).Shape);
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
                text.SkipTitle(isKeyword: line => line is "DIMENS" or "INCLUDE" or "GRID" || UnitSystem.Named(line) is not null);
                break;
            case "SKIP" or "SKIP100":
                text.SkipTo("ENDSKIP");
                break;
            case "PYINPUT":
                omissions.NotApplied(text.Keyword);
                text.SkipTo("PYEND");
                break;
            case "CARFIN" or "RADFIN" or "RADFIN4" or "REFINE":
                omissions.NotApplied($"the local grid of {text.Keyword}");
                text.SkipTo("ENDFIN");
                break;
            case "GRIDUNIT":
                gridUnit = GridUnit(text);
                break;
            case "GRIDOPTS":
                usualRegions = text.Record() is [_, { } regions, ..] && text.Number(regions) > 0 ? "MULTNUM" : "FLUXNUM";
                break;
            default:
                Note(text.Keyword);
                DeckKeywords.SkipData(text);
                break;
        }
    }

    private static double GridUnit(DeckText text) => text.Record().FirstOrDefault()?.ToUpperInvariant() switch
    {
        null or ['M', ..] => 1,
        ['F', ..] => 0.3048,
        ['C', ..] => 0.01,
        var other => throw text.KeywordFault($"GRIDUNIT is {Faults.Quote(other)}. Give METRES, FEET or CM."),
    };

    private void Import(DeckText text)
    {
        foreach (var (name, _, values) in files.Import(text))
        {
            if (DeckArrays.Holds(name))
                Arrays(text).Import(text, name, values.Value);
            else
                Note(name);
        }
    }

    // As in OPM Flow, cells that are inactive already stay so, and a later ACTNUM replaces both.
    private void TakeGrid(DeckText text)
    {
        if (text.Record(isPath: true) is not [{ } given, ..])
            throw text.KeywordFault($"GDFILE takes a file name and then /. Put the name in quotes.");
        if (files.GridFile(text, given) is not { } grid)
        {
            foreignGrid = $"GDFILE {Faults.Quote(given)}, which is not found,";
            omissions.Warn($"GDFILE {Faults.Quote(given)} is not found, so the cells that it makes inactive are not known.");
            return;
        }
        SetShape(text, grid.Shape("GRIDHEAD", first: 2));
        Arrays(text).EndBox();
        Arrays(text).Import(text, "COORD", grid.Required("COORD"));
        Arrays(text).Import(text, "ZCORN", grid.Required("ZCORN"));
        if (grid["ACTNUM"] is not null)
        {
            var flags = grid.Required("ACTNUM", Arrays(text).Shape.Count);
            Arrays(text).Import(text, "ACTNUM", [.. Arrays(text).Started("ACTNUM").Select((flag, cell) => flag * flags[cell])]);
        }
        grid.Required("ENDGRID");
        gridUnit = grid.Metres ?? gridUnit;
        foreignGrid ??= grid.Header("GRIDHEAD", 27) > 0 ? "the radial GDFILE" : null;
    }

    private void Note(string keyword)
    {
        units = UnitSystem.Named(keyword) ?? units ?? (keyword == "RUNSPEC" ? UnitSystem.Metric : null);
        if (keyword is "PINCHREG" or "PINCHXY")
            omissions.NotApplied(keyword);
        foreignGrid ??= keyword is "RADIAL" or "SPIDER" ? keyword : null;
        if (DeckOmissions.ChangesFlow(keyword))
            omissions.NotApplied(keyword);
    }

    private void SetShape(DeckText text)
    {
        var record = text.Record();
        if (record.Count < 3)
            throw text.KeywordFault($"{text.Keyword} needs the numbers of cells along x, y and z. Give all three.");
        SetShape(text, Shapes.AsIndex(Shapes.Checked(text.Name, [.. record.Take(3).Select(text.Integer)])));
        if (text.Keyword == "SPECGRID" && record.ElementAtOrDefault(4) is ['T' or 't', ..])
            foreignGrid = "the radial SPECGRID";
    }

    private void SetShape(DeckText text, GridIndex shape)
    {
        if (arrays is { Shape: var (x, y, z) } && arrays.Shape != shape)
        {
            throw text.KeywordFault(
                $"{text.Keyword} gives {shape.X}x{shape.Y}x{shape.Z} cells after {x}x{y}x{z}. Make them agree.");
        }
        arrays ??= new(shape, omissions);
    }

    private DeckArrays Arrays(DeckText text) => arrays ??= request.Cells is { } cells
        ? new(Shapes.AsIndex(cells), omissions)
        : throw text.KeywordFault(
            $"{text.Keyword} comes before any DIMENS or SPECGRID. Give the whole deck, or {request.NameOf("cells")}.");
}
