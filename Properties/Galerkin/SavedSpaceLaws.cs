using System.IO.Compression;
using CemFunctional.Laws;
using static CemFunctional.Properties.Checks;

namespace CemFunctional.Properties;

/// <summary>A saved space is the space that was saved, and belongs to its own problem alone.</summary>
public sealed class SavedSpaceLaws : IDisposable
{
    private static readonly Problem Small = new(
        Medium.Create(Grid.Uniform([6, 4]), Enumerable.Range(0, 24).Select(cell => 1.0 + cell * cell % 7)).ThrowIfFail(),
        Boundary.Drop(Axis.X).With(Side.YMin, SideCondition.Inflow(0.5)), Source.Constant(1));

    private readonly string folder = Directory.CreateTempSubdirectory().FullName;

    private string File => Path.Combine(folder, "space.npz");

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [Law(60)]
    public Property A_loaded_space_has_the_same_functions_and_solutions_for_any_data() => ForAll(recipe =>
    {
        var fine = recipe.Snapshots();
        var own = Localization.From((modes, block) => modes.Eigenfunctions(block));
        var partition = recipe.Pick(1, Partition.Hats, Partition.Harmonic);
        var basis = fine.Auxiliary(recipe.Pick(0, Modes.Default, Modes.Fixed(2)), partition)
            .Localize(recipe.Pick(2, Localization.Default, Localization.Truncated(1), Localization.Glued, own));
        var space = basis.Unfold(recipe.Pick(3, Enrichment.Residual(), Enrichment.Split)).Take(2).Last().Space;
        var loaded = RoundTrip(space).For(recipe.Snapshots());
        Assert.Equal(space.Basis.Functions.AsEnumerable(), loaded.Basis.Functions);
        Assert.Equal(space.OnlineFunctions.AsEnumerable(), loaded.OnlineFunctions);
        Assert.Equal(space.Lift, loaded.Lift);
        Assert.Equal(space.Auxiliary.SpectralGap, loaded.Auxiliary.SpectralGap);
        var exact = fine.SolveDirectly();
        AtMost(loaded.Solve().Distance(space.Solve()), 1e-6 * (exact.Energy + space.Solve().Energy));

        var other = (recipe with { Density = 2 * recipe.Density + 1 }).Snapshots();
        var outcome = RoundTrip(space).For(other).Unfold().Run(new() { Tolerance = 1e-3, Certify = true });
        AtMost(outcome.Solution.Distance(other.SolveDirectly()), 1e-3 * outcome.Solution.Energy);
    }, maxContrast: 100);

    [Fact]
    public void Other_side_values_and_rates_need_no_other_space()
    {
        Problem Posed(double value) => Small.With(boundary: Boundary.Drop(Axis.X).With(Side.XMax, value))
            .WithWells([CompletedWell.AtRate("in", [new(new(1, 1), 1), new(new(4, 3), 2)], value)]);
        var space = Posed(2).Snapshots([3, 2]).Offline().Space;
        var loaded = RoundTrip(space).For(Posed(-5).Snapshots([3, 2]));
        AtMost(loaded.Solve().Distance(space.With(Posed(-5)).Solve()), 1e-12);
    }

    [Fact]
    public void Another_problem_is_refused_by_what_differs()
    {
        var saved = RoundTrip(Small.Snapshots([3, 2]).Offline().Space);
        var wider = Medium.Create(Grid.Uniform([6, 4], [2, 1]), Small.Medium.Permeability(Axis.X)).ThrowIfFail();
        Refused("space", "another grid", () => saved.For(new Problem(wider, Small.Boundary, Small.Source).Snapshots([3, 2])));
        Refused("space", "another scheme", () => saved.For(Small.Snapshots(Scheme.TwoPoint, [3, 2])));
        Refused("space", "or penalty", () => saved.For(Small.Snapshots([3, 2], penalty: 5)));
        Refused("space", "other blocks", () => saved.For(Small.Snapshots([2, 2])));
        var changed = Small.With(Small.Medium.Times((_, cell) => cell == 9 ? 1.0001 : 1));
        Refused("space", "other rock", () => saved.For(changed.Snapshots([3, 2])));
        Refused("space", "kinds of sides", () => saved.For(Small.With(boundary: Boundary.AllAround()).Snapshots([3, 2])));
        Refused("space", "reaction", () => saved.For(Small.WithReaction(1).Snapshots([3, 2])));
    }

    [Fact]
    public void A_file_that_is_cut_or_changed_is_refused_or_read_as_it_was()
    {
        var saved = RoundTrip(Small.Snapshots([3, 2]).Offline().Space);
        var bytes = System.IO.File.ReadAllBytes(File);
        for (var at = 0; at < bytes.Length; at += 37)
        {
            System.IO.File.WriteAllBytes(File, bytes[..at]);
            Assert.Contains("cut off", Fault(), StringComparison.Ordinal);
            System.IO.File.WriteAllBytes(File, [.. bytes[..at], (byte)(bytes[at] ^ 0x11), .. bytes[(at + 1)..]]);
            Assert.True(SavedSpace.Load(File).Match(read => read == saved, _ => true));
        }
    }

    [Fact]
    public void A_later_version_is_refused()
    {
        RoundTrip(Small.Snapshots([3, 2]).Offline().Space);
        using (var archive = ZipFile.Open(File, ZipArchiveMode.Update))
        {
            using var version = archive.GetEntry("version.npy").Open();
            version.Seek(-8, SeekOrigin.End);
            version.WriteByte(2);
        }

        Assert.Contains("version 2", Fault(), StringComparison.Ordinal);
    }

    // Every later release must open this file. Never write it again.
    [Fact]
    public void A_file_of_version_1_opens_whole()
    {
        var space = SavedSpace.Load(Call.Data("spaces/version1.npz")).ThrowIfFail().For(Small.Snapshots([3, 2]));
        var fresh = Small.Snapshots([3, 2]).Offline().Unfold().ElementAt(1);
        Assert.Equal((fresh.Space.Basis.Functions.Length, 12), (space.Basis.Functions.Length, space.OnlineFunctions.Length));
        AtMost(space.Solve().Distance(fresh.Solution), 1e-8);
    }

    [Fact]
    public void The_command_saves_a_space_and_starts_from_it_with_its_scheme_and_blocks()
    {
        const string Solve = "solve channels --cells 40x40 --json --pressure xmax=0 --pressure";
        var first = Call.Of($"{Solve} xmin=1 --scheme two-point --blocks 4x5 --enrichment split --save-space", File).Json;
        var again = Call.Of($"{Solve} xmin=7 --enrichment split --space", File).Json;
        Assert.Equal(("two-point", "[4,5]"), ((string)again["scheme"], again["blocks"].ToJsonString()));
        Assert.Equal((int)first["steps"].AsArray()[^1]["dofs"], (int)Assert.Single(again["steps"].AsArray())["dofs"]);
        Near(7 * (double)first["flow"]["xmax"], (double)again["flow"]["xmax"], 1e-6);
        Assert.Contains("other blocks", Call.Of($"{Solve} xmin=7 --blocks 2x2 --space", File).Errors, StringComparison.Ordinal);
        Assert.Contains("--modes", Call.Of($"{Solve} xmin=7 --modes 2 --space", File).Errors, StringComparison.Ordinal);
    }

    private string Fault() => SavedSpace.Load(File).Match(_ => "", fault => fault.Message);

    private SavedSpace RoundTrip(GalerkinSpace space)
    {
        OutputFolder.Save(folder, SavedSpace.Of(space).ToFile()).ThrowIfFail();
        return SavedSpace.Load(File).ThrowIfFail();
    }
}
