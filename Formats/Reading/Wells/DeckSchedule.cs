using System.IO.Enumeration;

namespace CemFunctional.Reading;

/// <summary>A deck's wells, as they stand at the first time step in which any is open.</summary>
internal sealed class DeckSchedule(Request request, PermeabilityFile rock)
{
    private static readonly string[] NotApplied =
    [
        "WPIMULT", "WELPI", "WELTARG", "WELLTARG", "WTMULT", "COMPDATL", "WLIST", "WELSEGS", "WEFAC", "MULTFLT", "MULTREGT",
        .. DeckArrays.Multipliers,
    ];

    private readonly List<WellDraft> wells = [];
    private readonly UnitSystem units = rock.Units ?? UnitSystem.Metric;
    private readonly GridIndex shape = rock.Medium.Grid.Shape;

    // The files that are included before the schedule are large, so they are opened only if the main one has none.
    public List<WellDraft> Read(ReadOnlyMemory<byte> content) =>
        Scan(content, opensAll: false) || Scan(content, opensAll: true)
            ? wells
            : throw request.Fault($"it has no SCHEDULE, and so no wells. Give them in CSV.");

    // A rate that is a user-defined quantity's name is no number.
    private static double? Amount(DeckRecord record, int item) => record[item] is [>= 'A', ..] ? null : record.Number(item);

    private static void Inject(WellDraft well, DeckRecord record)
    {
        var (phase, mode) = (record.Word(1), record.Word(3));
        var rate = mode == "RESV" ? Amount(record, 5) : mode == "RATE" && phase != "GAS" ? Amount(record, 4) : null;
        well.Control(rate, mode == "BHP" ? Amount(record, 6) : null, $"{phase} {mode}");
        well.IsOpen = record.Word(2) is null or "OPEN";
    }

    private static void InjectAsRecorded(WellDraft well, DeckRecord record)
    {
        var isAtPressure = record.Word(11) == "BHP";
        var rate = isAtPressure || record.Word(1) == "GAS" ? null : Amount(record, 3);
        well.Control(rate, isAtPressure ? Amount(record, 4) : null, $"{record.Word(1)} RATE");
        well.IsOpen = record.Word(2) is null or "OPEN";
    }

    // A history has the rates of all phases, whichever of them steers the well.
    private static void ProduceAsRecorded(WellDraft well, DeckRecord record)
    {
        var mode = record.Word(2);
        var liquid = (Amount(record, 3) ?? 0) + (Amount(record, 4) ?? 0);
        double? rate = mode is "ORAT" or "WRAT" or "LRAT" or "RESV" ? 0 - liquid : null;
        well.Control(rate, mode == "BHP" ? Amount(record, 9) : null, mode);
        well.IsOpen = record.Word(1) is null or "OPEN";
    }

    // Returns whether it has met the schedule.
    private bool Scan(ReadOnlyMemory<byte> content, bool opensAll)
    {
        var files = new DeckFiles(request, new(request.Name, PlainText.Decode(request.Name, content)));
        var hasBegun = false;
        while (files.Current is { } text)
        {
            if (!text.NextKeyword(skipping: true) || text.Keyword == "ENDINC")
            {
                files.Close();
                continue;
            }

            hasBegun |= text.Keyword == "SCHEDULE";
            if (text.Keyword == "END" || (text.Keyword is "DATES" or "TSTEP" or "TIME" && wells.Exists(well => well.Flows)))
                break;
            if (text.Keyword == "PATHS")
                files.ReadAliases(text);
            else if (text.Keyword == "INCLUDE" && (hasBegun || opensAll))
                files.Include(text);
            else if (!hasBegun || !Understood(text))
                Pass(text, hasBegun);
        }

        return hasBegun;
    }

    private void Pass(DeckText text, bool isInSchedule)
    {
        var isAction = isInSchedule
            && (text.Keyword.StartsWith("ACTION", StringComparison.Ordinal) || text.Keyword == "DELAYACT");
        if (isAction || (isInSchedule && NotApplied.Contains(text.Keyword)))
            request.Warn($"{text.Keyword} in the schedule would change the flow but is not applied.");
        if (isAction || text.Keyword is "SKIP" or "SKIP100")
            text.SkipTo(isAction ? "ENDACTIO" : "ENDSKIP");
        else
            text.SkipLine();
    }

