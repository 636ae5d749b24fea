namespace CemFunctional.Numerics;

/// <summary>A front while it is summed: first the matrix's own entries, then what its children left.</summary>
internal sealed class FrontAssembly
{
    private readonly int[] pivots, rest, places;
    private readonly Envelope columns;
    private readonly int own;

    /// <param name="unknowns">How many unknowns the whole matrix has.</param>
    /// <param name="pivots">Those to eliminate.</param>
    /// <param name="rest">Those that they, or the children, touch.</param>
    /// <param name="first">Where each strip starts; a front with children is dense.</param>
    /// <param name="arena">Where the factor is kept.</param>
    public FrontAssembly(int unknowns, int[] pivots, int[] rest, int[]? first, Arena arena)
    {
        (this.pivots, this.rest, own) = (pivots, rest, 8 * Envelope.StripsFor(pivots.Length));
        columns = new(first ?? new int[own / 8 + Envelope.StripsFor(rest.Length)], own / 8, arena);
        places = Places.Borrow(unknowns);
        Places.Assign(places, pivots, 0);
        Places.Assign(places, rest, own);
    }

    /// <summary>Lends the entries, pinned, to code that adds to them. It must name no unknown beyond the matrix.</summary>
    public unsafe void Sum<TState>(TState state, Action<FrontEntries, TState> add)
    {
        fixed (int* placesStart = places, origins = columns.Origins)
        fixed (double* values = columns.Values)
            add(new(placesStart, origins, values, own), state);
    }

    /// <summary>Holds an unknown at zero, if it is a pivot here.</summary>
    public void Pin(int unknown)
    {
        if ((uint)places[unknown] < (uint)own)
            columns.Pin(places[unknown]);
    }

    /// <summary>Takes in the children and eliminates. The Schur complement is borrowed unless it is given an arena.</summary>
    public Condensed Eliminate(Condensed[] children, double floor, Arena? schurArena, Workers workers)
    {
        columns.PinEmpty();
        var (fronts, rows) = (new Front[children.Length], new int[children.Length][]);
        for (var child = 0; child < children.Length; child++)
        {
            (fronts[child], rows[child]) = (children[child].Front, new int[children[child].Rest.Length]);
            for (var n = 0; n < rows[child].Length; n++)
                rows[child][n] = places[children[child].Rest[n]];
        }
        Places.Clear(places, pivots);
        Places.Clear(places, rest);
        Places.Return(places);

        var schur = Envelope.Dense(rest.Length, schurArena);
        for (var child = 0; child < children.Length; child++)
        {
            columns.ExtendAdd(schur, children[child].Schur, rows[child], workers);
            children[child].Schur.Release();
        }
        var failed = columns.Factorize(floor, schur, workers);
        return new(new(columns, pivots, fronts, rows, failed), rest, schur);
    }
}
