using System.Text.Json.Nodes;
using System.Xml.Linq;
using static CemFunctional.Properties.Checks;

namespace CemFunctional.Properties;

/// <summary>The command on several ranks, against itself on one.</summary>
public class SharedCommandTests
{
    private static readonly string[] Unequal = ["seconds", "steps", "blocks", "estimated_error", "error_bound", "left_over"];

    [Fact]
    public void Every_sample_file_is_read_or_refused_as_by_one_process() => Assert.All(
        Directory.GetFiles(Call.Data(""), "*", SearchOption.AllDirectories).Append(Call.Data("misreads/slices")), path =>
        {
            var (one, three) = (Call.Of(["info", path, "--json"]), Call.On(3, ["info", path, "--json"]));
            if (three.Errors.Contains("stays on one machine", StringComparison.Ordinal))
            {
                Assert.True(one.Exit == 2 || one.Json["pinch_outs"] is not null);
                return;
            }
            Assert.Equal((one.Exit, one.Errors), (three.Exit, three.Errors));
            if (one.Exit == 0)
                Agree(one.Json, three.Json, 1e-12);
        });

    [Theory]
    [InlineData(5, "solve method/cube.npy --kz method/cube-kz.npy --pressure none --well 2,2=1 --well 7,6,2:4=-1")]
    [InlineData(3, "solve method/rough.npy --pressure xmin=sin(9*y) --flux ymax=x --robin xmax=2:y --reaction 3*x --source x*y")]
    [InlineData(2, "solve method/rough.npy --crop 3:20,2:17 --refine 2 --source method/rough-ky.npy --scheme two-point")]
    [InlineData(7, "solve quirks/plain.csv --pressure xmin=1 --pressure xmax=0")]
    [InlineData(3, "upscale misreads/slices --crop 2:7,1:5,3:11")]
    [InlineData(3, "upscale method/cube.npy --layer 2 --within 0.2")]
    [InlineData(2, "upscale method/rough.npy --sides linear")]
    [InlineData(3, "upscale method/rough.npy --sides periodic")]
    public void The_results_are_those_of_one_process(int ranks, string line)
    {
        string[] words = [.. line.Split(' '), "--json", "--tolerance", "1e-8", "--method", "sweep"];
        var (one, many) = (Call.Of(words), Call.On(ranks, words));
        Assert.True(one.Exit == 0, one.Errors);
        Assert.Equal((0, one.Errors), (many.Exit, many.Errors));
        Agree(one.Json, many.Json, 1e-6);
    }

    [Fact]
    public void Wells_fixed_cells_and_an_array_of_inflows_act_as_in_one_process()
    {
        using var desk = new Desk();
        var wells = desk.Write("wells.csv", "well,i,j,k,rate,pressure,radius\nin,2,2,1:4,3,,0.001\nout,7,6,2:3,,-1,0.001\n");
        var held = desk.Write("fixed.csv", "i,j,k,pressure,conductance\n2,2,3,1,\n5,5,1,0.5,2\n");
        var cells = PermeabilityFile.Load(Call.Data("method/cube.npy")).ThrowIfFail().Medium.Grid.Cells;
        var inflows = desk.Write("rain.txt", string.Join('\n', Enumerable.Range(0, cells[0] * cells[1])));
        The_results_are_those_of_one_process(5, $"solve method/cube.npy --wells {wells} --fixed {held} --flux zmin={inflows}");
    }

    [Fact]
    public void A_decks_multipliers_act_across_the_cuts()
    {
        using var desk = new Desk();
        var deck = desk.Write("rock.grdecl",
            "DIMENS\n6 1 1 /\nDX\n6*1 /\nDY\n6*1 /\nDZ\n6*1 /\nPERMX\n6*1 /\nMULTX\n1 .5 .25 .5 1 1 /\n");
        var result = Call.On(8, ["upscale", deck, "--axis", "x", "--json"]).Json;
        Near(6.0 / (1 + 1 + 2 + 4 + 2 + 1), (double)result["effective_permeability"]["x"], 1e-8);
    }

