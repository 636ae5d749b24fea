"""Times PETSc's CG with BoomerAMG, and CHOLMOD, on assembled rows. A time covers the set-up and the solve."""
import glob
import sys
import time

import numpy as np

# Debian keeps petsc4py inside PETSc's own folder, and links to it only if the development package is installed.
sys.path.extend(glob.glob("/usr/lib/petscdir/petsc*/*-real/lib/python3/dist-packages"))
from petsc4py import PETSc  # noqa: E402

WORLD = PETSc.COMM_WORLD

# The relative energy error to reach, and the relative residual of the run that stands in for the exact solution.
TOLERANCE = 1e-4
REFERENCE_TOLERANCE = 1e-9
MOST_ITERATIONS = 2000


class System:
    """The rows of all ranks, as PETSc's matrix and vectors."""

    def __init__(self, rows):
        sizes = (len(rows.source), rows.unknowns)
        self.matrix = PETSc.Mat().createAIJ((sizes, sizes), csr=(rows.starts, rows.columns, rows.values))
        self.matrix.setOption(PETSc.Mat.Option.SPD, True)
        self.inflow, self.load = self.matrix.createVecs()
        self.inflow.setArray(rows.inflow)
        self.load.setArray(rows.source + rows.inflow)

    def square(self, v):
        image = v.duplicate()
        self.matrix.mult(v, image)
        return image.dot(v)

    def energy(self, u):
        """The energy norm of u with its Dirichlet data. Whole rows sum to zero, so the data's own square is the inflow's sum."""
        return np.sqrt(self.square(u) - 2 * self.inflow.dot(u) + self.inflow.sum())

    def solve(self, solver):
        """The solution, and the seconds that the slowest rank took."""
        u = self.load.duplicate()
        solver.setOperators(self.matrix)
        WORLD.barrier()
        started = time.perf_counter()
        solver.solve(self.load, u)
        WORLD.barrier()
        return u, time.perf_counter() - started


def cholmod(system):
    solver = PETSc.KSP().create()
    solver.setType("preonly")
    solver.getPC().setType("cholesky")
    solver.getPC().setFactorSolverType("cholmod")
    u, seconds = system.solve(solver)
    _require_convergence(solver, "CHOLMOD")
    return {"energy": system.energy(u), "seconds": seconds}


def boomeramg(system, aggressive_levels, strong_threshold, iterations=None):
    """The time of just as many iterations as the true error needs, so that no cautious stopping rule counts against it.

    Their number is found by two untimed solves, unless it is given.
    """
    settings = {
        "coarsen_type": "HMIS", "interp_type": "ext+i", "P_max": 4,
        "agg_nl": aggressive_levels, "strong_threshold": strong_threshold}
    for name, value in settings.items():
        PETSc.Options().setValue(f"pc_hypre_boomeramg_{name}", value)
    if iterations is not None:
        u, seconds = system.solve(_conjugate_gradients(iterations))
        return {"energy": system.energy(u), "iterations": iterations, "seconds": seconds}

    solver = _conjugate_gradients(MOST_ITERATIONS)
    exact, _ = system.solve(solver)
    _require_convergence(solver, "The reference run of BoomerAMG")
    energy = system.energy(exact)

    def error(u):
        return np.sqrt(system.square(u - exact)) / energy

    solver.setConvergenceTest(lambda running, *_: bool(error(running.getSolution()) < TOLERANCE))
    system.solve(solver)
    _require_convergence(solver, "BoomerAMG")
    iterations = solver.getIterationNumber()
    solver.destroy()

    # A new solver, so that its set-up is timed too.
    u, seconds = system.solve(_conjugate_gradients(iterations))
    if not error(u) < TOLERANCE:
        sys.exit(f"The timed run of BoomerAMG left an error of {error(u):.3g}.")
    return {"energy": energy, "iterations": iterations, "error": error(u), "seconds": seconds}


def _conjugate_gradients(iterations):
    solver = PETSc.KSP().create()
    solver.setType("cg")
    solver.getPC().setType("hypre")

    # CG computes this norm of the residual anyway.
    solver.setNormType(PETSc.KSP.NormType.NATURAL)
    solver.setTolerances(rtol=REFERENCE_TOLERANCE, max_it=iterations)
    solver.setFromOptions()
    return solver


def _require_convergence(solver, name):
    if solver.getConvergedReason() <= 0:
        sys.exit(f"{name} failed, with PETSc's KSPConvergedReason {solver.getConvergedReason()}.")
