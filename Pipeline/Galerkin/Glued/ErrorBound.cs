namespace CemFunctional;

/// <summary>A proven bound on the energy error of any function, from its residual r.</summary>
/// <remarks>
/// <para>For any u₀ and r′ = r − Au₀, ‖e‖² = u₀·(r + r′) + r′ᵀA⁻¹r′. Take the Galerkin solution in the glued span for u₀.</para>
/// <para>
/// A ≥ c·(N + W), where W couples each node's copies. Split r′ = s + t with s = DCCᵀr′. Then t sums to zero over a node's copies,
/// and s over each floating part, whose glued constant is in the span. So r′ᵀA⁻¹r′ ≤ (sᵀN⁺s + tᵀW⁺t)/c.
/// </para>
/// <para>
/// In floating point those sums are not quite zero. What they leave is a load on single unknowns, whose dual norm is at most its
/// size times the root of the largest resistance. That is added, so a poor coarse solve can only loosen the bound.
/// </para>
/// </remarks>
internal sealed class ErrorBound
{
    // N less this share of its diagonal is factorized, so that round-off in the factor can only overstate sᵀN⁺s.
    private const double Shift = -1e-14;

    // The round-off of a sum or a split, as a share of its terms' sizes.
    private const double SumRoundOff = 1e-15;

    // The round-off of the residual itself is taken to be that of changing each unknown by this share.
    private const double ValueRoundOff = 1e-14;

    private readonly GluedSpan span;
    private readonly Gluing gluing;
    private readonly ClassInverse wires;
    private readonly List<int[]> groups;
    private readonly double coercivity, largestResistance;

    /// <exception cref="CemException">The penalty is too weak for a proof.</exception>
    public ErrorBound(GluedSpan span)
    {
        this.span = span;
        gluing = span.Gluing;
        coercivity = Form.Coercivity();
        wires = gluing.AmongCopies(jump => new(jump.Weight, -jump.Weight), withFreeMatrix: false);
        if (!wires.IsDefinite)
            throw Form.BeyondPrecision();
        groups = gluing.Groups(Enumerable.Range(0, Form.Coarse.Blocks.Length));
        largestResistance = LongestPath() / (coercivity * LeastWeight());
    }

    private Form Form => gluing.Form;

    /// <summary>η/(E − η) for each solution, where η ≥ ‖e‖_a; infinite if η ≥ E. They share each factorization.</summary>
    /// <exception cref="CemException">The contrast is beyond double precision.</exception>
    public double[] Of(Solution[] solutions)
    {
        using var shares = gluing.Spares.Borrow(solutions.Length);
        var splits = new Split[solutions.Length];
        for (var n = 0; n < splits.Length; n++)
            splits[n] = SplitOf(solutions[n].Residual, shares[n].Values);
        var terms = Array.ConvertAll(solutions, _ => new BlockTerms[Form.Coarse.Blocks.Length]);
        Form.Workers.For(groups.Count, n => MeasureBlocks(groups[n], shares, terms));

        var bounds = new double[solutions.Length];
        for (var n = 0; n < bounds.Length; n++)
        {
            var localSquare = (terms[n].Sum(block => block.Square) + splits[n].MovedSquare) / coercivity;
            var imbalance = Imbalance(solutions[n].Snapshots.Datum.Regions, terms[n]) + SumRoundOff * splits[n].Size;
            var rest = Math.Sqrt(localSquare) + imbalance * Math.Sqrt(largestResistance);
            var roundOff = ValueRoundOff * Math.Sqrt(Form.DiagonalSquare(solutions[n].AboveDatum));
            var eta = Math.Sqrt(Math.Max(0, splits[n].CoarseSquare) + rest * rest) + roundOff;
            var leastEnergy = Math.Max(0, solutions[n].Energy - eta);
            bounds[n] = double.IsFinite(eta) ? Solution.Relative(eta, leastEnergy) : double.PositiveInfinity;
        }
        return bounds;
    }

