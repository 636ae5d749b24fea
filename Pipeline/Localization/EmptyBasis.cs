namespace CemFunctional;

/// <summary>The basis of no modes. Its lift takes no solve.</summary>
internal sealed partial class EmptyBasis() : Basis(Memo.Of<ImmutableArray<Field>>([]), unitLifts: [], load => 0 * load)
{
    public static EmptyBasis Of(AuxiliarySpace auxiliary)
    {
        auxiliary.Snapshots.Form.Resources.Start("localization", 0);
        return new();
    }

    public override double[] Lift(SnapshotSpace snapshots) => FirstGuess.Of(snapshots);
}
