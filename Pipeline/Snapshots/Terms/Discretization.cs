namespace CemFunctional;

/// <summary>Makes the parts of a discrete problem, and takes over those of an earlier one whose inputs are the same.</summary>
/// <remarks>Only a scheme adds to it, while it discretizes. All ranks ask for the same parts, and decide alike.</remarks>
internal sealed class Discretization
{
    private readonly Dictionary<string, (object?[] Inputs, object Part)> made = [];
    private readonly Communicator ranks;
    private Discretization? earlier;

    /// <exception cref="CemException">The scheme cannot apply the problem, or a side's value is not finite.</exception>
    public Discretization(Problem problem, IScheme scheme, CoarseGrid coarse, Workers workers, Discretization? earlier)
    {
        if (scheme.Refusal(problem.Rock, problem) is { } fault)
            throw fault;
        this.earlier = earlier;
        ranks = problem.Grid.Communicator;
        var isFree = NodeLayout.FreeCells(problem);
        var layout = Part("layout", [isFree], () => new NodeLayout(coarse, isFree, workers));
        Terms = scheme.Discretize(problem, layout, this);
        SourceLoad = Part("source", [layout, problem.Rock.Geometry, problem.GivenSource],
            () => CemFunctional.SourceLoad.Of(layout, problem.Rock.Local.Geometry, problem.GivenSource));
        this.earlier = null;
    }

    public TermSum Terms { get; }

    /// <summary>(f, w) at the nodes; empty without a source.</summary>
    public double[] SourceLoad { get; }

    /// <summary>The earlier part of this name if it was made from equal inputs, and else a new one.</summary>
    public T Part<T>(string name, object?[] inputs, Func<T> make)
        where T : class
    {
        var (known, kept) = earlier?.made.GetValueOrDefault(name) ?? default;
        var part = kept is not null && ranks.All(!inputs.Where((own, n) => !AreEqual(own, known[n])).Any()) ? (T)kept : make();
        made[name] = (inputs, part);
        return part;
    }

    /// <summary>A scheme's term for each open side, or one for all if they are periodic.</summary>
    public List<Term> Sides(Problem problem, Diffusion diffusion, Func<Side, Term> onSide, Func<Term> periodic)
    {
        if (problem.Boundary.IsPeriodic)
            return [Part("periodic sides", [diffusion], periodic) with { Jumps = problem.Boundary.Jumps }];
        Term Of(Side side) =>
            Part(side.Name(), [diffusion, problem.Boundary.Condition(side), problem.GivenFixedCells], () => onSide(side));
        return [.. Array.ConvertAll([.. problem.OpenSides], Of)];
    }

    /// <summary>The reaction with a diagonal matrix: ∫cw is the weight of each node's shape function w.</summary>
    public Term Reaction(Problem problem, NodeLayout layout) =>
        Part("reaction", [layout, problem.Rock.Geometry, problem.Reaction], () =>
        {
            var weights = CemFunctional.SourceLoad.Of(layout, problem.Rock.Local.Geometry, Source.PerCell(problem.Reaction));
            var ground = new List<GroundEdge>(weights.Length);
            for (var node = 0; node < weights.Length; node++)
            {
                if (weights[node] > 0)
                    ground.Add(new(node, weights[node]));
            }

            return new Term(layout, "reaction", BudgetRow.Reaction)
            {
                Ground = [.. ground],
                Density = problem.Reaction,
                IsGrounded = true,
                IsSink = true,
            };
        });

    private static bool AreEqual(object? own, object? other) =>
        own is bool[] mask ? mask.AsSpan().SequenceEqual((bool[]?)other) : Equals(own, other);
}
