using System.Xml.Linq;
using MathNet.Numerics.LinearAlgebra;
using static CemFunctional.Properties.Checks;

namespace CemFunctional.Properties;

public class DataTests
{
    private const string Hostile = "=a,\"b\" <i>&x_{1}\u0001";

    private static readonly Step Start = Typical.Snapshots().Offline();

    [Fact]
    public void A_field_comes_back_from_its_array()
    {
        var field = Start.Space.Functions[3];
        var file = OutputFile.Npy(field, "mode");
        Assert.Equal("mode.npy", file.Name);
        Assert.Equal<double>(field.CellMeans(), CellField.Read(file.Name, Written.Bytes(file.Content)).ThrowIfFail().Values);
    }

    [Fact]
    public void A_matrix_is_written_from_one_with_every_digit() => Assert.Equal(
        "%%MatrixMarket matrix coordinate real general\n2 3 2\n1 3 0.1\n2 1 -1E-300\n",
        Written.Text(OutputFile.MatrixMarket(Matrix<double>.Build.SparseOfRowArrays([0, 0, 0.1], [-1e-300, 0, 0])).Content));

    [Fact]
    public void A_table_has_a_row_a_step_and_keeps_names_as_text()
    {
        var reference = Start.Snapshots.SolveDirectly();
        var file = OutputFile.Csv(Convergence.Of(Hostile, Start.Unfold().Take(2), reference), Convergence.Of("b", [Start]));
        var lines = Written.Text(file.Content).Split("\r\n");
        Assert.Equal(5, lines.Length);
        Assert.StartsWith($"\"'=a,\"\"b\"\" <i>&x_{{1}}\u0001\",0,{Start.Dofs},", lines[1], StringComparison.Ordinal);
        Assert.Equal(FormattableString.Invariant($"{Start.Solution.EnergyError(reference)}"), lines[1].Split(',')[^1]);
        Assert.EndsWith(",", lines[3], StringComparison.Ordinal);
    }

    [Fact]
    public void A_chart_has_two_lines_a_run_and_keeps_names_as_text()
    {
        var file = OutputFile.Svg(Convergence.Of(Hostile, Start.Unfold().Run()), Convergence.Of("none", []));
        var elements = XDocument.Parse(Written.Text(file.Content)).Descendants().ToList();
        var texts = elements.Where(each => each.Name.LocalName == "text").Select(each => each.Value).ToList();
        Assert.Superset(new HashSet<string> { "unknowns", "steps", "=a,\"b\" <i>&x_\u200B{1}  (estimate)" }, texts.ToHashSet());
        var steps = Start.Unfold().Run().History.Length;
        Assert.Equal(2, elements.Count(each => each.Attribute("points")?.Value.Split(' ').Length == steps));
    }

    [Fact]
    public void A_fields_name_is_text_in_its_grid_file()
    {
        var head = Written.Text(OutputFile.Vtr(Start.Solution.Residual, Hostile).Content).Split("<AppendedData")[0];
        var array = XDocument.Parse($"{head}</VTKFile>").Descendants("DataArray").First();
        Assert.Equal(Hostile.Replace('\u0001', ' '), array.Attribute("Name").Value);
    }
}
