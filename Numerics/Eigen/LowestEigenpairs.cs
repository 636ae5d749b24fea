namespace CemFunctional.Numerics;

/// <summary>Finds the lowest eigenpairs of a pencil Kφ = λSφ by subspace iteration with (K + σS)⁻¹S.</summary>
/// <remarks>
/// The start is random but the same on every run, which also decides among repeated eigenvalues. Each step favours lower
/// eigenvalues, so by the time the first one left out has converged, none below it is still hidden. The subspace widens when too
/// little of it is spare.
/// </remarks>
internal sealed class LowestEigenpairs
{
    /// <summary>The σ for two stencils, whose eigenvalues of interest are of the order of 1.</summary>
    public const double StencilShift = 0.05;

    private const double KeptAccuracy = 1e-10, NextAccuracy = 1e-5;

    // The subspace widens until each step cuts the errors to this share. So only round-off can use up all the iterations.
    private const double SlowestRate = 0.3;
    private const int MostIterations = 100, MostRefills = 2;

    private readonly IPencil pencil;
    private readonly Func<int, double, bool> keep;
    private readonly List<double[]> vectors = [], duals = [];
    private readonly Workers worker;
    private readonly double shift;
    private readonly int length, dimension;

    private LowestEigenpairs(IPencil pencil, double[][] nullVectors, Func<int, double, bool> keep, Workers worker)
    {
        this.pencil = pencil;
        this.keep = keep;
        this.worker = worker;
        shift = pencil.Shift;
        length = pencil.MassDiagonal.Length;
        foreach (var entry in pencil.MassDiagonal)
            dimension += entry > 0 ? 1 : 0;
        dimension -= nullVectors.Length;
        foreach (var nullVector in nullVectors)
            Eigenpairs.AddOrthonormal(vectors, duals, nullVector, Dual);
    }

    /// <summary>The null vectors, then further pairs for as long as keep(number, λ) holds. All are S-orthonormal.</summary>
    /// <param name="pencil">K and S.</param>
    /// <param name="nullVectors">Null vectors of K, on whose span S is definite.</param>
    /// <param name="keep">It is also asked about eigenvalues that have not yet converged.</param>
    /// <param name="cancellation">Stops the search.</param>
    /// <returns>Null if the search does not converge.</returns>
    public static Eigenpairs? Of(
        IPencil pencil, double[][] nullVectors, Func<int, double, bool> keep, CancellationToken cancellation)
    {
        using var scratch = Arena.Scratch();
        var search = new LowestEigenpairs(pencil, nullVectors, keep, new(1, cancellation));
        return search.dimension > 0 ? search.Iterate(scratch, [], 8) : search.Found([], 0);
    }

    /// <summary>The same for two stencils. It is also null if round-off made K + σS indefinite.</summary>
    /// <remarks>No eigenvalue is below the floor. A shift to just under it spreads those that crowd above it.</remarks>
    public static Eigenpairs? Of(
        Stencil stiffness, Stencil mass, double floor, double[][] nullVectors, Func<int, double, bool> keep,
        CancellationToken cancellation)
    {
        using var scratch = Arena.Scratch();
        var pencil = new StencilPencil(stiffness, mass, StencilShift - 0.999 * floor, scratch.Arena, new(1, cancellation));
        return pencil.IsDefinite ? Of(pencil, nullVectors, keep, cancellation) : null;
    }

    /// <summary>The pairs of some null vectors alone. Without a search, the next eigenvalue is only known to be ≥ 0.</summary>
    public static Eigenpairs OfNullVectors(IPencil pencil, double[][] nullVectors) =>
        new LowestEigenpairs(pencil, nullVectors, (_, _) => false, new(1)).Found([0], kept: 0);

    private double[] Dual(double[] vector)
    {
        var dual = new double[length];
        pencil.ApplyMass(new(dual, 1), new(vector, 1));
        return dual;
    }