    // Writes s into the shares.
    private Split SplitOf(Field residual, ArraySegment<double> shares)
    {
        using var spares = gluing.Spares.Borrow(2);
        var coarse = span.Combination(span.Solve(residual).Coefficients, into: spares[0].Values);
        var left = spares[1].Values;
        var sums = Form.Sums(2, (place, terms) =>
        {
            var own = gluing[place].Of(left);
            own.AsSpan().Clear();
            Form.Apply(place, coarse, null, own);
            Vectors.Combine(own, residual.On(place), -1, own);
            own.CopyTo(gluing[place].Of(shares));
            terms[0] = Vectors.Dot(coarse.On(place), residual.On(place)) + Vectors.Dot(coarse.On(place), own);
            terms[1] = Vectors.SumOfSizes(own);
        });
        gluing.Copies.Sum(new(shares, 1), Form.Workers);
        Form.Workers.For(Form.Coarse.Blocks.Length, n =>
        {
            gluing[n].MultiplyByShares(gluing[n].Of(shares));
            Vectors.AddMultiple(gluing[n].Of(left), -1, gluing[n].Of(shares));
        });
        return new(CoarseSquare: sums[0], MovedSquare: wires.Square(left), Size: sums[1]);
    }

    // For each s: sᵀN⁺s on a group's blocks.
    private void MeasureBlocks(int[] group, Spares.Loan shares, BlockTerms[][] terms)
    {
        using var temporary = Store.Temporary();
        var blocks = Array.ConvertAll(group, number => gluing[number]);
        var factors = StencilFactors.Of(Array.ConvertAll(blocks, block => block.Free), new(Shift, MayRound: false), temporary);
        if (!factors.IsDefinite)
            throw Form.BeyondPrecision();
        var solved = Array.ConvertAll(blocks, block => temporary.Unset(block.Count));
        for (var n = 0; n < terms.Length; n++)
        {
            for (var member = 0; member < blocks.Length; member++)
                blocks[member].Of(shares[n].Values).CopyTo(solved[member]);
            factors.Solve(solved);
            for (var member = 0; member < blocks.Length; member++)
            {
                var share = blocks[member].Of(shares[n].Values);
                var parts = Form[Form.Coarse.Blocks[group[member]]].Parts;
                terms[n][group[member]] = new(Vectors.Dot(share, solved[member]), parts.Sums(share));
            }
        }
    }

    // The size of the load that the split leaves. The exact one sums to zero on a sealed region, so one part there is the sink.
    private double Imbalance(Regions regions, BlockTerms[] terms)
    {
        var total = 0.0;
        var sinks = new double[regions.Count];
        for (var block = 0; block < terms.Length; block++)
        {
            foreach (var part in gluing[block].FloatingParts)
            {
                var size = Math.Abs(terms[block].PartSums[part]);
                var region = regions.Of(Form.Coarse.Blocks[block], part);
                total += regions.Floats[region] ? Math.Min(size, sinks[region]) : size;
                sinks[region] = Math.Max(size, sinks[region]);
            }
        }
        return total;
    }

    // In jumps, from any unknown to a side or to any other of its region.
    private double LongestPath()
    {
        var lattice = Form.Coarse.Lattice;
        return Contacts.IsOpen(Form.Medium) ? lattice.X + lattice.Y + lattice.Z : lattice.Count;
    }

    private double LeastWeight() => Form.Workers.Map(Form.Coarse.Blocks.Length, n =>
    {
        var block = Form.Coarse.Blocks[n];
        return Form.Faces(block).Aggregate(Form[block].LeastWeight, (weakest, face) => Math.Min(weakest, face.LeastWeight));
    }).Min();

    // u₀·(r + r′), tᵀW⁺t and Σ|r′|.
    private sealed record Split(double CoarseSquare, double MovedSquare, double Size);

    // sᵀN⁺s, and the sum of s on each part.
    private sealed record BlockTerms(double Square, double[] PartSums);
}
