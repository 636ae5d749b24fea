namespace CemFunctional.Laws;

/// <summary>The claims about a partition of unity and a localization.</summary>
internal static class Offline
{
    // A value or a share below this is zero but for round-off.
    private const double Negligible = 1e-10;

    public static void IsPartitionOfUnity(Trial trial)
    {
        // The stage itself refuses functions that do not sum to one.
        var partition = trial.Strategy.Partition;
        var auxiliary = trial.Attempt(() => trial.Fine.Auxiliary(partition: partition), nameof(IsPartitionOfUnity));
        var coarse = trial.Fine.Coarse;
        foreach (var node in coarse.Nodes)
        {
            var hat = auxiliary.Hat(node);
            var onFarFaces = trial.Fine.Interpolate(point => IsOnFarFace(coarse, node, point) ? 1 : 0, hat.Support);
            var largest = (hat * onFarFaces).ToVector().InfinityNorm();
            trial.Require(largest <= Negligible, $"the function of node {node} is {largest:G3} where its blocks end.");
        }
    }

    public static void IsLocalized(this Trial trial, int layers)
    {
        var auxiliary = trial.Basis.Auxiliary;
        var coarse = trial.Fine.Coarse;
        var functions = trial.Basis.Functions;
        trial.Require(functions.Length == auxiliary.Dofs, $"there are {functions.Length} functions for {auxiliary.Dofs} modes.");
        var again = trial.Attempt(() => auxiliary.Localize(trial.Strategy.Localization).Functions);
        trial.Require(functions.SequenceEqual(again), $"two runs give different functions.");

        var modes = coarse.Blocks.SelectMany(block => auxiliary.Eigenfunctions(block).Select(mode => (block, mode)));
        foreach (var (n, (block, mode)) in modes.Index())
        {
            var function = functions[n];
            var outside = function - function.RestrictedTo(coarse.AroundBlock(block, layers));
            trial.Require(outside.Dot(outside) == 0,
                $"function {n}, whose place is that of a mode of block {block}, reaches beyond {layers} layers of that block.");
            var sizes = Math.Sqrt(auxiliary.WeightedProduct(function, function) * auxiliary.WeightedProduct(mode, mode));
            trial.Require(Math.Abs(auxiliary.WeightedProduct(function, mode)) > Negligible * sizes,
                $"a function of block {block} holds nothing of its mode.");
        }
    }

    // Those faces lie in the planes of the next coarse nodes.
    private static bool IsOnFarFace(CoarseGrid coarse, GridIndex node, Point point) => coarse.Grid.Axes.Any(axis =>
    {
        var cuts = coarse.Cuts(axis);
        var position = axis == Axis.X ? point.X : axis == Axis.Y ? point.Y : point.Z;
        int[] next = [node[(int)axis] - 1, node[(int)axis] + 1];
        return next.Any(cut => (uint)cut < cuts.Length && position == coarse.Grid.Edges(axis)[cuts[cut]]);
    });
}
