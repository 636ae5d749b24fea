namespace CemFunctional.Reading;

/// <summary>Warns, once each, of the things in a deck that would change the flow and are not applied.</summary>
internal sealed class DeckOmissions(Request request)
{
    private static readonly string[] Keywords =
    [
        "TRANX", "TRANY", "TRANZ", "TRANR", "TRANTHT", "MULTR", "MULTTHT", "MULTREGT", "MULTREGP",
        "THPRESFT", "NNC", "EDITNNC", "EDITNNCR", "PERMXY", "PERMYZ", "PERMZX", "PERMXX", "PERMYY", "PERMZZ", "PERMR", "PERMTHT",
        "MINPV", "MINPVV", "MINPORV", "DZNET", "DEPTH", "ADDZCORN", "EQLZCORN", "DUALPORO", "DUALPERM", "AQUNUM", "AQUCON",
        "AQUANCON", "COARSEN", "HMMULTX", "HMMULTY", "HMMULTZ", "HMMLTPX", "HMMLTPY", "HMMLTPZ", "HMMLTPXY",
    ];

    private readonly HashSet<string> given = [];
    private readonly List<string> ofBox = [];

    public static bool ChangesFlow(string keyword) => Keywords.Contains(keyword);

    public void NotApplied(string what) => Warn($"{what} would change the flow but is not applied.");

    /// <summary>The same for something that a curved grid does apply.</summary>
    public void NotAppliedToBox(string what)
    {
        var earlier = request.Warnings.Count;
        NotApplied(what);
        ofBox.AddRange(request.Warnings.Skip(earlier));
    }

    /// <summary>Takes back the warnings that hold for a box alone.</summary>
    public void GridIsCurved() => request.Warnings.RemoveAll(ofBox.Contains);

    public void Warn(FormattableString text)
    {
        if (given.Count < 100 && given.Add(Invariant(text)))
            request.Warn(text);
    }
}