    // The subspace X is known through its loads SX.
    private Eigenpairs? Iterate(Arena.Scope scratch, ReadOnlySpan<double> start, int width)
    {
        Subspace loads = new(scratch, length, width);
        Subspace images = new(scratch, length, width), imageLoads = new(scratch, length, width);
        Span<double> weights = scratch.Take(width * width), energies = scratch.Take(width * width);
        start.CopyTo(loads.Values);
        Randomize(loads, start.Length / length);

        // Without a shift, only loads in the range of K have a solution.
        for (var known = 0; shift == 0 && known < vectors.Count; known++)
            loads.Deflate(duals[known], vectors[known]);
        double[] previous = [];
        var refills = 0;
        for (var iteration = 0; iteration <= MostIterations; iteration++)
        {
            worker.ThrowIfCancelled();
            loads.Values.CopyTo(images.Values);
            imageLoads.Values.Clear();
            for (var panel = 0; panel < width / 8; panel++)
                pencil.SolveShifted(images[panel], worker);
            for (var known = 0; known < vectors.Count; known++)
                images.Deflate(vectors[known], duals[known]);
            for (var panel = 0; panel < width / 8; panel++)
                pencil.ApplyMass(imageLoads[panel], images[panel]);
            images.Products(imageLoads, weights);
            images.Products(loads, energies);
            if (RitzValues(weights, energies, width) is not { } values)
                return null;
            loads.Combine(imageLoads, weights, width);

            var kept = 0;
            while (kept < values.Length && keep(vectors.Count + kept, values[kept]))
                kept++;
            var complete = width >= dimension || values.Length < width;
            if (!complete && (kept > width - 3 || IsSlow(values, kept, iteration)))
                return Iterate(scratch, loads.Values, width + 8 * (1 + width / 24));

            // A random start can all but miss a direction of the highest eigenvalues, which then looks like the spectrum's end.
            if (kept == values.Length && kept < Math.Min(width, dimension) && refills++ < MostRefills)
            {
                Refill(loads, images, weights, kept, seed: width + refills);
                (previous, iteration) = ([], -1);
                continue;
            }
            if (iteration > 0 && (complete || iteration >= pencil.RoughIterations || HasConverged(values, previous, kept)))
            {
                imageLoads.Combine(images, weights, kept);
                for (var pair = 0; pair < kept; pair++)
                {
                    vectors.Add(imageLoads.Column(pair));
                    duals.Add(loads.Column(pair));
                }
                return Found(values, kept);
            }
            previous = values;
        }
        return null;
    }

    private Eigenpairs Found(double[] values, int kept) => new(
        [.. new double[vectors.Count - kept], .. values.AsSpan(0, kept)], [.. vectors], [.. duals],
        kept < values.Length ? values[kept] : double.PositiveInfinity);

    // Replaces the loads after the first few by random ones, without any part of the Ritz vectors that those belong to.
    private void Refill(Subspace loads, Subspace images, ReadOnlySpan<double> weights, int found, int seed)
    {
        using var scratch = Arena.Scratch();
        Subspace ritz = new(scratch, length, loads.Width), fresh = new(scratch, length, loads.Width);
        ritz.Combine(images, weights, found);
        Randomize(fresh, from: 0, seed);
        for (var known = 0; known < vectors.Count; known++)
            fresh.Deflate(duals[known], vectors[known]);
        for (var pair = 0; pair < found; pair++)
            fresh.Deflate(loads.Column(pair), ritz.Column(pair));
        for (var lost = found; lost < loads.Width; lost++)
            loads[lost / 8].Set(lost % 8, fresh.Column(lost));
    }

    // Scaled by √diag S, so that every eigenvector has a like share whatever the contrast.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Randomize(Subspace loads, int from, int seed = 0)
    {
        var state = 0x9E3779B97F4A7C15UL * (ulong)(from + seed + 1);
        var diagonal = pencil.MassDiagonal;
        for (var panel = from / 8; panel < loads.Width / 8; panel++)
        {
            var values = loads[panel].Values;
            for (var n = 0; n < length; n++)
            {
                var scale = Math.Sqrt(diagonal[n]) / int.MaxValue;
                for (var lane = 0; lane < Math.Min(8, dimension - 8 * panel); lane++)
                {
                    state = state * 6364136223846793005 + 1442695040888963407;
                    values[8 * n + lane] = scale * (int)(state >> 32);
                }
            }
        }
    }

    // Solves for μ = 1/(λ + σ), which the shifted matrix conditions well, and scales the weights to unit mass.
    // Null if a number has overflowed, which would otherwise pass for the end of the spectrum.
    private double[]? RitzValues(Span<double> weights, Span<double> energies, int width)
    {
        var inverses = SmallEigenproblem.Solve(weights, energies, width);
        if (!Array.TrueForAll(inverses, double.IsFinite))
            return null;
        var values = new List<double>(width);
        for (var pair = 0; pair < width; pair++)
        {
            var exists = inverses[pair] > 1e-13 * inverses[0];
            var scale = exists ? 1 / Math.Sqrt(inverses[pair]) : 0;
            foreach (ref var weight in weights.Slice(pair * width, width))
                weight *= scale;
            if (exists)
                values.Add(Math.Max(0, 1 / inverses[pair] - shift));
        }
        return [.. values];
    }

    // The factor by which a step cuts an eigenvalue's error, at worst.
    private double Rate(double[] values, int pair) => Math.Pow((values[pair] + shift) / (values[^1] + shift), 2);

    private bool IsSlow(double[] values, int kept, int iteration) =>
        pencil.RoughIterations is null && iteration > 1 && Rate(values, kept) > SlowestRate;

    private bool HasConverged(double[] values, double[] previous, int kept)
    {
        for (var pair = 0; pair <= kept; pair++)
        {
            var rate = Math.Min(Rate(values, pair), 0.9);
            var error = Math.Abs(previous[pair] - values[pair]) * rate / (1 - rate);
            var clearlyLeftOut = pair == kept && !keep(vectors.Count + pair, values[pair] - 10 * error);
            if (error > KeptAccuracy * (values[pair] + shift) + (clearlyLeftOut ? NextAccuracy * values[pair] : 0))
                return false;
        }
        return true;
    }
}
