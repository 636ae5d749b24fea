namespace CemFunctional;

/// <summary>How a strategy was made, which settles how it prints and what it equals.</summary>
/// <param name="Description">Its words, with any numbers that it was given.</param>
/// <param name="Parts">The functions and the other strategies that it was given.</param>
internal sealed record Recipe(string Description, params object[] Parts)
{
    public static implicit operator Recipe(string description) => new(description);

    public bool Equals(Recipe? other) => Description == other?.Description && Parts.SequenceEqual(other.Parts);

    public override int GetHashCode() => Description.GetHashCode(StringComparison.Ordinal);
}
