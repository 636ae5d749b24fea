namespace CemFunctional.Numerics;

/// <summary>A semi-definite stencil, and the nodes to hold at zero. Those that it does not touch are held too.</summary>
internal sealed record PinnedStencil(Stencil Stencil, int[] Pins);

/// <summary>How to factorize stencils.</summary>
/// <param name="Shift">The share of its diagonal to add to each.</param>
/// <param name="MayRound">Whether the factor may be kept in single precision where that changes solutions little.</param>
internal readonly record struct Factoring(double Shift, bool MayRound);

/// <summary>The Cholesky factors of a group of stencils with one pattern.</summary>
internal abstract class StencilFactors
{
    // Beyond this width nested dissection beats a band, even with a stencil in each lane. Links slow it down.
    private const int WidestBand = 96, WidestWithLinks = 192;

    /// <summary>False if a pivot was not positive; solutions then mean nothing.</summary>
    public abstract bool IsDefinite { get; }

    /// <summary>Sorts some items into groups that can be factorized together.</summary>
    public static List<int[]> Groups(IEnumerable<int> items, Func<int, Stencil> stencilOf)
    {
        var groups = new List<int[]>();
        var filling = new Dictionary<object, int>();
        foreach (var item in items)
        {
            var stencil = stencilOf(item);
            var kind = new Kind(stencil.Pattern, BandOrder.Of(stencil), HasLinks: stencil.Links is not []);
            var isBanded = IsBanded(stencil);
            if (isBanded && filling.TryGetValue(kind, out var last) && groups[last].Length < Kernels.Best.Lanes)
            {
                groups[last] = [.. groups[last], item];
                continue;
            }
            if (isBanded)
                filling[kind] = groups.Count;
            groups.Add([item]);
        }
        return groups;
    }

    /// <summary>Factorizes one group, and lends the factors to a function, which must not keep them.</summary>
    public static T With<T>(PinnedStencil[] group, Factoring factoring, Func<StencilFactors, T> use)
    {
        using var temporary = Store.Temporary();
        return use(Of(group, factoring, temporary));
    }

    /// <summary>Factorizes one group, into a store if it is banded.</summary>
    public static StencilFactors Of(PinnedStencil[] group, Factoring factoring, Store store) =>
        IsBanded(group[0].Stencil) ? new BandFactors(group, factoring, store) : new Dissected(group[0], factoring);

    /// <summary>Replaces a load for each stencil by its solution. An empty one is passed over.</summary>
    /// <param name="loads">The loads.</param>
    /// <param name="panelWidth">1, or 8 if each is a panel of loads.</param>
    public abstract void Solve(ReadOnlySpan<ArraySegment<double>> loads, int panelWidth = 1);

    private static bool IsBanded(Stencil stencil) =>
        BandOrder.Of(stencil).Width(stencil) <= (stencil.Links is [] ? WidestBand : WidestWithLinks);

    private sealed record Kind(StencilPattern Pattern, BandOrder Order, bool HasLinks);

    private sealed class Dissected : StencilFactors
    {
        private readonly LatticeFactor factor;

        public Dissected(PinnedStencil matrix, Factoring factoring)
        {
            var (stencil, pins) = matrix;
            var shifts = new StencilEntry[stencil.Shape.Count];
            for (var node = 0; node < shifts.Length; node++)
                shifts[node] = new(node, Band: -1, factoring.Shift * stencil.Diagonal[node]);
            var piece = new Piece(default, Box.Of(stencil.Shape), [new(stencil.Plus(shifts, new()), 1, default, default)]);
            factor = LatticeFactor.Of(stencil.Shape, [piece with { Pins = pins }], new(Threads: 1));
        }

        public override bool IsDefinite => factor.IsDefinite;

        public override void Solve(ReadOnlySpan<ArraySegment<double>> loads, int panelWidth = 1)
        {
            if (loads[0].Count > 0)
                factor.Solve(new(loads[0], panelWidth), new(Threads: 1));
        }
    }
}
