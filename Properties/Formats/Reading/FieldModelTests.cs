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

    // The drops are from dense solves, and OPM Flow's steady state agrees with the first two to its single precision.
    [Theory]
    [InlineData("HOLE.INIT", 1, 1, 0, 1, 1, 2, 0.01705404)]
    [InlineData("THROW.INIT", 0, 0, 0, 2, 1, 2, 0.0028071308)]
    [InlineData("IXORDER.INIT", 0, 0, 0, 5, 0, 0, 0.009437543)]
    [InlineData("IXCOUNT.EGRID", 0, 0, 0, 5, 0, 0, 0.009437543)]
    [InlineData("OLD.INIT", 0, 0, 0, 3, 0, 0, 0.01375)]
    [InlineData("OLD.GRID", 0, 0, 0, 3, 0, 0, 0.01375)]
    [InlineData("GD.DATA", 0, 0, 0, 3, 0, 0, 0.01375)]
    public void Every_connection_counts_once(string name, int i, int j, int k, int toI, int toJ, int toK, double drop)
    {
        var file = Reads.Misread(name).Good();
        var (from, to) = (new GridIndex(i, j, k), new GridIndex(toI, toJ, toK));
        var problem = new Problem(file.Medium, Boundary.Closed, Source.Well(from, 1) + Source.Well(to, -1));

        var solution = problem.Snapshots(Scheme.TwoPoint).SolveDirectly();

        Assert.Equal(drop, solution.CellPressure(from) - solution.CellPressure(to), 1e-6 * drop);
        Assert.DoesNotContain(file.Warnings, warning => warning != file.LeakWarning);
    }

    [Fact]
    public void Values_that_lead_out_of_the_grid_are_named()
    {
        files["TRANY"][^1] = 5;
        files["TRANY"][115] = 5;
        files.Read().Warned("TRANY", "2 in all", "cell 12,10,1");
        Assert.Equal(Original, files.Read().Good().Medium);
    }

    [Fact]
    public void Links_without_values_are_not_called_cut_off_and_faults_without_links_get_a_warning()
    {
        files.Init.RemoveAll(entry => entry.Name == "TRANNNC");
        files.Read().Refused("no TRANNNC", "Not every program");
        files.Egrid.RemoveAll(entry => entry.Name.StartsWith("NNC", StringComparison.Ordinal));
        files.Read().Warned("no links", "throw");
    }

    [Fact]
    public void Pore_volumes_in_other_units_than_the_headers_get_a_warning()
    {
        Assert.Empty(files.Read().Good().Warnings);
        files["INTEHEAD"][2] = 2;
        files.Egrid[1] = files.Egrid[1] with { Text = "FEET    " };
        files.Read().Warned("pore volumes are 5.6", "field units");
    }

    // These are the arrays that OPM writes for one. Flow leaves a host, here the last cell, without transmissibilities.
    [Fact]
    public void A_local_grid_is_passed_over_unless_its_hosts_would_be_holes()
    {
        ResultFiles.Entry name = new("LGR", "CHAR", [], "NEAR    "), hosts = new("HOSTNUM", "INTE", [720, 720]);
        files.Init.AddRange([name, new("LGRHEADI", "INTE", [1]), new("TRANX", "REAL", [5, 0]), new("LGRSGONE", "MESS", [])]);
        files.Egrid.InsertRange(files.Egrid.Count - 3,
        [
            name, new("LGRPARNT", "CHAR", [], "        "), new("GRIDHEAD", "INTE", [1, 2, 1, 1]), new("ACTNUM", "INTE", [1, 1]),
            hosts, new("ENDGRID", "INTE", []), new("ENDLGR", "INTE", []),
        ]);
        files.Read().Warned("local grids 'NEAR'");
        Assert.Equal(Original, files.Read().Good().Medium);

        files["TRANX"][^2] = files["TRANY"][^13] = 0;
        files["TRANZ"].AsSpan(^121).Clear();
        files.Read().Refused("local grids 'NEAR'", "holes", "cell 12,10,6");
    }

    // As OPM Flow 2022.10 has them.
    [Theory]
    [InlineData("GDFILE\nGEOM /\n", "11111011")]
    [InlineData("DIMENS\n4 2 1 /\nACTNUM\n0 7*1 /\nGDFILE\n'GEOM.EGRID' /\n", "01111011")]
    [InlineData("GDFILE\n'OLD.GRID' /\nACTNUM\n0 7*1 /\n", "01111111")]
    public void A_grid_file_gives_a_deck_its_geometry_and_its_active_cells(string keywords, string active)
    {
        var file = PermeabilityFile.Read(Call.Data("misreads/A.DATA"), Reads.Bytes($"{keywords}PERMX\n8*1 /\n"), null,
            path => File.Exists(path) ? File.ReadAllBytes(path) : null);
        Assert.Equal((active, 40), (string.Concat(file.K()), file.Grid().Size[0]));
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
