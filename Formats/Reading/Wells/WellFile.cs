using CemFunctional.Reading;
using LanguageExt;

namespace CemFunctional;

/// <summary>Wells from CSV, from a deck's schedule, or from a deck with some controls from CSV.</summary>
/// <remarks>
/// The CSV has the columns well, i, j and k; rate or pressure; and index, or radius and perhaps skin. A row without a cell sets
/// the control of the deck's well of that name, and brings in all of the deck's wells.
/// </remarks>
public sealed record WellFile
{
    private WellFile(List<WellDraft> drafts, UnitSystem? units, Request request)
    {
        foreach (var well in drafts.Where(well => well.IsOpen && well.Completions is []))
            request.Warn($"well {Faults.Quote(well.Name)} is left out: it has no open connection to an active cell.");
        var open = drafts.FindAll(well => well.Flows);
        foreach (var well in open.Where(well => (well.Rate ?? well.Pressure) is null))
        {
            var cure = $"To give it one, put the row \"{well.Name},RATE\" under the header well,rate in a file of wells.";
            var name = Faults.Quote(well.Name);
            request.Warn($"well {name} is left out: its control, {well.Unusable}, is no liquid rate or pressure. {cure}");
        }

        Wells = [.. open.Where(well => (well.Rate ?? well.Pressure) is not null).Select(well => well.ToWell())];
        Units = units;
        Warnings = [.. request.Warnings];
        Notes = [.. request.Notes];
        if (Wells.IsEmpty)
            throw request.Fault(
                $"it has no open well with a liquid rate or a pressure. Give wells in CSV. {Warnings.FirstOrDefault()}");
    }

    /// <summary>The wells that are open, in the file's order. Their indices are in κ times length.</summary>
    public ImmutableArray<CompletedWell> Wells { get; }

    /// <summary>
    /// The units of their rates and pressures: those that were asked for, or else those of a deck that gave wells.
    /// </summary>
    public UnitSystem? Units { get; }

    /// <summary>What was assumed or left out.</summary>
    public ImmutableArray<string> Warnings { get; }

    /// <summary>How the CSV was understood, such as that a row of units was skipped.</summary>
    public ImmutableArray<string> Notes { get; }

    /// <summary>Reads the files' contents, touching no disk.</summary>
    /// <param name="rock">The rock that the wells are in.</param>
    /// <param name="csv">The name of the CSV, if there is one.</param>
    /// <param name="deck">The name of the rock's deck, if it has one.</param>
    /// <param name="content">The bytes at a path, or null if there are none.</param>
    /// <param name="units">The units of the CSV. By default none, or the deck's if it gives wells.</param>
    /// <returns>The wells, or an error that names the line and the cure.</returns>
    public static Fin<WellFile> Read(
        PermeabilityFile rock, string? csv, string? deck, Func<string, byte[]?> content, UnitSystem? units = null)
    {
        ThrowIfNull(rock);
        ThrowIfNull(content);
        return Faults.Caught(csv ?? deck ?? "wells", () => From(rock, csv, deck, content, units));
    }

    /// <summary>The same from disk.</summary>
    public static Fin<WellFile> Load(PermeabilityFile rock, string? csv, string? deck, UnitSystem? units = null) =>
        Read(rock, csv, deck, Disk.Includes(), units);

    /// <summary>Whether both have the same wells and units.</summary>
    public bool Equals(WellFile? other) => other is not null && Wells.SequenceEqual(other.Wells) && Units == other.Units;

    /// <inheritdoc/>
    public override int GetHashCode() => Wells.Length;

    /// <inheritdoc/>
    public override string ToString() => Invariant($"{Wells.Length} wells");

    private static WellFile From(PermeabilityFile rock, string? csv, string? deck, Func<string, byte[]?> content,
        UnitSystem? units)
    {
        ReadOnlyMemory<byte> Bytes(string path) =>
            Gzip.Opened(path, content(path) ?? throw Faults.At(path, $"there is no such file. Check its name."));
        var rows = csv is null ? null : new WellRows(csv, Bytes(csv), rock);
        var request = (rows?.Request ?? new(deck ?? "wells", Cells: null, Warnings: [])) with { Include = content };
        List<WellDraft> wells = [];
        if (rows?.NamesDeckWells != false && (deck is not null || rows is null))
        {
            if (deck is null || rock.Format != "eclipse" || rock.Options is not { Layer: null, Crop: null, Size: null })
                throw request.Fault($"only a whole deck, at its own size, has wells of its own. Give their cells in CSV.");
            var own = rock.Units ?? UnitSystem.Metric;
            if (units is not null && units != own)
                throw request.Fault($"the deck's wells are in {own} units, not {units}. Leave the units out.");
            units = own;
            wells = new DeckSchedule(request with { Name = deck }, rock).Read(Bytes(deck));
        }

        rows?.AddTo(wells, units?.Darcy ?? 1);
        return new(wells, units, request);
    }
}
