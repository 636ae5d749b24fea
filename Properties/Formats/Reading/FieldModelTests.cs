namespace CemFunctional.Properties.Reading;

public class FieldModelTests
{
    private static readonly Medium Original = PermeabilityFile.Load(ResultFiles.Example("FAULTED.EGRID")).Good().Medium;

    private readonly ResultFiles files = new();

    [Theory]
    [InlineData("a.init", "a.egrid", false, 7)]
    [InlineData("A.FINIT", "A.FEGRID", true, 1000)]
    [InlineData("A.INIT", "A.EGRID.gz", false, 1000)]
    public void The_form_of_the_files_changes_nothing(string init, string egrid, bool isFormatted, int inRecord)
    {
        files.IsFormatted = isFormatted;
        files.InRecord = inRecord;
        Assert.Equal(Original, files.Read(init, egrid).Good().Medium);
    }

    [Theory]
    [InlineData(2, "FEET    ", 0.00112712)]
    [InlineData(3, "CM      ", 3.6)]
    [InlineData(4, "METRES  ", 0.00864)]
    public void Each_unit_system_has_its_Darcy_constant(int system, string unit, double constant)
    {
        files["INTEHEAD"][2] = system;
        files.Egrid[1] = files.Egrid[1] with { Text = unit };
        Assert.Equal(files["TRANNNC"][0] / constant, files.Read().Good().Medium.Links[0].Transmissibility);
    }

    [Fact]
    public void Links_may_be_listed_in_the_INIT()
    {
        files.Init.AddRange(files.Egrid[^2..]);
        files.Egrid.RemoveAll(entry => entry.Name.StartsWith("NNC", StringComparison.Ordinal));
        Assert.Equal(Original, files.Read().Good().Medium);
    }

    [Fact]
    public void A_local_grid_is_named_and_its_arrays_are_passed_over()
    {
        ResultFiles.Entry[] local = [new("LGR", "CHAR", [], "NEAR    "), new("TRANNNC", "REAL", [5]), new("NNC1", "INTE", [1])];
        files.Init.InsertRange(files.Init.Count - 1, [.. local, new("LGRSGONE", "MESS", [])]);
        files.Egrid.InsertRange(files.Egrid.Count - 3, [.. local, new("ENDLGR", "INTE", [])]);
        files.Read().Warned("local grids 'NEAR'");
        Assert.Equal(Original, files.Read().Good().Medium);
    }

    [Fact]
    public void An_active_cell_without_permeability_counts_and_does_no_harm()
    {
        // The last cell has no links, and its ties are in the cells before it.
        foreach (var (name, back) in new[] { ("PERMX", 1), ("PERMY", 1), ("PERMZ", 1), ("TRANX", 2), ("TRANY", 13) })
            files[name][^back] = 0;
        files["TRANZ"].AsSpan(^121).Clear();
        var medium = files.Read().Good().Medium;
        var wells = Source.Well(new(0, 0, 0), 1) + Source.Well(new(11, 9, 4), -1);

        var outcome = new Problem(medium, Boundary.Closed, wells).Solve();

        Assert.Equal((648, StopReason.Converged), (medium.ActiveCells, outcome.Reason));
        Assert.Equal(0, outcome.Solution.CellPressure(new(11, 9, 5)), 1e-12);
    }

    [Theory]
    [InlineData("LOGIHEAD", 14, 1, "dual porosity")]
    [InlineData("FILEHEAD", 5, 2, "dual porosity")]
    [InlineData("GRIDHEAD", 26, 1, "radial")]
    [InlineData("GRIDHEAD", 1, 11, "12x10x6 and 11x10x6")]
    [InlineData("INTEHEAD", 2, 2, "other depths")]
    [InlineData("INTEHEAD", 2, 7, "unit system")]
    [InlineData("ACTNUM", 0, 0, "active in one alone")]
    [InlineData("NNC2", 0, 721, "cell 721")]
    [InlineData("TRANY", 3, -1, "TRANY is -1 in cell 4,1,1")]
    [InlineData("TRANNNC", 3, double.NaN, "transmissibility NaN")]
    public void What_cannot_be_applied_is_named(string array, int place, double value, string words)
    {
        files[array][place] = value;
        files.Read().Refused(words);
    }

    [Fact]
    public void A_file_that_is_missing_or_ends_between_two_arrays_is_refused()
    {
        files.Read(egrid: "B.EGRID").Refused("needs A.EGRID beside it", "flow");
        foreach (var listOf in new Func<ResultFiles, List<ResultFiles.Entry>>[] { pair => pair.Init, pair => pair.Egrid })
        {
            for (var pair = new ResultFiles(); listOf(pair).Count > 1;)
            {
                listOf(pair).RemoveAt(listOf(pair).Count - 1);
                pair.Read().Refused("A.");
            }
        }
    }

    [Law(cases: 400)]
    public Property A_cut_file_is_refused_and_a_damaged_one_never_throws() => FormatProperties.ForAnySeed(random =>
    {
        files.IsFormatted = random.Next(4) == 0;
        byte[][] pair = [files.Bytes(files.Init), files.Bytes(files.Egrid)];
        var chosen = random.Next(2);
        var isCut = random.Next(2) == 0;
        if (isCut)
            pair[chosen] = pair[chosen][..random.Next(1, pair[chosen].Length)];
        for (var count = isCut ? 0 : 3; count > 0; count--)
            pair[chosen][random.Next(random.Pick(600, pair[chosen].Length))] = random.Pick<byte>(0, 1, 127, 255, (byte)'9');

        var read = PermeabilityFile.Read("A.INIT", pair[0], null, _ => pair[1]);

        read.Match(_ => Assert.False(isCut), error => Assert.StartsWith("A.", error.Message, StringComparison.Ordinal));
    });
}
