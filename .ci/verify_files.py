#!/usr/bin/python3
"""Opens the files of `cem solve --out` with NumPy and VTK, and compares them with a solution known by hand.

Usage: verify_files.py CEM. Needs Debian's python3-numpy and python3-vtk9.

The rock is a bundle of tubes along one axis: κ = (a profile along the tube)·(a strength of the tube), and some tubes are
inactive. Under a pressure drop along that axis no fluid crosses between tubes, so each is a row of resistors.
"""
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

# Everything here is in the order x, y, z, but fields, which are indexed [z, y, x].
CELLS, BLOCKS, SIZE = (11, 7, 5), (3, 2, 2), (33., 14., 2.5)
INLET, OUTLET = 5., 2.


class Tally:
    """Prints a line a check, and a total."""

    def __init__(self):
        self.passed = self.failed = 0

    def check(self, name, holds, detail=""):
        print(f"ok    {name}" if holds else f"FAIL  {name}: {detail}", flush=True)
        self.passed, self.failed = self.passed + bool(holds), self.failed + (not holds)

    def case(self, name, run, *arguments):
        """Runs a group of checks. If it breaks off, that is one more failure."""
        try:
            run(lambda what, *outcome: self.check(f"{name}: {what}", *outcome), *arguments)
        except Exception as fault:
            self.check(name, False, f"{type(fault).__name__}: {fault}")

    def finish(self):
        print(f"{self.passed} passed, {self.failed} failed")
        sys.exit(1 if self.failed else 0)


def run_cem(cem, *arguments):
    done = subprocess.run([cem, *map(str, arguments)], capture_output=True, text=True, timeout=900)
    if done.returncode != 0:
        raise RuntimeError(f"cem exited with {done.returncode}: {done.stderr.strip()}")


def by(numbers):
    return "x".join(map(str, numbers))


def spread(line, axis, cells):
    """A field that varies along one axis alone."""
    return np.broadcast_to(np.reshape(line, (-1,) + (1,) * axis), cells[::-1])


