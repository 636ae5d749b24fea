using System.Text;
using CemFunctional.Formats;

namespace CemFunctional;

public sealed partial record OutputFile
{
    /// <summary><c>pressure.npy</c>: the cells' mean pressures, indexed [case, z, y, x], with NaN in inactive cells.</summary>
    /// <exception cref="CemException">There is no case, or the cases have different media.</exception>
    public static OutputFile PressureByCase(IEnumerable<SolvedCase> cases)
    {
        ThrowIfNull(cases);
        var listed = SolvedCase.Listed(cases);
        return CellArrays(NpyName, listed[0].Medium.Grid, Array.ConvertAll(listed, each => each.Pressures), byCase: true);
    }

    /// <summary><c>flux.npz</c>: as <see cref="Flux"/> writes it, with the case as each flux array's first index.</summary>
    /// <exception cref="CemException">
    /// There is no case, the cases have different media, or the scheme is not <see cref="Scheme.TwoPoint"/>.
    /// </exception>
    public static OutputFile FluxByCase(IEnumerable<SolvedCase> cases)
    {
        ThrowIfNull(cases);
        var listed = SolvedCase.Listed(cases);
        listed[0].Medium.Grid.RequireWhole(Unshared.Fluxes);
        CemException.Require(Array.TrueForAll(listed, each => !each.Fluxes.IsEmpty), "scheme",
            $"Only the two-point scheme has fluxes through faces. Solve every case with it.");
        var fluxes = Array.ConvertAll(listed, each => each.Fluxes);
        return new(FluxName, NpzWriter.EncodeFluxes(listed[0].Medium, fluxes, byCase: true));
    }

    /// <summary><c>wells.csv</c>: a row for each case, with the pressure at every well, whether or not it flows there.</summary>
    /// <param name="cases">The cases.</param>
    /// <param name="wells">The wells. Their rates do not count, and those in the same cells share a column.</param>
    /// <param name="unrefined">The rock whose cells the wells count, if the cases were solved on a refinement of it.</param>
    /// <exception cref="CemException">There is no case, the media do not match, or a well is outside or inactive.</exception>
    public static OutputFile WellsByCase(IEnumerable<SolvedCase> cases, IEnumerable<Wellbore> wells, Medium? unrefined = null)
    {
        ThrowIfNull(cases);
        ThrowIfNull(wells);
        var listed = SolvedCase.Listed(cases);
        var text = WellTable.Text(listed, wells, unrefined ?? listed[0].Medium);
        return new("wells.csv", [Encoding.UTF8.GetBytes(text)]) { Ranks = listed[0].Medium.Grid.Communicator };
    }
}
