namespace CemFunctional;

/// <summary>A proven bound on the energy error of any function, from its residual r.</summary>
/// <remarks>
/// <para>For any u₀ and r′ = r − Au₀, ‖e‖² = u₀·(r + r′) + r′ᵀA⁻¹r′. Take the Galerkin solution in the glued span for u₀.</para>
/// <para>
/// A ≥ c·(N + W), where W ties each node's copies. Split r′ = s + t with s = DCCᵀr′. Then t sums to zero over a node's copies, and
/// s over each floating part, whose glued constant is in the span. So r′ᵀA⁻¹r′ ≤ (sᵀN⁺s + tᵀW⁺t)/c.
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
        wires = gluing.AmongCopies(tie => new(tie.Weight, -tie.Weight), withFreeMatrix: false);
        if (!wires.IsDefinite)
            throw Form.BeyondPrecision();
        groups = gluing.Groups(Enumerable.Range(0, Form.Coarse.Blocks.Length));
        largestResistance = LongestPath() / (coercivity * WeakestTie());
    }

    private Form Form => gluing.Form;

    /// <summary>η/(E − η) for each solution, where η ≥ ‖e‖_a; infinite if η ≥ E. They share each factorization.</summary>
    /// <exception cref="CemException">The contrast is beyond double precision.</exception>
    public double[] Of(Solution[] solutions)
    {
        using var left = gluing.Spares.Borrow(solutions.Length);
        double[] coarseSquares = [.. solutions.Select((solution, n) => WriteWhatIsLeft(solution.Residual, left.Vectors[n]))];
        using var moved = gluing.Spares.Borrow(solutions.Length);
        var terms = Array.ConvertAll(solutions, _ => new BlockTerms[Form.Coarse.Blocks.Length]);
        Form.Workers.For(groups.Count, n => MeasureBlocks(groups[n], left.Vectors, moved.Vectors, terms));

        var bounds = new double[solutions.Length];
        for (var n = 0; n < bounds.Length; n++)
        {
            var localSquare = (terms[n].Sum(block => block.Square) + wires.Square(moved.Vectors[n])) / coercivity;
            var unbalanced = Imbalance(solutions[n].Snapshots.Levels.Regions, terms[n]) * Math.Sqrt(largestResistance);
            var rest = Math.Sqrt(localSquare) + unbalanced;
            var roundOff = ValueRoundOff * Math.Sqrt(Form.DiagonalSquare(solutions[n].AboveDatum));
            var eta = Math.Sqrt(Math.Max(0, coarseSquares[n]) + rest * rest) + roundOff;
            bounds[n] = eta == 0 ? 0 : eta < solutions[n].Energy ? eta / (solutions[n].Energy - eta) : double.PositiveInfinity;
        }
        return bounds;
    }

    // Writes −r′, whose sign does not matter, and returns u₀·(r + r′).
    private double WriteWhatIsLeft(Field residual, double[] left)
    {
        using var spare = gluing.Spares.Borrow(1);
        var coarse = span.Combination(span.Solve(residual).Coefficients, spare.Vectors[0]);
        var minusLeft = Field.Build(Form.Coarse.Whole, left, Form.Workers, (block, y) =>
        {
            Form.Apply(block, [coarse], null, new(y, 1));
            Vectors.AddMultiple(y, -1, residual.On(block));
        });
        var products = Form.Dots([residual, minusLeft], [coarse])[0];
        return products[0] - products[1];
    }

    // For each r′: sᵀN⁺s on a group's blocks, and t written out.
    private void MeasureBlocks(int[] group, double[][] left, double[][] moved, BlockTerms[][] terms) => StencilFactors.With(
        Array.ConvertAll(group, block => gluing[block].Free), new(Shift, MayRound: false), factors =>
        {
            if (!factors.IsDefinite)
                throw Form.BeyondPrecision();
            for (var n = 0; n < left.Length; n++)
            {
                using var panels = new Panels(gluing[group[0]].Count, 1);
                var shares = new ArraySegment<double>[group.Length];
                var solved = new ArraySegment<double>[group.Length];
                for (var member = 0; member < group.Length; member++)
                {
                    var block = gluing[group[member]];
                    shares[member] = panels.UnsetVector();
                    solved[member] = panels.UnsetVector();
                    block.WriteShareOf(left[n], shares[member]);
                    shares[member].CopyTo(solved[member]);
                    block.Of(left[n]).CopyTo(block.Of(moved[n]));
                    Vectors.AddMultiple(block.Of(moved[n]), -1, shares[member]);
                }
                factors.Solve(solved);
                for (var member = 0; member < group.Length; member++)
                {
                    var parts = Form[Form.Coarse.Blocks[group[member]]].Parts;
                    var size = Vectors.SumOfSizes(gluing[group[member]].Of(left[n]));
                    terms[n][group[member]] = new(Vectors.Dot(shares[member], solved[member]), parts.Sums(shares[member]), size);
                }
            }
            return terms;
        });

    // The size of the load that the split leaves. The exact one sums to zero on a sealed region, so one part there is the sink.
    private double Imbalance(Regions regions, BlockTerms[] terms)
    {
        var total = 0.0;
        var sinks = new double[regions.Count];
        for (var block = 0; block < terms.Length; block++)
        {
            total += SumRoundOff * terms[block].Size;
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

    // In ties, from any unknown to a side or to any other of its region.
    private double LongestPath()
    {
        var lattice = Form.Coarse.Lattice;
        foreach (var block in Form.Coarse.Blocks)
        {
            if (!Form[block].Parts.AreOpen)
                return lattice.Count;
        }
        return lattice.X + lattice.Y + lattice.Z;
    }

    private double WeakestTie() => Form.Workers.Map(Form.Coarse.Blocks.Length, n =>
    {
        var block = Form.Coarse.Blocks[n];
        var weakest = Form[block].WeakestTie();
        foreach (var face in Form.Faces(block))
        {
            foreach (var tie in face.Ties())
                weakest = Math.Min(weakest, tie.Weight);
        }
        return weakest;
    }).Min();

    // sᵀN⁺s, the sum of s on each part, and Σ|r′|.
    private sealed record BlockTerms(double Square, double[] PartSums, double Size);
}
