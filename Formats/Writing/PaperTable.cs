namespace CemFunctional;

/// <summary>The errors of one run, laid out as in Pun and Cheung's tables, for <see cref="OutputFile.Paper"/>.</summary>
public sealed record PaperTable
{
    /// <summary>Joins the parts, which the properties of the same names describe.</summary>
    public PaperTable(string example, double theta, double rate, IEnumerable<(int Dofs, double L2Error, double EnergyError)> rows)
    {
        ThrowIfNull(example);
        ThrowIfNull(rows);
        Example = example;
        Theta = theta;
        Rate = rate;
        Rows = [.. rows];
    }

    /// <summary>The title of the example that it belongs to.</summary>
    public string Example { get; }

    /// <summary>θ of the bulk marking.</summary>
    public double Theta { get; }

    /// <summary>The largest ratio of successive squared energy errors.</summary>
    public double Rate { get; }

    /// <summary>For each step from 0, the unknowns and the relative errors, as fractions.</summary>
    public ImmutableArray<(int Dofs, double L2Error, double EnergyError)> Rows { get; }

    /// <summary>Whether both have the same parts.</summary>
    public bool Equals(PaperTable? other) =>
        Example == other?.Example && Theta.Equals(other.Theta) && Rate.Equals(other.Rate) && Rows.SequenceEqual(other.Rows);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Example, Theta);

    /// <inheritdoc/>
    public override string ToString() => Invariant($"{Example}, θ = {Theta}");
}
