"""The linear systems that the peers solve: -div(k grad u) = f on a box of equal cells, by conforming Q1 or by TPFA.

Either f = 1 with u = 0 on every side, or there is a drop: f = 0, u = 1 at the lowest y, u = 0 at the highest, and no flow
through the other sides. Arrays are indexed [y, x] or [z, y, x].

Both schemes are stencils on a lattice whose outermost points carry the Dirichlet data. Rows go straight into CSR form, a batch
at a time, so that the memory needed is little more than the matrix.
"""
import functools
import itertools
from typing import NamedTuple

import numpy as np
from scipy import ndimage

BATCH_ROWS = 1 << 14


class Rows(NamedTuple):
    """Consecutive rows of Au = source + inflow. The inflow is the load of the side where u = 1."""
    unknowns: int
    starts: np.ndarray
    columns: np.ndarray
    values: np.ndarray
    source: np.ndarray
    inflow: np.ndarray


class Box:
    """The permeability along each axis, the widths of a cell, and the sides' conditions."""

    def __init__(self, permeabilities, widths, drop):
        self.permeabilities = permeabilities
        self.widths = widths
        self.drop = drop
        self.dimension = len(widths)
        self.volume = np.prod(widths)
        self.y_axis = self.dimension - 2
        self.dirichlet_axes = [self.y_axis] if drop else range(self.dimension)

    def flowing_cells(self, connectivity):
        """The active cells that are connected to a Dirichlet side. Any others would make the matrix singular."""
        neighbours = ndimage.generate_binary_structure(self.dimension, connectivity)
        region, count = ndimage.label(self.permeabilities[0] > 0, neighbours)
        reaches_side = np.zeros(count + 1, bool)
        for axis in self.dirichlet_axes:
            reaches_side[region.take([0, -1], axis)] = True
        reaches_side[0] = False
        return reaches_side[region]


class ConformingQ1:
    """Multilinear elements. Point p of the lattice is the node at the lowest corner of cell p, after padding by one cell."""

    def __init__(self, box):
        self.box = box
        self.steps = list(itertools.product((-1, 0, 1), repeat=box.dimension))
        self.corners = list(itertools.product((0, 1), repeat=box.dimension))

        # Cells that share only a corner share a node.
        self.flowing = np.pad(box.flowing_cells(connectivity=box.dimension), (1, 2))
        self.is_unknown = np.zeros_like(self.flowing)
        for corner in self.corners:
            self.is_unknown |= np.roll(self.flowing, corner, range(box.dimension))
        for axis in box.dirichlet_axes:
            np.moveaxis(self.is_unknown, axis, 0)[[1, -2]] = False
        self.inlet_layer = 1

        # Axes with the same permeability share one product.
        self.terms = []
        for field in {id(field): field for field in box.permeabilities}.values():
            axes = [axis for axis, own in enumerate(box.permeabilities) if own is field]
            self.terms.append((np.pad(field, (1, 2)).ravel(), self._weights(axes)))

    def rows(self, points):
        """Each point's entries, one for each step, and the volume over which its source is integrated."""
        cells = points[:, None] - _offsets(self.corners, self.flowing.shape)
        entries = sum(field[cells] @ weights for field, weights in self.terms)
        return entries, self.flowing.ravel()[cells].mean(axis=1) * self.box.volume

    def _weights(self, axes):
        """What unit permeability along some axes adds to each entry of a node's row, for each cell around the node."""
        element = sum(self._element(axis) for axis in axes)

        # In a cube, the entries along the edges cancel. Round-off must not leave them for the solver to carry.
        element[np.abs(element) < 1e-14 * element.max()] = 0
        weights = np.zeros((len(self.corners), len(self.steps)))
        for (i, own), (j, other) in itertools.product(enumerate(self.corners), repeat=2):
            weights[i, self.steps.index(tuple(np.subtract(other, own)))] = element[i, j]
        return weights

    def _element(self, axis):
        factors = [np.array([[2, 1], [1, 2]]) * width / 6 for width in self.box.widths]
        factors[axis] = np.array([[1, -1], [-1, 1]]) / self.box.widths[axis]
        return functools.reduce(np.kron, factors)


class TwoPoint:
    """TPFA. The lattice is the cells, with a layer of ghost cells that have no resistance on the Dirichlet sides."""

    def __init__(self, box):
        self.box = box
        self.steps = [step for step in itertools.product((-1, 0, 1), repeat=box.dimension) if np.abs(step).sum() <= 1]
        self.is_unknown = np.pad(box.flowing_cells(connectivity=1), 1)
        self.inlet_layer = 0
        self.fields = [
            np.pad(field.astype(float, copy=False), 1, constant_values=np.inf if axis in box.dirichlet_axes else 0).ravel()
            for axis, field in enumerate(box.permeabilities)]

    def rows(self, points):
        """Each point's entries, one for each step, and the volume over which its source is integrated."""
        entries = np.zeros((len(points), len(self.steps)))
        for n, (step, offset) in enumerate(zip(self.steps, _offsets(self.steps, self.is_unknown.shape))):
            for axis in np.flatnonzero(step):
                field = self.fields[axis]
                with np.errstate(divide="ignore"):
                    harmonic_mean = 2 / (1 / field[points] + 1 / field[points + offset])
                entries[:, n] = -harmonic_mean * self.box.volume / self.box.widths[axis] ** 2
        entries[:, len(self.steps) // 2] = -entries.sum(axis=1)
        return entries, self.box.volume


def assemble(scheme, part=0, parts=1):
    """One of some equal parts of a scheme's rows."""
    shape = scheme.is_unknown.shape
    points = np.flatnonzero(scheme.is_unknown)
    numbers = np.full(scheme.is_unknown.size, -1, np.int32)
    numbers[points] = np.arange(len(points))
    is_inlet = np.zeros(shape, bool)
    np.moveaxis(is_inlet, scheme.box.y_axis, 0)[scheme.inlet_layer] = scheme.box.drop
    offsets = _offsets(scheme.steps, shape)

    own = points[len(points) * part // parts:len(points) * (part + 1) // parts]
    starts = np.zeros(len(own) + 1, np.int32)
    source = np.zeros(len(own))
    inflow = np.zeros(len(own))

    # Room for full rows costs nothing until it is written to.
    columns = np.empty(len(own) * len(offsets), np.int32)
    values = np.empty(len(own) * len(offsets))
    for first in range(0, len(own), BATCH_ROWS):
        batch = slice(first, min(first + BATCH_ROWS, len(own)))
        entries, volumes = scheme.rows(own[batch])
        neighbours = own[batch, None] + offsets
        source[batch] = 0 if scheme.box.drop else volumes
        inflow[batch] = -np.sum(entries, axis=1, where=is_inlet.ravel()[neighbours])
        neighbour_numbers = numbers[neighbours]
        is_stored = (neighbour_numbers >= 0) & (entries != 0)
        starts[1:][batch] = starts[first] + np.cumsum(is_stored.sum(axis=1))
        stored = slice(starts[first], starts[batch.stop])
        columns[stored] = neighbour_numbers[is_stored]
        values[stored] = entries[is_stored]
    return Rows(len(points), starts, columns[:starts[-1]], values[:starts[-1]], source, inflow)


def _offsets(steps, shape):
    """How far some steps move in the flattened lattice."""
    strides = [np.prod(shape[axis + 1:], dtype=int) for axis in range(len(shape))]
    return np.array(steps) @ strides
