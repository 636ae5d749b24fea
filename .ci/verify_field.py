#!/usr/bin/python3
"""Opens what `cem solve --out` writes for the faulted example with VTK and NumPy, and compares it with the example's deck.

Usage: verify_field.py CEM. Needs Debian's python3-numpy and python3-vtk9.
"""
import sys
import tempfile
from pathlib import Path

import numpy as np
from verify_files import Tally, agrees, run_cem
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

FOLDER = Path(__file__).resolve().parent.parent / "Examples" / "faulted"
SHAPE = (6, 10, 12)
WELLS = ("--well", "1,1,1=1", "--well", "12,10,5=-1")
HEXAHEDRON = 12


def keyword(path, name):
    words = [word for line in path.read_text().splitlines() for word in line.split("--")[0].split()]
    start = words.index(name) + 1
    return np.array(words[start:words.index("/", start)], float)


def corners_in_deck():
    """Indexed [z, y, x, corner, coordinate]."""
    deck, (nz, ny, nx) = FOLDER / "FAULTED.DATA", SHAPE
    pillars = keyword(deck, "COORD").reshape(ny + 1, nx + 1, 2, 3)
    depths = keyword(deck, "ZCORN").reshape(nz, 2, ny, 2, nx, 2)
    corners = []
    for k, j, i in np.ndindex(2, 2, 2):
        top, bottom = (pillars[j:j + ny, i:i + nx, end] for end in (0, 1))
        way = (depths[:, k, :, j, :, i] - top[..., 2]) / (bottom[..., 2] - top[..., 2])
        corners.append(top + way[..., None] * (bottom - top))
    return np.stack(corners, 3)


def verify_vtu(check, out):
    reader, sizes = vtkXMLUnstructuredGridReader(), vtkCellSizeFilter()
    reader.SetFileName(str(out / "solution.vtu"))
    sizes.SetInputConnection(reader.GetOutputPort())
    sizes.Update()
    grid, pressure = sizes.GetOutput(), np.load(out / "pressure.npy")
    data = {name: vtk_to_numpy(grid.GetCellData().GetArray(name)) for name in ("pressure", "cell", "links", "Volume")}
    places = tuple(data["cell"].T[::-1] - 1)
    types = vtk_to_numpy(grid.GetCellTypesArray())
    check("a hexahedron for each active cell", list(types) == [HEXAHEDRON] * 648, len(types))
    check("pressure", *agrees(data["pressure"], pressure[places]))
    check("every cell has a positive volume", data["Volume"].min() > 0, data["Volume"].min())
    check("both ends of every link are marked", data["links"].sum() == 2 * (93 + 48), data["links"].sum())

    points = vtk_to_numpy(grid.GetPoints().GetData())[vtk_to_numpy(grid.GetCells().GetConnectivityArray())].reshape(-1, 8, 3)
    gap = abs(points - corners_in_deck()[places][:, [0, 1, 3, 2, 4, 5, 7, 6]]).max()
    check("the corners are the deck's", gap < 1e-3, gap)


def verify_grdecl(check, out):
    path = out / "PRESSURE.grdecl"
    check("values", *agrees(keyword(path, "PRESSURE").reshape(SHAPE), np.nan_to_num(np.load(out / "pressure.npy"))))
    longest = max(map(len, path.read_text().splitlines()))
    check("no line is over 132 columns", longest <= 132, longest)


def verify_fluxes(check, out):
    fluxes = np.load(out / "flux.npz")
    outflow = sum(np.diff(fluxes[name], axis=-1 - a) for a, name in enumerate("xyz"))
    np.add.at(outflow.ravel(), fluxes["link_cells"][:, 0], fluxes["link_flux"])
    np.add.at(outflow.ravel(), fluxes["link_cells"][:, 1], -fluxes["link_flux"])
    outflow[0, 0, 0] -= 1
    outflow[4, 9, 11] += 1
    check("the fluxes balance with the links", abs(outflow).max() < 1e-13, abs(outflow).max())


def main(cem):
    tally = Tally()
    with tempfile.TemporaryDirectory() as scratch:
        run_cem(cem, "solve", FOLDER / "FAULTED.INIT", *WELLS, "--out", scratch)
        for name, verify in (("vtu", verify_vtu), ("grdecl", verify_grdecl), ("fluxes", verify_fluxes)):
            tally.case(name, verify, Path(scratch))
    tally.finish()


if __name__ == "__main__":
    main(sys.argv[1]) if len(sys.argv) == 2 else sys.exit(__doc__)