class Tubes:
    def __init__(self, axis, widths, ratios):
        self.axis, self.widths, self.cells = axis, widths, tuple(map(len, widths))
        random, across = np.random.default_rng(axis), [other for other in range(len(widths)) if other != axis]
        profile = 10 ** random.uniform(-1, 1, self.cells[axis])
        strength = 10 ** random.uniform(0, 1, [1 if a == axis else n for a, n in enumerate(self.cells)][::-1])
        place = [spread(np.arange(self.cells[a]), a, self.cells) for a in across]
        self.active = (place[0] != 1) if len(across) == 1 else (place[0] > 1) | (place[1] > 0)
        self.kappa = [ratio * strength * spread(profile, axis, self.cells) * self.active for ratio in ratios]

        resistance = widths[axis] / profile
        share = (np.cumsum(resistance) - resistance / 2) / resistance.sum()
        self.pressure = np.where(self.active, spread(INLET + (OUTLET - INLET) * share, axis, self.cells), np.nan)
        self.velocity = np.zeros(self.active.shape + (3,))
        self.velocity[..., axis] = ratios[axis] * strength * self.active * (INLET - OUTLET) / resistance.sum()

    def block_numbers(self):
        along = [np.repeat(np.arange(b), np.diff(np.arange(b + 1) * n // b)) for n, b in zip(self.cells, BLOCKS)]
        return sum(spread(line, a, self.cells) * int(np.prod(BLOCKS[:a])) for a, line in enumerate(along))


def as_arrays(tubes, folder):
    paths = [folder / f"k{name}.npy" for name in "xyz"[:len(tubes.cells)]]
    for path, field in zip(paths, tubes.kappa):
        np.save(path, field)
    others = [word for path in paths[1:] for word in (f"--{path.stem}", path)]
    return [paths[0], *others, "--size", by(SIZE[:len(paths)])]


def as_deck(tubes, folder):
    # Inactive cells get a permeability, so that ACTNUM alone switches them off.
    keywords = {"DIMENS": tubes.cells, "ACTNUM": tubes.active.astype(int)}
    keywords |= {f"D{name}V": line for name, line in zip("XYZ", tubes.widths)}
    keywords |= {f"PERM{name}": np.where(tubes.active, field, 7) for name, field in zip("XYZ", tubes.kappa)}
    records = {word: "\n".join(map(repr, np.ravel(values).tolist())) for word, values in keywords.items()}
    (folder / "tubes.grdecl").write_text("".join(f"{word}\n{record} /\n\n" for word, record in records.items()))
    return [folder / "tubes.grdecl"]


def read_vtr(path):
    """The edges along each axis and the cell arrays, placed by where VTK says that each cell is."""
    from vtkmodules.util.numpy_support import vtk_to_numpy
    from vtkmodules.vtkIOXML import vtkXMLRectilinearGridReader

    reader, complaints = vtkXMLRectilinearGridReader(), []
    for event in ("ErrorEvent", "WarningEvent"):
        reader.AddObserver(event, lambda _, kind: complaints.append(kind))
    reader.SetFileName(str(path))
    reader.Update()
    if complaints:
        raise RuntimeError(f"VTK's reader raised {complaints}")
    grid = reader.GetOutput()
    edges = [vtk_to_numpy(getattr(grid, f"Get{name}Coordinates")()).copy() for name in "XYZ"]
    shape = [len(line) - 1 for line in edges[::-1] if len(line) > 1]
    numbers = np.reshape([grid.ComputeCellId([*place[::-1], 0][:3]) for place in np.ndindex(*shape)], shape)
    data = grid.GetCellData()
    return edges, {data.GetArrayName(at): vtk_to_numpy(data.GetArray(at))[numbers] for at in range(data.GetNumberOfArrays())}


def agrees(found, wanted, tolerance=0.):
    """Whether shapes and NaNs match, and values to a share of the largest; and how they differ."""
    if found.shape != wanted.shape:
        return False, f"shape {found.shape}, not {wanted.shape}"
    close = np.isclose(found, wanted, rtol=0, atol=tolerance * np.nanmax(abs(wanted)), equal_nan=True)
    worst = np.unravel_index(np.argmin(close), close.shape)
    return close.all(), f"{found[worst]} at {worst}, not {wanted[worst]}"


def verify_fluxes(check, fluxes, tubes):
    names = list("xyz"[:len(tubes.cells)])
    check("npz has an array an axis", list(fluxes) == names, list(fluxes))
    areas = np.prod([spread(line, a, tubes.cells) for a, line in enumerate(tubes.widths) if a != tubes.axis], axis=0)
    inflow = np.take(areas * tubes.velocity[..., tubes.axis], [0], -1 - tubes.axis)
    along = np.repeat(inflow, tubes.cells[tubes.axis] + 1, -1 - tubes.axis)
    check("npz flux along the tubes", *agrees(fluxes[names[tubes.axis]], along, 1e-4))
    excess = abs(sum(np.diff(fluxes[name], axis=-1 - a) for a, name in enumerate(names))).max()
    check("npz fluxes balance", excess <= 1e-13 * along.max(), excess)


def verify(check, cem, tubes, write, scheme="dg"):
    name, dimension = "xyz"[tubes.axis], len(tubes.cells)
    with tempfile.TemporaryDirectory() as scratch:
        out = Path(scratch, "out")
        run_cem(cem, "solve", *write(tubes, Path(scratch)), "--blocks", by(BLOCKS[:dimension]), "--tolerance", "1e-7",
                "--pressure", f"{name}min={INLET}", "--pressure", f"{name}max={OUTLET}", "--out", out, "--scheme", scheme)
        files = sorted(path.name for path in out.iterdir())
        pressure = np.load(out / "pressure.npy")
        edges, arrays = read_vtr(out / "solution.vtr")
        if scheme == "two-point":
            files.remove("flux.npz")
            verify_fluxes(check, dict(np.load(out / "flux.npz")), tubes)
    wanted_edges = [np.append(0, np.cumsum(line)) for line in tubes.widths] + [[0.]] * (3 - dimension)
    check("the folder holds the four files", files == ["pressure.npy", "report.html", "result.json", "solution.vtr"], files)
    check("npy pressure", *agrees(pressure, tubes.pressure, 1e-5))
    check("vtr edges", *agrees(np.concatenate(edges), np.concatenate(wanted_edges), 1e-12))
    check("vtr permeability", *agrees(arrays["permeability"], np.stack(tubes.kappa, -1), 1e-14))
    check("vtr pressure", *agrees(arrays["pressure"], tubes.pressure, 1e-5))
    check("vtr velocity", *agrees(arrays["velocity"], tubes.velocity, 1e-4))
    check("vtr block numbers", *agrees(arrays["block"], tubes.block_numbers()))
    check("vtr active mask", *agrees(arrays["active"], tubes.active.astype(int)))


def main(cem):
    even = [np.full(count, extent / count) for count, extent in zip(CELLS, SIZE)]
    uneven = [line * np.linspace(.7, 1.6, len(line)) for line in even]
    tally = Tally()
    for axis, name in enumerate("xyz"):
        tally.case(f"3D, flow along {name}", verify, cem, Tubes(axis, even, (1, 2, .25)), as_arrays)
    tally.case("3D, uneven widths", verify, cem, Tubes(2, uneven, (1, 2, .25)), as_deck)
    tally.case("2D", verify, cem, Tubes(1, even[:2], (1, 2)), as_arrays)
    tally.case("3D, two-point", verify, cem, Tubes(1, uneven, (1, 2, .25)), as_deck, "two-point")
    tally.case("2D, two-point", verify, cem, Tubes(0, even[:2], (1, 2)), as_arrays, "two-point")
    tally.finish()


if __name__ == "__main__":
    main(sys.argv[1]) if len(sys.argv) == 2 else sys.exit(__doc__)
