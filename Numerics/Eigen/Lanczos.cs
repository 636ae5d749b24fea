namespace CemFunctional.Numerics;

/// <summary>
/// Finds the eigenpairs of Nφ = λSφ below a threshold, roughly, by Lanczos's method on N⁺S. Its caller does each solve with N, so
/// that several searches can share one.
/// </summary>
/// <remarks>
/// A round starts from noise, and runs until no further Ritz value has crossed the threshold for some steps. What it found is
/// locked, and the search ends with a round that finds nothing. So multiple eigenvalues are found too, and however rough the
/// vectors are, the eigenvalues of what is S-orthogonal to them are not far below the threshold.
/// </remarks>
internal sealed class Lanczos
{
    // In this many steps, an eigenvalue at half the threshold grows a hundredfold against those above it.
    private const int QuietSteps = 3;

    // Longer rounds spend more on orthogonality than a fresh start costs.
    private const int LongestRound = 48;

    // What is left of a vector below this share of its norm is round-off.
    private const double Exhausted = 1e-10;

    private readonly Stencil held;
    private readonly ArraySegment<double> scales;
    private readonly double threshold;
    private readonly int dimension;
    private readonly Arena arena;
    private readonly List<Direction> locked = [], round = [];
    private readonly List<Mode> found = [];
    private readonly List<double> alphas = [], betas = [];
    private double next = double.PositiveInfinity, sturmPivot;
    private int draws, crossed, lastCrossing;

    // S = D·held·D, for the diagonal D of the scales.
    private Lanczos(EigenSearch search, double threshold, Arena arena)
    {
        held = search.Held;
        scales = search.Scales;
        this.threshold = threshold;
        this.arena = arena;
        dimension = scales.Count - held.Diagonal.Count(0.0);
        foreach (var vector in search.NullVectors)
        {
            found.Add(new(0, vector));
            var copy = arena.TakeUnset(vector.Length);
            vector.CopyTo(copy.AsSpan());
            Orthogonalize(copy, locked, 0);
            var size = Vectors.WeightedSquare(held.Diagonal, vector);
            // A node that nothing touches can be a null vector of its own.
            dimension += size == 0 ? 1 : 0;
            if (Normalized(copy, smallestNorm: Exhausted * Math.Sqrt(size)) is { } direction)
                locked.Add(direction);
        }
        StartRound();
    }

    // The load to solve for next; empty at the end.
    private ArraySegment<double> Load { get; set; }

    // The dimension of what has not been found.
    private int Room => dimension - found.Count;

    /// <summary>For each search: its null vectors, and the pairs below the threshold or else the lowest.</summary>
    /// <returns>The pairs without their duals, or null if some N was not definite.</returns>
    public static Eigenpairs[]? Lowest(EigenSearch[] group, double threshold, Workers worker) => StencilFactors.With(
        Array.ConvertAll(group, search => search.Free), new(Shift: 0, MayRound: true), factors =>
        {
            if (!factors.IsDefinite)
                return null;
            using var scratch = Arena.Scratch();
            var arena = scratch.Arena;
            var searches = Array.ConvertAll(group, search => new Lanczos(search, threshold, arena));
            var loads = new ArraySegment<double>[searches.Length];
            while (Array.Exists(searches, search => search.Load.Count > 0))
            {
                worker.ThrowIfCancelled();
                for (var n = 0; n < loads.Length; n++)
                    loads[n] = searches[n].Load;
                factors.Solve(loads);
                Array.ForEach(searches, search => search.Advance());
            }
            return Array.ConvertAll(searches, search => search.Result());
        });

    // Returns the squared S-norm of what it took away.
    private static double Orthogonalize(Span<double> vector, List<Direction> directions, int from)
    {
        var removed = 0.0;
        for (var n = Math.Max(0, from); n < directions.Count; n++)
        {
            var coefficient = Vectors.Dot(directions[n].Dual, vector);
            Vectors.AddMultiple(vector, -coefficient, directions[n].Vector);
            removed += coefficient * coefficient;
        }
        return removed;
    }

    // The noise is scaled so that every eigenvector has a like share whatever the contrast.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void StartRound()
    {
        round.Clear();
        alphas.Clear();
        betas.Clear();
        crossed = 0;
        lastCrossing = 1;
        var start = arena.TakeUnset(scales.Count);
        var values = start.AsSpan();
        ReadOnlySpan<double> diagonal = held.Diagonal, factors = scales;
        Noise.Fill(values, draws++);
        for (var n = 0; n < values.Length; n++)
            values[n] = diagonal[n] > 0 ? values[n] / (factors[n] * Math.Sqrt(diagonal[n])) : 0;
        Orthogonalize(start, locked, 0);
        Orthogonalize(start, locked, 0);
        Continue(Room > 0 ? Normalized(start, smallestNorm: Exhausted * Math.Sqrt(scales.Count)) : null);
    }

