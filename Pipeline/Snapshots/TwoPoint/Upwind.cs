namespace CemFunctional;

/// <summary>The matrix C of ∇·(bu), for a scheme with one unknown a cell. A flux carries the value that it comes from.</summary>
/// <remarks>C has no positive entry off its diagonal and no negative column sum, so A + C is an M-matrix.</remarks>
internal sealed record Upwind : Term
{
    // Fluxes that balance to this share of a node's throughput differ by round-off.
    private const double Balanced = 1e-10;

    private readonly Convection convection;
    private readonly Transfer[] transfers;

    // For each block, the transfers that leave its nodes.
    private readonly ILookup<GridIndex, Transfer> leaving;

    public Upwind(NodeLayout layout, Convection convection)
        : base(layout, "velocity")
    {
        this.convection = convection;
        var pairs = Convection.Faces(layout.Coarse.Grid).Select(face => (First: face.Below, Second: face.Above))
            .Concat(convection.Links.Select(link => (First: link.From, Second: link.To)));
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
    }

    public override bool HasMatrix => true;

    public override bool IsSymmetric => false;

    // For each transfer, the value that it carries when u is zero.
    private double[] Levels { get; init; } = [];

    /// <summary>The same with the values that the transfers from a problem's sides and held cells bring.</summary>
    public Upwind Bringing(Problem problem)
    {
        var held = problem.HeldPressures();
        var sides = problem.OpenSides.Where(side => !problem.Boundary.Is(side, SideKind.Inflow))
            .ToDictionary(side => (BudgetRow)side, side => new SideSamples(problem, side));
        double Brought(End from, End to) => from.IsNode ? 0
            : from.Row == BudgetRow.FixedCells ? held[from.Cell]
            : sides.GetValueOrDefault(from.Row)?.Value(to.Cell) ?? 0;
        return this with { Levels = Array.ConvertAll(transfers, transfer => Brought(transfer.From, transfer.To)) };
    }

    public override void RequireFit(ConnectedRegions regions)
    {
        bool IsSealed(End end) => end.IsNode && regions.IsSealed(regions[end.Node]);
        var isHeld = !regions.AnyWeak && !Array.Exists(transfers, each => IsSealed(each.From) || IsSealed(each.To));
        CemException.Require(isHeld, "velocity",
            $"With a velocity, a closed region needs a side's pressure, or a fixed cell or reaction that is not tiny.");
    }

    public override Term Shifted(ConnectedRegions regions, double[] offsets) => this with
    {
        Levels = [.. transfers.Select((each, n) => each.From.IsNode ? offsets[regions[each.From.Node]] : Levels[n])],
    };

    // All that it adds to u·r counts as work, since it is no part of the energy.
    public override double AddResidual(double[] y, double[] u, double[] outflows)
    {
        // The levels are summed apart, so that their round-off is the same for every u.
        var (ofLevels, ofValues) = (new double[u.Length], new double[u.Length]);
        Move(ofLevels, outflows, n => Levels[n]);
        Move(ofValues, outflows, n => transfers[n].From.IsNode ? u[transfers[n].From.Node] : 0);
        Vectors.AddMultiple(y, 1, ofValues);
        Vectors.AddMultiple(y, 1, ofLevels);
        return Vectors.Dot(u, ofValues) + Vectors.Dot(u, ofLevels);
    }

    /// <summary>Adds b·u to the fluxes across each axis, and then to those along the links.</summary>
    public void AddFluxes(double[][] fluxes, double[] u)
    {
        var (array, first) = (0, 0);
        foreach (var (n, (from, _, flux, face, sign)) in transfers.Index())
        {
            while (face >= first + fluxes[array].Length)
                first += fluxes[array++].Length;
            fluxes[array][face - first] += sign * flux * (Levels[n] + (from.IsNode ? u[from.Node] : 0));
        }
    }

    public override bool HasMatrixOf(Term other) => convection == (other as Upwind)?.convection;

    public override void AddImage(Field image, Field v)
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

    public override IEnumerable<MatrixEntry> Entries(CoarsePatch patch)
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
    public override bool Amplifies(double[] ground)
    {
        double[] margins = [.. ground];
        foreach (var (from, to, flux, _, _) in transfers.Where(transfer => transfer.From.IsNode))
        {
            margins[from.Node] += (to.IsNode ? 1 : 2) * flux;
            if (to.IsNode)
                margins[to.Node] -= (1 - Balanced) * flux;
        }

        return Array.Exists(margins, margin => margin < 0);
    }

    private void Move(double[] residual, double[] outflows, Func<int, double> carried)
    {
        void Take(End end, double rate)
        {
            if (end.IsNode)
                residual[end.Node] += rate;
            else
                outflows[(int)end.Row] -= rate;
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
        var (coarse, cells) = (Layout.Coarse, Layout.Coarse.Grid.Shape);
        for (var axis = 0; axis < 3; axis++)
        {
            if (cell[axis] < 0 || cell[axis] >= cells[axis])
                return new(cell, Node: -1, (BudgetRow)Sides.Of(axis, upper: cell[axis] >= 0));
        }

        if (!Layout.IsFree(cell))
            return new(cell, Node: -1, BudgetRow.FixedCells);
        var block = coarse.BlockOf(cell);
        return new(cell, Layout.NodeAt(cell), default, block, coarse.Unknowns(block).Number(cell));
    }

    // A node, with its place in a block; or else a row of the budget.
    private readonly record struct End(GridIndex Cell, int Node, BudgetRow Row, GridIndex Block = default, int Unknown = 0)
    {
        public bool IsNode => Node >= 0;
    }

    // A positive flux through one of the faces or links. The sign is −1 if it runs against that face's direction.
    private sealed record Transfer(End From, End To, double Flux, int Face, int Sign);
}
