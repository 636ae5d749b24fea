using CemFunctional.Formats;

namespace CemFunctional;

public sealed partial record OutputFile
{
    /// <summary><c>coarse.grdecl</c>: a coarse model as corner points and rock, to include in a deck's GRID section.</summary>
    /// <param name="model">The model. Cells with no active rock are inactive.</param>
    /// <param name="top">The depth of its first layer's top, such as <see cref="PermeabilityFile.Top"/>.</param>
    /// <exception cref="CemException">The depth is not finite.</exception>
    public static OutputFile CoarseGrdecl(CoarseModel model, double top = 0)
    {
        ThrowIfNull(model);
        CemException.Require(double.IsFinite(top), "top", $"The depth is {top}. Give a finite number.");
        return new("coarse.grdecl", GrdeclWriter.Encode(model, top));
    }

    /// <summary>
    /// <c>coarse.npz</c>: for each axis the arrays such as kx, kx_at_least, kx_at_most, multx and x_edges; and porosity and
    /// active_fraction. Those that the model lacks are left out.
    /// </summary>
    public static OutputFile CoarseNpz(CoarseModel model)
    {
        ThrowIfNull(model);
        return new("coarse.npz", NpzWriter.Encode(model));
    }
}