    private void Continue(Direction? direction)
    {
        Load = default;
        if (direction is null)
            return;
        round.Add(direction);
        Load = arena.TakeUnset(scales.Count);
        direction.Dual.CopyTo(Load);
    }

    // The load has become N⁺Sq, for the round's last vector q.
    private void Advance()
    {
        var image = Load;
        if (image.Count == 0)
            return;
        var removed = Orthogonalize(image, locked, 0);
        Count(alpha: Vectors.Dot(round[^1].Dual, image));
        Direction? following = null;
        if (round.Count < Math.Min(lastCrossing + QuietSteps, Math.Min(LongestRound, Room)))
        {
            removed += Orthogonalize(image, round, round.Count - 2);
            Orthogonalize(image, locked, 0);
            Orthogonalize(image, round, 0);
            following = Normalized(image, smallestNorm: Exhausted * Math.Sqrt(removed));
        }
        if (following is null)
        {
            EndRound();
            return;
        }
        betas.Add(following.Norm);
        Continue(following);
    }

    // By Sturm's rule, the Ritz values above 1/threshold are as many as the positive pivots of T − I/threshold.
    private void Count(double alpha)
    {
        alphas.Add(alpha);
        sturmPivot = alpha - 1 / threshold - (betas.Count == 0 ? 0 : betas[^1] * betas[^1] / sturmPivot);
        if (sturmPivot <= 0)
            return;
        crossed++;
        lastCrossing = round.Count;
    }

    private void EndRound()
    {
        var size = 8 * Envelope.StripsFor(round.Count);
        Span<double> weights = arena.Take(size * size), identity = arena.Take(size * size);
        for (var i = 0; i < round.Count; i++)
        {
            identity[i * size + i] = 1;
            weights[i * size + i] = alphas[i];
            if (i > 0)
                weights[i * size + i - 1] = weights[(i - 1) * size + i] = betas[i - 1];
        }
        var inverses = SmallEigenproblem.Solve(weights, identity, size);
        var kept = found.Count == 0 ? Math.Max(crossed, 1) : crossed;
        for (var pair = 0; pair < kept; pair++)
            Lock(1 / inverses[pair], weights.Slice(pair * size, round.Count));
        if (kept > 0)
        {
            StartRound();
            return;
        }
        next = 1 / Math.Max(0, inverses[0]);
        Continue(null);
    }

    private void Lock(double value, ReadOnlySpan<double> weights)
    {
        var vector = new double[scales.Count];
        var dual = arena.Take(scales.Count);
        for (var n = 0; n < weights.Length; n++)
        {
            Vectors.AddMultiple(vector, weights[n], round[n].Vector);
            Vectors.AddMultiple(dual, weights[n], round[n].Dual);
        }
        found.Add(new(value, vector));
        locked.Add(new(vector, dual, Norm: 1));
    }

    // Scales a vector to unit S-norm, unless that norm is round-off.
    private Direction? Normalized(ArraySegment<double> vector, double smallestNorm)
    {
        var dual = arena.Take(vector.Count);
        using (var scratch = Arena.Scratch())
        {
            var scaled = scratch.TakeUnset(vector.Count);
            Vectors.Multiply(scaled, scales, vector);
            held.Apply(new Panel(dual, 1), 1, new(scaled, 1));
            Vectors.Multiply(dual, scales, dual);
        }
        var norm = Math.Sqrt(Vectors.Dot(dual, vector));
        if (!(norm > smallestNorm))
            return null;
        Vectors.Scale(vector, 1 / norm);
        Vectors.Scale(dual, 1 / norm);
        return new(vector, dual, norm);
    }

    private Eigenpairs Result()
    {
        Mode[] rising = [.. found.OrderBy(mode => mode.Value)];
        return new(Array.ConvertAll(rising, mode => mode.Value), Array.ConvertAll(rising, mode => mode.Vector), [], next);
    }

    // A vector of unit S-norm, S times it, and the norm that it had.
    private sealed record Direction(ArraySegment<double> Vector, ArraySegment<double> Dual, double Norm);

    private sealed record Mode(double Value, double[] Vector);
}

/// <summary>The problem Nφ = λ·(D·H·D)φ.</summary>
/// <param name="Free">N, with a pin for each of its null vectors.</param>
/// <param name="NullVectors">Those vectors.</param>
/// <param name="Held">H.</param>
/// <param name="Scales">The diagonal of D, which is positive wherever that of H is.</param>
internal sealed record EigenSearch(PinnedStencil Free, double[][] NullVectors, Stencil Held, ArraySegment<double> Scales);
