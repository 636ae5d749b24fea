namespace CemFunctional;

/// <summary>The matrix C of ∇·(bu), for a scheme with one unknown a cell. A flux carries the value that it comes from.</summary>
/// <remarks>C has no positive entry off its diagonal and no negative column sum, so A + C is an M-matrix.</remarks>
internal sealed class Upwind
{
    // Fluxes that balance to this share of a node's throughput differ by round-off.
    private const double Balanced = 1e-10;

    private readonly FineSystem fine;
    private readonly Transfer[] transfers;

    // For each block, the transfers that leave its nodes.
    private readonly ILookup<GridIndex, Transfer> leaving;

    public Upwind(FineSystem fine, Problem problem, Convection convection)
    {
        this.fine = fine;
        var pairs = Convection.Faces(problem.Grid).Select(face => (First: face.Below, Second: face.Above))
            .Concat(problem.Medium.Links.Select(link => (First: link.From, Second: link.To)));
        transfers =
        [
            .. from pair in pairs.Index()
               let flux = convection.Fluxes[pair.Index]
               where flux != 0
               let first = EndAt(pair.Item.First)
               let second = EndAt(pair.Item.Second)
               select flux > 0 ? new Transfer(first, second, flux, pair.Index, 1) : new(second, first, -flux, pair.Index, -1),
        ];
        leaving = transfers.Where(transfer => transfer.From.IsNode).ToLookup(transfer => transfer.From.Block);
        Converges = GathersAnywhere();
    }

    /// <summary>Whether the velocity gathers in some cell, so that vᵀ(A + C)v may be below half of a(v,v).</summary>
    public bool Converges { get; }

    /// <summary>For each transfer that comes from a side or a held cell, the value that it brings.</summary>
    /// <exception cref="CemException">The velocity enters a region that nothing ties to a pressure.</exception>
    public double[] Sample(Problem problem)
    {
        var regions = fine.Regions;
        bool IsSealed(End end) => end.IsNode && regions.IsSealed(regions[end.Node]);
        var isHeld = regions.Weak is null && !Array.Exists(transfers, each => IsSealed(each.From) || IsSealed(each.To));
        CemException.Require(isHeld, "velocity",
            $"With a velocity, a closed region needs a side's pressure, or a fixed cell or reaction that is not tiny.");

        var held = problem.HeldPressures();
        var sides = problem.OpenSides.Where(side => !problem.Boundary.Is(side, SideKind.Inflow))
            .ToDictionary(side => (Outlet)side, side => new SideSamples(problem, side));
        double Brought(End from, End to) => from.IsNode ? 0
            : from.Outlet == Outlet.FixedCells ? held[problem.Grid.Number(from.Cell)]
            : sides.GetValueOrDefault(from.Outlet)?.Value(to.Cell) ?? 0;
        return Array.ConvertAll(transfers, transfer => Brought(transfer.From, transfer.To));
    }

    /// <summary>Adds Cu less what is brought in, and the outflows, for a u at the nodes that is relative to a datum.</summary>
    public void AddResidual(double[] residual, Outflow[] outflows, double[] u, Datum datum)
    {
        // The levels are summed apart, so that their round-off is the same for every u.
        var ofLevels = new double[u.Length];
        Move(ofLevels, outflows, n => Level(n, datum));
        Move(residual, outflows, n => transfers[n].From.IsNode ? u[transfers[n].From.Node] : 0);
        Vectors.AddMultiple(residual, 1, ofLevels);
    }

    /// <summary>Adds b·u to the flux of each face and link, in the order of <see cref="Convection.Fluxes"/>.</summary>
    public void AddFluxes(double[] fluxes, double[] u, Datum datum)
    {
        foreach (var (n, (from, _, flux, face, sign)) in transfers.Index())
            fluxes[face] += sign * flux * (Level(n, datum) + (from.IsNode ? u[from.Node] : 0));
    }

    /// <summary>Only for the maker of an image, whose support must hold the reach of v: adds Cv to it.</summary>
    public void AddImage(Field image, Field v)
    {
        foreach (var block in v.Support.Box)
        {
            var values = v.On(block);
            var own = image.On(block);
            foreach (var (from, to, flux, _, _) in leaving[block])
            {
                own[from.Unknown] += flux * values[from.Unknown];
                if (to.IsNode)
                    (to.Block == block ? own : image.On(to.Block)).AsSpan()[to.Unknown] -= flux * values[from.Unknown];
            }
        }
    }

    /// <summary>The principal submatrix on a patch, in the order of its fields.</summary>
    public IEnumerable<MatrixEntry> Entries(CoarsePatch patch)
    {
        int Number(End end) => patch.Range(end.Block).Start + end.Unknown;
        foreach (var (from, to, flux, _, _) in patch.Blocks.SelectMany(block => leaving[block]))
        {
            yield return new(Number(from), Number(from), flux);
            if (to.IsNode && patch.Contains(to.Block))
                yield return new(Number(to), Number(from), -flux);
        }
    }

    // A transfer F adds ½F·(v₁ − v₂)² + ½F·(v₁² − v₂²) to vᵀCv, or F·v₁² if it leaves. Half of a node's ground may make up a
    // lack.
    private bool GathersAnywhere()
    {
        var margins = fine.Ground();
        foreach (var (from, to, flux, _, _) in transfers.Where(transfer => transfer.From.IsNode))
        {
            margins[from.Node] += (to.IsNode ? 1 : 2) * flux;
            if (to.IsNode)
                margins[to.Node] -= (1 - Balanced) * flux;
        }

        return Array.Exists(margins, margin => margin < 0);
    }

    private double Level(int transfer, Datum datum) => transfers[transfer].From is { IsNode: true } from
        ? datum.On(fine.Regions[from.Node])
        : datum.Given.Carried[transfer];

    private void Move(double[] residual, Outflow[] outflows, Func<int, double> carried)
    {
        void Take(End end, double rate)
        {
            if (end.IsNode)
                residual[end.Node] += rate;
            else
                outflows[(int)end.Outlet] = outflows[(int)end.Outlet].Plus(-rate, pressure: 0);
        }

        for (var n = 0; n < transfers.Length; n++)
        {
            var rate = transfers[n].Flux * carried(n);
            Take(transfers[n].From, rate);
            Take(transfers[n].To, -rate);
        }
    }

    // Of the cells that are no nodes, only the held ones have a flux.
    private End EndAt(GridIndex cell)
    {
        var (coarse, cells) = (fine.Layout.Coarse, fine.Medium.Grid.Shape);
        for (var axis = 0; axis < 3; axis++)
        {
            if (cell[axis] < 0 || cell[axis] >= cells[axis])
                return new(cell, Node: -1, (Outlet)Sides.Of(axis, upper: cell[axis] >= 0));
        }

        if (!fine.Medium.IsActive(cells.Number(cell)))
            return new(cell, Node: -1, Outlet.FixedCells);
        var block = coarse.BlockOf(cell);
        return new(cell, fine.Layout.NodeAt(cell), default, block, coarse.Unknowns(block).Number(cell));
    }

    // A node, with its place in a block; or else an outlet.
    private readonly record struct End(GridIndex Cell, int Node, Outlet Outlet, GridIndex Block = default, int Unknown = 0)
    {
        public bool IsNode => Node >= 0;
    }

    // A positive flux through one of the faces or links. The sign is −1 if it runs against that face's direction.
    private sealed record Transfer(End From, End To, double Flux, int Face, int Sign);
}
