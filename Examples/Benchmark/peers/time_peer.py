#!/usr/bin/python3
"""Times CG with BoomerAMG, or CHOLMOD, on a medium, and prints one line of JSON. Reading and assembly are not timed.

It needs Debian's python3-scipy and python3-petsc4py-real, and openmpi-bin for several ranks.
"""
import argparse
import json
import os
import sys

# One core for each rank. The libraries read these as they load.
os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", OMP_THREAD_LIMIT="1")

import numpy as np  # noqa: E402

import assembly  # noqa: E402


def parse():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("solver", choices=["boomeramg", "cholmod"])
    parser.add_argument("permeability", help="a .npy file, indexed [y, x] or [z, y, x]; 0 marks an inactive cell")
    parser.add_argument("--kz", help="the permeability along z, if it differs")
    parser.add_argument("--size", help="the box, such as 1200x2200x170; by default cubic cells, and a longest side of 1")
    parser.add_argument("--scheme", choices=["q1", "two-point"], default="q1")
    parser.add_argument("--drop", action="store_true", help="a unit drop along y, in place of a unit source with 0 all round")
    parser.add_argument("--ranks", type=int, default=1, help="starts itself under mpiexec with this many ranks")
    parser.add_argument("--iterations", type=int, help="BoomerAMG's, as an earlier run found them; it skips the search")
    parser.add_argument("--aggressive-levels", type=int, help="BoomerAMG's; by default 2 for Q1 in 3D, and otherwise 1")
    parser.add_argument("--strong-threshold", type=float, help="BoomerAMG's; by default 0.25 in 2D and 0.7 in 3D")
    return parser.parse_args()


def restart_under_mpi(ranks):
    if os.geteuid() == 0:
        os.environ.update(OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1")

    # Open MPI's own binding ignores the CPUs that this process is confined to.
    os.environ.update(OMPI_MCA_hwloc_base_binding_policy="none")

    # The later --ranks wins, so that the ranks do not start more.
    os.execvp("mpiexec", ["mpiexec", "-n", str(ranks), sys.executable, *sys.argv, "--ranks", "1"])


def bind(world):
    """Gives each rank its own CPU, from those that the run is confined to."""
    cpus = sorted(os.sched_getaffinity(0))
    if 1 < world.size <= len(cpus):
        os.sched_setaffinity(0, {cpus[world.rank]})


def read_box(options):
    horizontal = np.load(options.permeability)
    vertical = np.load(options.kz) if options.kz else horizontal
    shape = np.array(horizontal.shape)
    require(len(shape) in (2, 3) and shape.min() > 1, "Give a 2D or 3D array, with at least 2 cells along each axis.")
    require(not options.kz or (len(shape) == 3 and vertical.shape == horizontal.shape), "--kz needs two 3D arrays of one shape.")
    for field in (horizontal, vertical):
        require(np.all(np.isfinite(field) & (field >= 0)), "A permeability must be finite, and not negative.")
    require(np.array_equal(horizontal > 0, vertical > 0), "A cell must be permeable along every axis or along none.")
    size = np.array(options.size.split("x")[::-1], float) if options.size else shape / shape.max()
    require(len(size) == len(shape) and size.min() > 0, f"--size needs {len(shape)} positive lengths.")
    permeabilities = [vertical, horizontal, horizontal] if len(shape) == 3 else [horizontal, horizontal]
    return assembly.Box(permeabilities, size / shape, options.drop)


def amg_settings(options, dimension):
    """The options given, or else those that were fastest on SPE10 and on the channels."""
    levels, threshold = options.aggressive_levels, options.strong_threshold
    if levels is None:
        levels = 2 if dimension == 3 and options.scheme == "q1" else 1
    if threshold is None:
        threshold = 0.7 if dimension == 3 else 0.25
    return levels, threshold


def require(condition, message):
    if not condition:
        sys.exit(message)


def main():
    options = parse()
    require(options.ranks >= 1, "--ranks needs 1 or more.")
    require(options.iterations is None or options.iterations >= 1, "--iterations needs 1 or more.")
    if options.ranks > 1:
        restart_under_mpi(options.ranks)

    # Importing PETSc starts MPI, after which mpiexec cannot be run.
    import solvers

    world = solvers.WORLD
    bind(world)
    require(options.solver != "cholmod" or world.size == 1, "CHOLMOD runs on one rank only.")
    box = read_box(options)
    scheme = assembly.TwoPoint if options.scheme == "two-point" else assembly.ConformingQ1
    system = solvers.System(assembly.assemble(scheme(box), world.rank, world.size))
    require(system.load.norm() > 0, "Nothing flows: no active cell is connected to a side that drives it.")
    if options.solver == "cholmod":
        result = solvers.cholmod(system)
    else:
        result = solvers.boomeramg(system, *amg_settings(options, box.dimension), options.iterations)
    if world.rank == 0:
        print(json.dumps({"solver": options.solver, "ranks": world.size, "unknowns": system.load.getSize(), **result}))


if __name__ == "__main__":
    main()
