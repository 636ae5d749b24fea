#!/usr/bin/python3
"""Writes one of the benchmark's media as a NumPy file. Arrays are indexed [y, x] or [z, y, x].

The benchmark's figures belong to these very arrays, so the order of the random draws must not change.
"""
import argparse

import numpy as np
from scipy import ndimage

CORRELATION_CELLS = 2.0


def channels(cells, seed=1, contrast=1e6):
    """A square of permeability 1, with six winding channels and many small inclusions of permeability `contrast`."""
    random = np.random.default_rng(seed)
    is_stiff = np.zeros((cells, cells), bool)
    for height in np.linspace(0.12, 0.88, 6):
        is_stiff |= _channel(cells, height, random)
    for _ in range(cells**2 // 900):
        row, column = random.integers(cells // 32, cells - cells // 16, size=2)
        rows = random.integers(2, 5)
        columns = random.integers(2, 5)
        is_stiff[row:row + rows, column:column + columns] = True
    return np.where(is_stiff, float(contrast), 1.0)


def pores(cells, seed=1, porosity=0.2):
    """A cube of 0 for grain and 1 for pore: the lowest values of a Gaussian field are the pores."""
    field = _gaussian_field((cells, cells, cells), seed, np.float32)
    is_pore = field < np.quantile(field, porosity)
    return is_pore.astype(np.uint8)


def lognormal(shape, seed=1, sigma=2.5):
    """A permeability whose logarithm is a Gaussian field with the standard deviation `sigma`."""
    field = _gaussian_field(shape, seed, np.float64)
    return np.exp(sigma * field / field.std())


def _gaussian_field(shape, seed, precision):
    white_noise = np.random.default_rng(seed).standard_normal(shape, dtype=precision)
    return ndimage.gaussian_filter(white_noise, CORRELATION_CELLS)


def _channel(cells, height, random):
    """The cells along a sine wave, which stops short of both sides."""
    waves = random.uniform(0.7, 2.2)
    phase = random.random()
    start = int(cells * random.uniform(0.04, 0.15))
    end = int(cells * random.uniform(0.85, 0.96))
    x = np.arange(cells + 1) / cells
    level = (cells * (height + 0.035 * np.sin(2 * np.pi * (x * waves + phase)))).astype(int)

    # A column spans the wave's levels at both of its edges, so that a steep channel stays connected.
    thickness = max(1, cells // 128)
    bottom = np.minimum(level[:-1], level[1:])
    top = np.maximum(level[:-1], level[1:]) + thickness
    row, column = np.ogrid[:cells, :cells]
    return (bottom <= row) & (row < top) & (start <= column) & (column < end)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("medium", choices=["channels", "pores", "lognormal"])
    parser.add_argument("cells", help="the cells along a side; for lognormal, NXxNY or NXxNYxNZ")
    parser.add_argument("output", help="the .npy file to write")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    counts = options.cells.split("x")
    if not all(count.isdigit() and int(count) > 1 for count in counts):
        parser.error(f"'{options.cells}' is not a count of cells. Give whole numbers above 1.")
    shape = [int(count) for count in reversed(counts)]
    if options.medium == "lognormal" and len(shape) in (2, 3):
        medium = lognormal(shape, options.seed)
    elif options.medium != "lognormal" and len(shape) == 1:
        medium = {"channels": channels, "pores": pores}[options.medium](shape[0], options.seed)
    else:
        parser.error("Give one count for channels or pores, and two or three for lognormal.")
    np.save(options.output, medium)


if __name__ == "__main__":
    main()
