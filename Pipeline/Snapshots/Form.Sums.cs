namespace CemFunctional;

// Passes over whole fields, in parallel. Each sum is taken block by block in order, so that threads change no bit of it.
internal sealed partial class Form
{
    /// <summary>For each of the second fields, its products with each of the first.</summary>
    public double[][] Dots(Field[] first, Field[] second)
    {
        var blocks = Coarse.Blocks;
        var onBlocks = new double[first.Length * second.Length * blocks.Length];
        Workers.For(blocks.Length, n =>
        {
            var at = n;
            foreach (var other in second)
            {
                foreach (var one in first)
                {
                    var isOnBoth = one.Support.Contains(blocks[n]) && other.Support.Contains(blocks[n]);
                    onBlocks[at] = isOnBoth ? Vectors.Dot(one.On(blocks[n]), other.On(blocks[n])) : 0;
                    at += blocks.Length;
                }
            }
        });
        var sums = Array.ConvertAll(second, _ => new double[first.Length]);
        for (var pair = 0; pair < first.Length * second.Length; pair++)
            sums[pair / first.Length][pair % first.Length] = Vectors.Sum(onBlocks.AsSpan(pair * blocks.Length, blocks.Length));
        return sums;
    }

    /// <summary>Σ diag(K)·v², the scale of the round-off in v's energy.</summary>
    public double DiagonalSquare(Field v)
    {
        var blocks = v.Support.Box;
        return Vectors.Sum(Workers.Map(blocks.Count, n => Vectors.WeightedSquare(this[blocks[n]].Stiffness.Diagonal, v.On(blocks[n]))));
    }

    /// <summary>Only for the maker of a field on all blocks: adds multiples of some others to it.</summary>
    public Field AddMultiples(Field sum, double[] factors, Field[] terms)
    {
        Workers.For(Coarse.Blocks.Length, n =>
        {
            var block = Coarse.Blocks[n];
            for (var term = 0; term < terms.Length; term++)
                Vectors.AddMultiple(sum.On(block), factors[term], terms[term].On(block));
        });
        return sum;
    }

    /// <summary>The sum of one or more fields.</summary>
    public Field Sum(Field[] terms) => terms is [var only] ? only : Field.Build(Coarse.Whole, Workers, (block, sum) =>
    {
        foreach (var term in terms)
            Vectors.AddMultiple(sum, 1, term.On(block));
    });
}