    private bool Understood(DeckText text)
    {
        Action<WellDraft, DeckRecord>? apply = text.Keyword switch
        {
            "WELSPECS" => (well, record) =>
                well.Head = new(record.Index(2, shape.X) ?? well.Head.X, record.Index(3, shape.Y) ?? well.Head.Y),
            "COMPDAT" => Complete,
            "WELOPEN" => OpenOrShut,
            "WCONINJE" => Inject,
            "WCONINJH" => InjectAsRecorded,
            "WCONPROD" => Produce,
            "WCONHIST" => ProduceAsRecorded,
            _ => null,
        };
        foreach (var record in apply is null ? [] : text.Records().Select(items => new DeckRecord(text, items)))
            Named(record).ForEach(well => apply!(well, record));
        return apply is not null;
    }

    private List<WellDraft> Named(DeckRecord record)
    {
        var name = record[0] ?? throw record.Fault($"a record of {record.Keyword} names no well. Start it with a name.");
        var named = wells.FindAll(well => FileSystemName.MatchesSimpleExpression(name, well.Name, ignoreCase: false));
        if (named is not [] || name.AsSpan().ContainsAny('*', '?'))
            return named;
        if (record.Keyword != "WELSPECS")
            throw record.Fault($"{record.Keyword} names the well {Faults.Quote(name)}, which no WELSPECS has. Define it first.");
        wells.Add(new(name));
        return [wells[^1]];
    }

    // As in OPM Flow, an inactive cell is passed over.
    private void Complete(WellDraft well, DeckRecord record)
    {
        int Layer(int item) =>
            record.Index(item, shape.Z) ?? throw record.Fault($"COMPDAT needs its first and last layer. Give both.");
        if (Layer(4) < Layer(3))
            throw record.Fault($"the layers of COMPDAT end before they start. Give the smaller number first.");
        var column = new GridIndex(record.Index(1, shape.X) ?? well.Head.X, record.Index(2, shape.Y) ?? well.Head.Y);
        foreach (var cell in Box.At(column).Between(2, Layer(3), Layer(4) + 1))
        {
            if (rock.Medium.AreActive([cell]) is [false])
                continue;
            var index = record.Number(7) is > 0 and var factor ? factor / units.Darcy : Index(cell, record);
            well.Cells[cell] = (index, IsOpen: record.Word(5) is null or "OPEN");
        }
    }

    private double Index(GridIndex cell, DeckRecord record)
    {
        var along = record.Word(12) switch
        {
            null or "Z" => Axis.Z,
            "X" or "FX" => Axis.X,
            "Y" or "FY" => Axis.Y,
            _ => throw record.Fault($"item 13 of COMPDAT is no direction. Give X, Y or Z."),
        };
        var netToGross = rock.Medium.Grid.ValuesAt([cell], number => rock.NetToGross?[number] ?? 1)[0];
        var index = new PeacemanIndex(rock.Medium, cell, along, netToGross);
        index.Kh = record.Number(9) is > 0 and var kh ? kh : index.Kh;
        index.Reach = record.Number(13) is > 0 and var reach ? reach : index.Reach;
        try
        {
            // OPM Flow's default diameter is a foot.
            return index.Of(record.NotNegative(8, usual: UnitSystem.Field.Metres / units.Metres) / 2, record.Number(10) ?? 0);
        }
        catch (CemException fault) when (fault.Setting == "wells")
        {
            throw record.Fault($"{fault.Message}");
        }
    }

    private void OpenOrShut(WellDraft well, DeckRecord record)
    {
        var isOpen = record.Word(1) is null or "OPEN";
        if (Enumerable.Range(2, 5).All(item => record.Number(item) is null or < 0))
        {
            well.IsOpen = isOpen;
            return;
        }

        if (record.Number(5) > 0 || record.Number(6) > 0)
        {
            request.Warn($"WELOPEN by completion numbers would change the wells but is not applied.");
            return;
        }

        bool Matches(GridIndex cell, int axis) =>
            record.Number(2 + axis) is not > 0 || record.Index(2 + axis, shape[axis]) == cell[axis];
        foreach (var cell in well.Cells.Keys.Where(cell => Matches(cell, 0) && Matches(cell, 1) && Matches(cell, 2)).ToArray())
            well.Cells[cell] = (well.Cells[cell].Index, isOpen);
    }

    private void Produce(WellDraft well, DeckRecord record)
    {
        var mode = record.Word(2);
        int? item = mode switch { "ORAT" => 3, "WRAT" => 4, "LRAT" => 6, "RESV" => 7, _ => null };
        var rate = item is { } known ? 0 - Amount(record, known) : null;
        well.Control(rate, mode == "BHP" ? Amount(record, 8) ?? units.Atmosphere : null, mode);
        well.IsOpen = record.Word(1) is null or "OPEN";
    }
}
