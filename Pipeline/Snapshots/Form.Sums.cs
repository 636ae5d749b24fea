namespace CemFunctional;

// Passes over whole fields, in parallel. Each sum is taken block by block in order, so that threads change no bit of it.
internal sealed partial class Form
{
    /// <summary>Several sums at once. A function writes each block's terms.</summary>
    public double[] Sums(int count, Action<GridIndex, Span<double>> terms)
    {
        var blocks = Coarse.Blocks;
        var onBlocks = new double[count * blocks.Length];
        Workers.For(blocks.Length, n => terms(blocks[n], onBlocks.AsSpan(n * count, count)));
        var sums = new double[count];
        for (var at = 0; at < onBlocks.Length; at++)
            sums[at % count] += onBlocks[at];
        return sums;
    }

    /// <summary>The products of a field with each of some others.</summary>
    public double[] Dots(Field field, params Field[] others) => Sums(others.Length, (block, terms) =>
    {
        var values = field.On(block);
        for (var n = 0; n < others.Length; n++)
            terms[n] = values.Count == 0 ? 0 : Vectors.Dot(others[n].On(block), values);
    });

    /// <summary>first + factor·second, on all blocks.</summary>
    public Field Combined(Field first, double factor, Field second) => Field.Build(Coarse.Whole, Workers, (block, values) =>
    {
        first.On(block).AsSpan().CopyTo(values);
        Vectors.AddMultiple(values, factor, second.On(block));
    });

    /// <summary>Σ diag(K)·v² and the like on the connections: the scale of the round-off in v's energy.</summary>
    public double DiagonalSquare(Field v)
    {
        var blocks = v.Support.Box;
        double OnBlock(GridIndex block)
        {
            var values = v.On(block).AsSpan();
            var sum = Vectors.WeightedSquare(this[block].Stiffness.Diagonal, values);
            foreach (var face in Faces(block))
            {
                foreach (var (own, _, weight) in face.Connections)
                    sum += weight * values[own] * values[own];
            }
            return sum;
        }

        return Vectors.Sum(Workers.Map(blocks.Count, n => OnBlock(blocks[n])));
    }
}
