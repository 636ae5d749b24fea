namespace CemFunctional;

/// <summary>What a localization makes.</summary>
/// <param name="functions">As a rule one for each mode, in the order of the blocks and then of their modes.</param>
/// <param name="lifting">How it lifts the data.</param>
internal class Basis(Memo<ImmutableArray<Field>> functions, Lifting lifting)
{
    public Memo<ImmutableArray<Field>> Functions => functions;

    public Lifting Lifting => lifting;

    /// <summary>What makes each function of its mode, if that takes no patch solve. They need not be written out then.</summary>
    public Gluing? Gluing { get; init; }

    /// <summary>Whether its lift solves the fine system, and so hides what the functions make of the data.</summary>
    public bool LiftsExactly { get; init; }

    /// <summary>The basis for rebuilt modes, if it can be had from this one for less than a fresh build.</summary>
    public virtual Basis? Rebuilt(AuxiliarySpace auxiliary) => null;
}
