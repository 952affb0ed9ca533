"""The reciprocal energy of smooth PME at any order. OpenMM's own has only order 5."""

import math

import numpy as np

from openmmcharmm.model.arrays import Integers, Reals

# These converge the sum to about 1e-10 of the self energy. A grid that would be larger is coarser instead.
_CONVERGED_ORDER = 10
_ALPHA_TIMES_SPACING = 0.22
_MOST_GRID_POINTS = 4e7
_ATOMS_AT_ONCE = 50_000


def converged_mesh(box: Reals, alpha: float) -> tuple[Integers, int]:
    """A grid and an order."""
    points = np.linalg.norm(box, axis=1) * alpha / _ALPHA_TIMES_SPACING
    points *= min(1, (_MOST_GRID_POINTS / points.prod()) ** (1 / 3))
    return np.array([_fast_fft_size(max(count, _CONVERGED_ORDER)) for count in points]), _CONVERGED_ORDER


def _fast_fft_size(least: float) -> int:
    size = math.ceil(least)
    while 30**20 % size:
        size += 1
    return size


def _splines(offsets: Reals, order: int) -> Reals:
    """M(offset + j) for each j below the order, along a new last axis."""
    x = offsets[..., None] + np.arange(order)
    values: Reals = np.where(x < 1, 1.0, 0.0)
    for n in range(2, order + 1):
        values = (x * values + (n - x) * np.roll(values, 1, axis=-1)) / (n - 1)
    return values


def _spread(fractions: Reals, charges: Reals, grid: Integers, order: int) -> Reals:
    scaled = fractions % 1 * grid
    weights = _splines(scaled % 1, order)
    points = (scaled.astype(np.int64)[..., None] - np.arange(order)) % grid[:, None]
    density = np.zeros(int(grid.prod()))
    rows = (points[:, 1, :, None] * grid[2] + points[:, 2, None, :]).reshape(len(charges), -1)
    shares = (weights[:, 1, :, None] * weights[:, 2, None, :]).reshape(len(charges), -1)
    for i in range(order):
        indices = rows + points[:, 0, i, None] * (grid[1] * grid[2])
        density += np.bincount(indices.ravel(), (shares * (charges * weights[:, 0, i])[:, None]).ravel(), len(density))
    return density.reshape(grid)


def reciprocal_energy(fractions: Reals, charges: Reals, box: Reals, alpha: float, grid: Integers, order: int) -> float:
    """For a Coulomb constant of 1."""
    parts = [slice(start, start + _ATOMS_AT_ONCE) for start in range(0, len(charges), _ATOMS_AT_ONCE)]
    power = np.abs(np.fft.fftn(sum(_spread(fractions[part], charges[part], grid, order) for part in parts))) ** 2
    waves = np.meshgrid(*(np.fft.fftfreq(size, 1 / size) for size in grid), indexing="ij", sparse=True)
    for wave, size in zip(waves, grid, strict=True):
        modulus = np.abs(np.exp(2j * np.pi * wave[..., None] / size * np.arange(order)) @ _splines(np.zeros(()), order))
        # An odd order has a zero at the edge of the grid.
        power /= np.where(modulus > 1e-7, modulus, np.inf) ** 2
    squares = np.zeros(grid)
    for row in np.linalg.inv(box):
        squares += sum(w * c for w, c in zip(waves, row, strict=True)) ** 2
    squares[0, 0, 0] = np.inf
    return float((power * np.exp(-((np.pi / alpha) ** 2) * squares) / squares).sum() / (2 * np.pi * np.linalg.det(box)))
