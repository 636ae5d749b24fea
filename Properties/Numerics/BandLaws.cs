using CemFunctional.Numerics;
using MathNet.Numerics.LinearAlgebra;
using static CemFunctional.Properties.Checks;

namespace CemFunctional.Properties;

[Trait("Category", "Simd")]
public class BandLaws
{
    [Theory]
    [InlineData(2, 2, 1, false)]
    [InlineData(7, 3, 1, false)]
    [InlineData(3, 9, 1, true)]
    [InlineData(5, 2, 3, false)]
    [InlineData(4, 6, 5, true)]
    [InlineData(10, 10, 10, false)]
    public void Stencils_in_lanes_solve_as_a_dense_factor_does(int x, int y, int z, bool mayRound)
    {
        var shape = new GridIndex(x, y, z);
        foreach (var group in StencilFactors.Groups(Enumerable.Range(0, x == 10 ? 1 : 11), _ => Laplacian(shape, 0)))
        {
            var matrices = Array.ConvertAll(group, seed => new PinnedStencil(Laplacian(shape, seed), [seed % shape.Count]));
            var loads = Array.ConvertAll(group, seed => RandomMatrix(shape.Count, 1, seed).Column(0));
            var solutions = Array.ConvertAll(loads, load => new ArraySegment<double>(load.ToArray()));
            var factors = StencilFactors.Of(matrices, new(0, mayRound), new());
            factors.Solve(solutions);
            Assert.True(factors.IsDefinite);
            foreach (var (n, (stencil, pins)) in matrices.Index())
            {
                var image = Vector<double>.Build.Dense(stencil.Apply(solutions[n]));
                image[pins[0]] = loads[n][pins[0]];
                Assert.Equal(0, solutions[n][pins[0]]);
                Near(loads[n], image, mayRound ? 1e-4 : 1e-11);
            }
        }
    }

    [Fact]
    public void An_indefinite_lane_is_reported()
    {
        var sound = new PinnedStencil(Laplacian(new(4, 4, 1), 0), [0]);
        var spoiled = sound with { Stencil = sound.Stencil.Plus([new(9, -1, -100)], new()) };
        Assert.False(StencilFactors.Of([sound, spoiled], new(0, true), new()).IsDefinite);
    }

    [Law(cases: 20)]
    public Property A_face_applied_in_one_pass_gives_what_its_panels_do() => ForAll(recipe =>
    {
        var fine = recipe.Snapshots();
        var noise = fine.Noise(1);
        var byBlocks = fine.Coarse.Blocks.Select(block => fine.Apply(noise.RestrictedTo(fine.Coarse.AroundBlock(block))));
        Near(byBlocks.Aggregate((a, b) => a + b).ToVector(), fine.Apply(noise).ToVector(), 1e-13);
    });

    private static Stencil Laplacian(GridIndex shape, int seed)
    {
        var random = new Random(seed);
        var cells = Box.Of(shape.Shifted(-1).Greatest(new(1, 1, 1)));
        var stencil = new Stencil(shape);
        for (var axis = 0; axis < (shape.Z == 1 ? 2 : 3); axis++)
        {
            LineElement Along(int other) => other == axis ? Q1.LineStiffness : Q1.LineMass;
            var weights = CellValues.Of(shape, cells, default, [], (_, _) => 1 + random.NextDouble());
            stencil.Add(weights.Values, Along(0), Along(1), Along(2));
        }
        return stencil;
    }
}
