namespace CemFunctional.Reading;

/// <summary>What the numbers in one array of a file stand for: phases, labels, grey levels, or themselves.</summary>
internal sealed class StoredValues
{
    // An image with no larger value holds labels. As grey levels they would all be nearly black.
    private const int LargestLabel = 15;

    // An array with more values is not described, and a message lists no more.
    private const int MostListed = LargestLabel + 2;

    private static readonly string[] Volumes = ["raw", "npy", "npz", "hdf5", "matlab", "tiff", "vtk"];

    private readonly Request request;
    private readonly FileArray file;
    private readonly ReadOptions options;

    // Those that are not missing, if there are few.
    private readonly Histogram.Bin[]? bins;
    private readonly long cells;

    // The stored value for which v is 1.
    private readonly double white = 1;

    public StoredValues(Request request, FileArray file, double[] values, ReadOptions options)
    {
        this.request = request with { Name = file.Name };
        this.file = file;
        this.options = options;
        cells = request.Ranks.Sum(values.Length);
        var mayBeSegmented = file.White is not null || options.Phases is not null || Volumes.Contains(file.Format);
        bins = mayBeSegmented && Histogram.Of(values, MostListed, request.Ranks) is { } all
            ? Array.FindAll(all, bin => !file.Missing.Is(bin.Value) && !options.Missing.Is(bin.Value))
            : null;
        if (file.White is { } brightest && options.Phases is null && !TakesLabels(brightest))
            white = brightest;
    }

    /// <summary>Whether any value may mark missing data.</summary>
    public bool HasMarker => options.Missing is not null || file.Missing is not null;

    /// <summary>Whether <see cref="Meaning"/> changes any value.</summary>
    public bool AreConverted => options.Phases is not null || options.Transform is not null || white != 1;

    /// <summary>Refuses phases that could not be applied to any file.</summary>
    public static void RequireSound(Request request, ReadOptions options)
    {
        if (options.Phases is not { } phases)
            return;
        var setting = request.NameOf("phases");
        if (options.Transform is not null)
            throw Faults.At(setting, $"It cannot go with {request.NameOf("transform")}. Give one of them.");
        foreach (var (stored, permeability) in phases)
        {
            if (permeability is not (>= 0 and <= double.MaxValue))
                throw Faults.At(setting, $"The value {stored} gets {permeability}. Give 0 for no flow, or a number above 0.");
            if (phases.Count(phase => phase.Stored.Equals(stored)) > 1)
                throw Faults.At(setting, $"The value {stored} is listed twice. Give it once.");
        }
    }

    /// <summary>A given marker may be a grey level, or a stored value that is none.</summary>
    public bool IsMissing(double stored) =>
        file.Missing.Is(stored) || options.Missing.Is(stored / white) || (options.Missing > 1 && options.Missing.Is(stored));

    public double Meaning(double stored)
    {
        if (options.Phases is not { } phases)
            return options.Transform is null ? stored / white : options.Transform(stored / white);
        return PhaseOf(stored, phases) ?? throw Unlisted(stored, phases);
    }

    /// <summary>Says which values of a segmented image carry flow, since scans store their pores either way.</summary>
    public void NotePores()
    {
        var isSegmented = file.White is not null || options.Phases is not null || bins?.Length == 2;
        if (!isSegmented || bins is null || Array.FindAll(bins, bin => !IsMissing(bin.Value)) is not [_, _, ..] given)
            return;
        var open = Array.FindAll(given, bin => Meaning(bin.Value) > 0);
        if (open is [] || open.Length == given.Length)
            return;
        var share = Invariant($"{100.0 * open.Sum(bin => (double)bin.Count) / cells:G3}% of the cells");
        var taken = open is [var only] ? Invariant($"the value {only.Value} is") : $"the values {Listed(open)} are";
        var shut = Array.Find(given, bin => !open.Contains(bin))!.Value;
        var swapped = string.Join(',', given.Select(bin => Invariant($"{bin.Value}={(bin.Value == shut ? 1 : 0)}")));
        var cure = options is { Phases: null, Transform: null }
            ? Invariant($" If the pores are stored as {shut}, give {request.NameOf("phases")} {swapped}.")
            : "";
        request.Note($"{taken} taken as the pores, which make up {share}.{cure}");
    }

    private static double? PhaseOf(double stored, ImmutableArray<(double Stored, double Permeability)> phases)
    {
        // A value that has been through single precision still matches.
        foreach (var phase in phases)
        {
            if (phase.Stored.Equals(stored) || (!double.IsInteger(stored) && (float)phase.Stored == stored))
                return phase.Permeability;
        }
        return null;
    }

    private static string Listed(Histogram.Bin[] some) => string.Join(", ", some.Select(bin => Invariant($"{bin.Value}")));

    private bool TakesLabels(double brightest)
    {
        if (brightest == 1 || bins is not [.., { Value: > 0 and <= LargestLabel } largest])
            return false;
        var phases = request.NameOf("phases");
        if (options.Transform is null)
        {
            request.Note($"its values are all below 16, so they are taken as stored, and not as grey levels.");
            return true;
        }
        var fact = Invariant($"its values, up to {largest.Value}, look like labels, but v is the grey level, value/{brightest}");
        request.Warn($"{fact}. To give each label a permeability, use {phases} in place of {request.NameOf("transform")}.");
        return false;
    }

    private CemException Unlisted(double stored, ImmutableArray<(double Stored, double Permeability)> phases)
    {
        var setting = request.NameOf("phases");
        if (bins is null)
        {
            var cure = $"It has many values: segment it first, or give {request.NameOf("transform")} instead.";
            return request.Fault($"it holds the value {stored}, which {setting} does not list. {cure}");
        }
        var unlisted = Listed(Array.FindAll(bins, bin => PhaseOf(bin.Value, phases) is null));
        return request.Fault(
            $"it holds {Listed(bins)}, and {setting} does not list {unlisted}. Give each a permeability, with 0 for no flow.");
    }
}
