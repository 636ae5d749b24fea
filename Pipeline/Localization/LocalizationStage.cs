namespace CemFunctional;

/// <summary>The stage from the modes to their localized basis functions.</summary>
public static class LocalizationStage
{
    /// <summary>Builds one function for each mode, and the lift of the problem's data in the same way.</summary>
    /// <param name="auxiliary">The modes.</param>
    /// <param name="localization">How to confine the functions; by default blended, with one layer.</param>
    /// <exception cref="CemException">The penalty is too weak, or the basis would not fit in memory.</exception>
    public static LocalizedBasis Localize(this AuxiliarySpace auxiliary, Localization? localization = null)
    {
        ThrowIfNull(auxiliary);
        localization ??= Localization.Default;
        auxiliary.Need(localization.Layers).Require(auxiliary.Snapshots);
        return new(auxiliary, localization, localization.Build(auxiliary));
    }
}
