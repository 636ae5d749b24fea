namespace CemFunctional.Numerics;

/// <summary>Recursive coordinate bisection: a box and its ranks are cut in two, until each rank has a box of its own.</summary>
internal static class Bisection
{
    // An active place takes about so many times the memory and the time of an inactive one.
    private const int ActiveWeight = 16;

    // A cut keeps each side this far within the most that its ranks may hold, since later cuts can only follow whole planes.
    private const double Margin = 0.97;

    /// <summary>Equal shares that follow each other in the order of the places, as they do in a file.</summary>
    public static Subdomains Slabs(Communicator ranks, GridIndex shape) => Bisected(ranks, shape, double.PositiveInfinity,
        axisOf: box => box.Shape.Z > 1 ? 2 : box.Shape.Y > 1 ? 1 : 0,
        weigh: cuts => Array.ConvertAll(cuts, cut => Enumerable.Repeat(1L, cut.Box.Shape[cut.Axis]).ToArray()));

    /// <summary>Boxes that are near to cubes, and have equal work.</summary>
    /// <param name="held">Who holds what now.</param>
    /// <param name="isActive">Whether each place of this rank's box is active.</param>
    /// <param name="most">The most places that a rank may hold. That comes before equal work.</param>
    public static Subdomains Balanced(Subdomains held, bool[] isActive, long most) =>
        ByWork(held, isActive, most) is var balanced && balanced.Largest <= most ? balanced : held;

    private static Subdomains ByWork(Subdomains held, bool[] isActive, long most) => Bisected(
        held.Ranks, held.Shape, Margin * most,
        axisOf: box => Enumerable.Range(0, 3).Reverse().MaxBy(axis => box.Shape[axis]),
        weigh: cuts =>
        {
            long[] all = [.. cuts.SelectMany(cut => PlaneWeights(cut.Box, cut.Axis, held.Own, isActive))];
            held.Ranks.SumEach(all);
            var taken = 0;
            return Array.ConvertAll(cuts, cut => all[taken..(taken += cut.Box.Shape[cut.Axis])]);
        });

    // All the cuts of one round are weighed at once, plane by plane.
    private static Subdomains Bisected(
        Communicator ranks, GridIndex shape, double most, Func<Box, int> axisOf, Func<(Box Box, int Axis)[], long[][]> weigh)
    {
        var boxes = new Box[ranks.Count];
        Share[] shares = [new(Box.Of(shape), 0, ranks.Count)];
        while (shares is not [])
        {
            foreach (var share in Array.FindAll(shares, share => !share.CanBeCut))
                boxes[share.First] = share.Box;
            var open = Array.FindAll(shares, share => share.CanBeCut);
            var weights = open is [] ? [] : weigh(Array.ConvertAll(open, share => (share.Box, axisOf(share.Box))));
            shares = [.. open.SelectMany((share, n) => share.Halves(axisOf(share.Box), weights[n], most))];
        }
        return new(ranks, shape, boxes);
    }

    // This rank's part of the weight of each of a box's planes across an axis.
    private static long[] PlaneWeights(Box box, int axis, Box own, bool[] isActive)
    {
        var weights = new long[box.Shape[axis]];
        var common = box.Meet(own);
        foreach (var line in common.Lines())
        {
            var places = isActive.AsSpan(own.Number(line), common.Shape.X);
            var plane = line[axis] - box.Low[axis];
            if (axis > 0)
                weights[plane] += places.Length + (long)ActiveWeight * places.Count(true);
            for (var x = 0; axis == 0 && x < places.Length; x++)
                weights[plane + x] += places[x] ? 1 + ActiveWeight : 1;
        }
        return weights;
    }

    // A box, and the run of ranks that are to share it.
    private sealed record Share(Box Box, int First, int Ranks)
    {
        public bool CanBeCut => Ranks > 1 && Box.Shape != new GridIndex(1, 1, 1);

        public Share[] Halves(int axis, long[] weights, double most)
        {
            var lowerRanks = Ranks / 2;
            var wanted = (double)weights.Sum() * lowerRanks / Ranks;
            var (planes, below) = (1, weights[0]);
            while (planes + 1 < weights.Length && below + weights[planes] / 2.0 < wanted)
                below += weights[planes++];
            var planesOfRank = most * weights.Length / Box.Shape.LongCount;
            var (least, greatest) = (weights.Length - planesOfRank * (Ranks - lowerRanks), planesOfRank * lowerRanks);
            var fitting = least <= greatest ? Math.Clamp(planes, least, greatest) : (double)weights.Length * lowerRanks / Ranks;
            var cut = Box.Low[axis] + Math.Clamp((int)Math.Round(fitting), 1, weights.Length - 1);
            return
            [
                new(Box.Between(axis, Box.Low[axis], cut), First, lowerRanks),
                new(Box.Between(axis, cut, Box.High[axis]), First + lowerRanks, Ranks - lowerRanks),
            ];
        }
    }
}