    [Fact]
    public void The_ranks_write_one_array_and_a_piece_each_and_a_later_run_removes_the_pieces()
    {
        using var desk = new Desk();
        string[] words = ["solve", "method/cube.npy", "--method", "sweep", "--tolerance", "1e-9", "--out", desk.Out];
        string[] Files() => [.. Directory.GetFiles(desk.Out).Select(Path.GetFileName).Order(StringComparer.Ordinal)];
        CellField Pressures() => CellField.Load(Path.Combine(desk.Out, "pressure.npy")).ThrowIfFail();

        Assert.Equal(0, Call.On(3, words).Exit);
        string[] pieces = ["solution-0.vtr", "solution-1.vtr", "solution-2.vtr"];
        Assert.Equal(["pressure.npy", "report.html", "result.json", .. pieces, "solution.pvtr"], Files());
        Assert.Equal(pieces, XDocument.Load(Path.Combine(desk.Out, "solution.pvtr")).Descendants("Piece")
            .Select(piece => (string)piece.Attribute("Source")));
        var shared = Pressures();

        Assert.Equal("", Call.Of(words).Errors);
        Assert.Equal(["pressure.npy", "report.html", "result.json", "solution.vtr"], Files());
        Assert.Equal<int>(Pressures().Cells, shared.Cells);
        Assert.All(Pressures().Values.Zip(shared.Values), pair => Near(pair.Item1, pair.Item2, 1e-7 * pair.Item1));
    }

    [Fact]
    public void A_renamed_parallel_file_renames_its_pieces()
    {
        using var desk = new Desk();
        ThreadRanks.Run(2, ranks =>
        {
            var problem = new Problem(Media.Channels(8).SharedAmong(ranks), Boundary.AllAround(), Source.Constant(1));
            var file = OutputFile.Vtr(problem.Solve().Solution);
            return OutputFolder.Save(desk.Out, file with { Name = "a&b.vtr" }, file).ThrowIfFail();
        });
        var pieces = XDocument.Load(Path.Combine(desk.Out, "a&b.pvtr")).Descendants("Piece");
        Assert.Equal(["a&b-0.vtr", "a&b-1.vtr"], pieces.Select(piece => (string)piece.Attribute("Source")));
        Assert.Equal(6, Directory.GetFiles(desk.Out).Length);
    }

    [Fact]
    public void Each_rank_gets_its_cells_of_a_flat_array()
    {
        var content = Reading.Samples.Npy("|u1", "24,", [.. Enumerable.Range(1, 24).Select(value => (byte)value)], fortran: true);
        ThreadRanks.Run(3, ranks =>
        {
            var options = new ReadOptions { Cells = [2, 3, 4], Ranks = ranks };
            var medium = PermeabilityFile.Read("flat.npy", content, options).ThrowIfFail().Medium;
            Assert.All(medium.Permeability(Axis.X).Index(),
                own => Assert.Equal(1 + medium.Grid.Shape.Number(medium.Grid.Cell(own.Index)), own.Item));
            return 0;
        });
    }

