"""The reciprocal energy of smooth PME at any order. OpenMM's own has only order 5."""

import math
from functools import cache

import numpy as np

from openmmcharmm.forces import _interpolate, _spread
from openmmcharmm.model.arrays import Integers, Reals
from openmmcharmm.model.cells import fast_fft_size

# These converge the sum to about 1e-10 of the self energy. A grid that would be larger is coarser instead.
_CONVERGED_ORDER = 10
_ALPHA_TIMES_SPACING = 0.22
_MOST_GRID_POINTS = 4e7


def converged_mesh(box: Reals, alpha: float) -> tuple[Integers, int]:
    """A grid and an order."""
    points = np.linalg.norm(box, axis=1) * alpha / _ALPHA_TIMES_SPACING
    points *= min(1, (_MOST_GRID_POINTS / points.prod()) ** (1 / 3))
    return np.array([fast_fft_size(max(count, _CONVERGED_ORDER)) for count in points]), _CONVERGED_ORDER


def _splines(offsets: Reals, order: int) -> Reals:
    """M(offset + j) for each j below the order, along a new last axis."""
    x = offsets[..., None] + np.arange(order)
    values: Reals = np.where(x < 1, 1.0, 0.0)
    for n in range(2, order + 1):
        values = (x * values + (n - x) * np.roll(values, 1, axis=-1)) / (n - 1)
    return values


def _waves_of(fractions: Reals, charges: Reals, grid: Integers, order: int) -> np.ndarray:
    nx, ny, nz = grid.tolist()
    density = _spread(fractions.tobytes(), np.asarray(charges, dtype=float).tobytes(), nx, ny, nz, order)
    return np.fft.rfftn(np.frombuffer(density).reshape(grid))


def mesh_potential(at: Reals, sources: Reals, charges: Reals, influence: Reals, grid: Integers, order: int) -> Reals:
    """That of some charges, at other fractions of the cell."""
    mesh = np.fft.irfftn(_waves_of(sources, charges, grid, order) * influence, grid.tolist(), (0, 1, 2), "forward")
    nx, ny, nz = mesh.shape
    return np.frombuffer(_interpolate(at.tobytes(), mesh.tobytes(), nx, ny, nz, order))


def reciprocal_energy(fractions: Reals, charges: Reals, box: Reals, alpha: float, grid: Integers, order: int) -> float:
    """For a Coulomb constant of 1."""
    return _mesh_energy(fractions, charges, coulomb_influence(box, alpha, grid, order), grid, order)


def dispersion_energy(
    fractions: Reals, coefficients: Reals, box: Reals, beta: float, grid: Integers, order: int
) -> float:
    """LJ-PME's reciprocal space and self energy."""
    own = beta**6 / 12 * float(coefficients @ coefficients)
    return own + _mesh_energy(fractions, coefficients, dispersion_influence(box, beta, grid, order), grid, order)


def coulomb_influence(box: Reals, alpha: float, grid: Integers, order: int, as_openmm: bool = False) -> Reals:
    """Twice the energy of each wave of a real FFT of the mesh, for a unit amplitude."""
    squares, moduli = _waves(box, grid, order, as_openmm)
    squares[0, 0, 0] = np.inf
    return np.exp(-((np.pi / alpha) ** 2) * squares) / (np.pi * np.linalg.det(box) * squares * moduli)


def dispersion_influence(box: Reals, beta: float, grid: Integers, order: int, as_openmm: bool = False) -> Reals:
    squares, moduli = _waves(box, grid, order, as_openmm)
    found = np.interp(np.pi * np.sqrt(squares) / beta, *_dispersion_transform(), right=0)
    return -(np.pi**1.5) * beta**3 * found / (3 * np.linalg.det(box) * moduli)


@cache
def _dispersion_transform() -> tuple[Reals, Reals]:
    """NumPy has no erfc, so the function is tabulated, to 1e-9."""
    x = np.linspace(0, 6, 100_000)
    return x, (1 - 2 * x**2) * np.exp(-(x**2)) + 2 * math.sqrt(math.pi) * x**3 * np.vectorize(math.erfc)(x)


def _waves(box: Reals, grid: Integers, order: int, as_openmm: bool) -> tuple[Reals, Reals]:
    """The squared length of each, and the power of a spline at it."""
    numbers = [np.fft.fftfreq(size, 1 / size) for size in grid]
    waves = np.meshgrid(*numbers[:2], numbers[2][: grid[2] // 2 + 1], indexing="ij", sparse=True)
    moduli = np.ones(())
    for wave, size in zip(waves, grid, strict=True):
        power = np.abs(np.fft.fft(np.bincount(np.arange(order) % size, _splines(np.zeros(()), order), size))) ** 2
        # An odd order has a zero at the edge of the grid. OpenMM takes the mean of its neighbours.
        mended = (np.roll(power, 1) + np.roll(power, -1)) / 2 if as_openmm else np.inf
        moduli = moduli * np.where(power > 1e-14, power, mended)[np.rint(wave).astype(np.int64)]
    return np.asarray(
        sum(sum(w * c for w, c in zip(waves, row, strict=True)) ** 2 for row in np.linalg.inv(box))
    ), moduli


def _mesh_energy(fractions: Reals, charges: Reals, influence: Reals, grid: Integers, order: int) -> float:
    power = np.abs(_waves_of(fractions, charges, grid, order)) ** 2
    # A real FFT leaves out the opposite of each wave along z, but for those that are their own.
    counts = np.where(2 * np.arange(power.shape[2]) % grid[2] == 0, 1, 2)
    return float((power * influence).sum(axis=(0, 1)) @ counts / 2)
