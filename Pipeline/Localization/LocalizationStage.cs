namespace CemFunctional;

/// <summary>The stage from the modes to their localized basis functions.</summary>
public static class LocalizationStage
{
    /// <summary>Builds one function for each mode, and the lift of the sides' pressures in the same way.</summary>
    /// <param name="auxiliary">The modes.</param>
    /// <param name="localization">How to confine the functions; by default blended, with one layer.</param>
    /// <exception cref="CemException">The penalty is too weak.</exception>
    public static LocalizedBasis Localize(this AuxiliarySpace auxiliary, Localization? localization = null)
    {
        localization ??= Localization.Default;
        var (snapshots, layers, arena) = (auxiliary.Snapshots, localization.Layers, new Arena());
        var (coarse, form) = (snapshots.Coarse, snapshots.Form);
        // Each load, a column of Q or a side's g, gives a function on the layers around it, which is summed from patch solutions.
        var sideLoads = Array.ConvertAll([.. snapshots.Problem.PressureSides], form.UnitLoad);
        var lifts = Array.ConvertAll(sideLoads, load => new Field(load.Support.Grown(layers)));
        var functions = form.Workers.Map(coarse.Blocks.Length, n => Array.ConvertAll(
            new int[auxiliary.ModeCount(coarse.Blocks[n])], _ => new Field(coarse.AroundBlock(coarse.Blocks[n], layers), arena)));
        var sums = new BasisSums(auxiliary, functions, sideLoads, lifts);
        if (localization.IsBlended)
            sums.AddBlended(layers);
        else
            sums.AddTruncated(layers);
        return new(auxiliary, localization, [.. functions.SelectMany(own => own)], lifts);
    }
}