    [Fact]
    public void The_drafts_of_a_killed_job_get_a_warning()
    {
        using var desk = new Desk();
        Directory.CreateDirectory(desk.Out);
        desk.Write("out/.cem-0-1.tmp", "half");
        var call = Call.On(2, ["solve", "quirks/plain.csv", "--out", desk.Out]);
        Assert.Contains(".cem-*.tmp", call.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void Many_sources_fill_one_array()
    {
        using var desk = new Desk();
        var sources = desk.Write("sources.csv", "case,i,j,rate\na,2,3,1\nb,17,15,2\n");
        string[] words = ["solve", "method/rough.npy", "--method", "sweep", "--tolerance", "1e-9", "--pressure", "all=0",
            "--sources", sources, "--out", desk.Out];
        ImmutableArray<double> Pressures(Call call) => call.Exit == 0
            ? CellField.Load(Path.Combine(desk.Out, "pressure.npy")).ThrowIfFail().Values
            : throw new InvalidOperationException(call.Errors);
        var (one, three) = (Pressures(Call.Of(words)), Pressures(Call.On(3, words)));
        Assert.Equal(one.Length, three.Length);
        Assert.All(one.Zip(three), pair => Near(pair.Item1, pair.Item2, 1e-7 * one.Max()));
    }

    [Fact]
    public void A_rank_that_sees_another_folder_fails_the_save_and_nothing_is_left()
    {
        using var desk = new Desk();
        var message = ThreadRanks.Agreed(2, ranks =>
        {
            var grid = Grid.Shared(ranks, [4, 4]);
            var file = OutputFile.CellArray(grid, new double[grid.CellCount]);
            return OutputFolder.Save(ranks.Rank == 0 ? desk.Out : $"{desk.Out}2", file).Match(_ => "", fault => fault.Message);
        });
        Assert.Contains("rank 1 does not see the folder", message, StringComparison.Ordinal);
        Assert.Empty(Directory.GetFileSystemEntries(Path.GetDirectoryName(desk.Out)));
    }

    [Theory]
    [InlineData("solve channels --reference", "--reference stays on one machine")]
    [InlineData("solve channels --method adaptive", "--method adaptive asks for")]
    [InlineData("solve channels --theta 0.3 --modes 2", "--modes asks for the adaptive method")]
    [InlineData("solve channels --cells 16x16 --method sweep --blocks 2x2", "--blocks: ")]
    [InlineData("solve channels --cells 16x16 --method sweep --mode-threshold 0.1", "offline space")]
    [InlineData("solve misreads/THROW.INIT --well 1,1,1=1", "a field model, which stays on one machine")]
    [InlineData("paper", "cem paper runs the adaptive method")]
    public void What_stays_on_one_machine_is_refused_once(string line, string words)
    {
        var call = Call.On(2, line.Split(' '));
        Assert.Equal((2, ""), (call.Exit, call.Output));
        Assert.Contains(words, Assert.Single(call.Errors.Trim().Split('\n')), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("info method/rough.npy --size 1x1", "info method/rough-ky.npy --size 1x1", 2)]
    [InlineData("solve quirks/plain.csv --source 1", "solve quirks/plain.csv --source 100", 2)]
    [InlineData("solve quirks/plain.csv", "upscale quirks/plain.csv", 2)]
    [InlineData("solve quirks/plain.csv", "--version", 2)]
    [InlineData("solve quirks/plain.csv --source 2 --json --threads 1", "solve --json --source=2 quirks/plain.csv", 0)]
    public void Ranks_must_be_given_one_problem(string first, string second, int exit)
    {
        var call = Call.On(2, rank => (rank == 0 ? first : second).Split(' '));
        Assert.Equal((exit, exit == 2), (call.Exit, call.Errors.Contains("CEM_MPI=none", StringComparison.Ordinal)));
    }

    [Fact]
    public void Rock_or_wells_that_differ_between_the_ranks_are_refused() => ThreadRanks.Run(2, ranks =>
    {
        Medium Rock(double last) => Medium.Create(Grid.Uniform([2, 2]), [1, 1, 1, last]).ThrowIfFail().SharedAmong(ranks);
        Refused("ranks", "Rank 1 has other rock", () => Rock(1 + ranks.Rank));
        var problem = new Problem(Rock(1), Boundary.AllAround(), Source.None);
        Refused("ranks", "other wells", () => problem.WithWells([CompletedWell.AtRate("A", [new(default, 1)], ranks.Rank)]));
        return 0;
    });

    [Fact]
    public void An_interruption_of_one_rank_keeps_the_last_step_of_all()
    {
        using var desk = new Desk();
        var call = Call.On(3, ["solve", "channels", "--cells", "64x64", "--out", desk.Out], interruptAt: "   3         2");
        Assert.Equal(130, call.Exit);
        Assert.Equal(("interrupted", 4), ((string)desk.Result["stop"], desk.Result["steps"].AsArray().Count));
    }

    private static void Agree(JsonNode one, JsonNode many, double tolerance)
    {
        if (one is JsonObject members)
        {
            Assert.Equal(members.Select(member => member.Key), many.AsObject().Select(member => member.Key));
            Assert.All(members.Where(each => !Unequal.Contains(each.Key)), each => Agree(each.Value, many[each.Key], tolerance));
        }
        else if (one is JsonArray items)
        {
            Assert.Equal(items.Count, many.AsArray().Count);
            Assert.All(items.Zip(many.AsArray()), pair => Agree(pair.Item1, pair.Item2, tolerance));
        }
        else if (one is JsonValue value && value.TryGetValue<double>(out var number))
        {
            Near(number, (double)many, tolerance * (Math.Abs(number) + 1e-6));
        }
        else
        {
            Assert.Equal(one?.ToJsonString(), many?.ToJsonString());
        }
    }
}
