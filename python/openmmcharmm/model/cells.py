"""Periodic cells, and the models in them."""

import math
from collections.abc import Callable
from dataclasses import fields, replace

import numpy as np

from openmmcharmm.errors import InputError
from openmmcharmm.model import Atoms, Model, Terms
from openmmcharmm.model.arrays import Integers, Reals

MAX_ATOMS = 20_000_000


def from_parameters(lengths: Reals, degrees: Reals, symmetric: bool) -> Reals:
    """Vectors with a along x and b in the xy plane, or as CHARMM has them: the rows of a symmetric matrix."""
    alpha, beta, gamma = np.where(degrees == 90, 0, np.cos(np.radians(degrees)))
    metric = np.outer(lengths, lengths) * np.array([[1, gamma, beta], [gamma, 1, alpha], [beta, alpha, 1]])
    if not (np.isfinite(metric).all() and lengths.min() > 0 and np.linalg.eigvalsh(metric).min() > 0):
        raise InputError(f"no cell has the lengths {lengths.tolist()} nm and the angles {degrees.tolist()}")
    if not symmetric or not (alpha or beta or gamma):
        return np.asarray(np.linalg.cholesky(metric), dtype=float)
    values, vectors = np.linalg.eigh(metric)
    return vectors * np.sqrt(values) @ vectors.T


def aligned(box: Reals, positions: Reals) -> tuple[Reals, Reals]:
    """The cell and the positions, turned so that a is along x and b is in the xy plane."""
    if not np.isfinite(box).all() or abs(np.linalg.det(box)) < 1e-9:
        raise InputError(f"the cell {box.tolist()} has no volume")
    # A left-handed cell has the same lattice as its opposite.
    box = box * np.sign(np.linalg.det(box))
    if not np.triu(box, 1).any() and np.diag(box).min() > 0:
        return box, positions
    turned = np.asarray(np.linalg.cholesky(box @ box.T), dtype=float)
    return turned, positions @ np.linalg.solve(box, turned)


def fast_fft_size(least: float) -> int:
    size = math.ceil(least)
    while 30**20 % size:
        size += 1
    return size


def reduced(box: Reals) -> Reals:
    """The same lattice with the least tilt, as OpenMM requires."""
    box = box.copy()
    for row, axis in ((2, 1), (2, 0), (1, 0)):
        box[row] -= box[axis] * np.round(box[row, axis] / box[axis, axis])
    return box


def images(vectors: Reals, box: Reals) -> Integers:
    """How many of each cell vector to take from each vector to make it short."""
    counts = np.zeros(vectors.shape, dtype=np.int64)
    for axis in (2, 1, 0):
        counts[..., axis] = np.round((vectors - counts @ box)[..., axis] / box[axis, axis])
    return counts


def steps(positions: Reals, box: Reals | None, atoms: Integers) -> Reals:
    """From each atom of a row to the nearest image of the next."""
    vectors = np.diff(positions[atoms], axis=1)
    return vectors if box is None else vectors - images(vectors, box) @ box


def chain_lengths(model: Model, atoms: Integers) -> Reals:
    return np.linalg.norm(steps(model.positions, model.box, atoms), axis=2).sum(axis=1)


def made_whole(positions: Reals, box: Reals, bonds: Integers) -> Reals:
    """Positions with each molecule in one piece, as constraints and virtual sites need."""
    crossings = images(positions[bonds[:, 1]] - positions[bonds[:, 0]], box)
    if not crossings.any():
        return positions
    neighbours: list[list[tuple[int, int, int, int]]] = [[] for _ in positions]
    for (i, j), (a, b, c) in zip(bonds.tolist(), crossings.tolist(), strict=True):
        neighbours[i].append((j, -a, -b, -c))
        neighbours[j].append((i, a, b, c))
    shifts: dict[int, tuple[int, int, int]] = {}
    for root in range(len(positions)):
        queue = [] if root in shifts else [root]
        shifts.setdefault(root, (0, 0, 0))
        for atom in queue:
            x, y, z = shifts[atom]
            for other, a, b, c in neighbours[atom]:
                if other not in shifts:
                    shifts[other] = (x + a, y + b, z + c)
                    queue.append(other)
    return positions + np.array([shifts[atom] for atom in range(len(positions))]) @ box


class Tiling:
    """Copies of a cell, numbered with the first direction fastest."""

    def __init__(self, positions: Reals, box: Reals, counts: Integers) -> None:
        self.copies = int(counts[0]) * int(counts[1]) * int(counts[2])
        if self.copies * len(positions) > MAX_ATOMS:
            raise InputError(f"{self.copies:,} copies of the cell are more than the limit of {MAX_ATOMS:,} atoms")
        self._positions, self._box, self._counts = positions, box, counts
        self._cells = np.stack(np.unravel_index(np.arange(self.copies), counts, order="F"), axis=1)
        self.positions = (positions + (self._cells @ box)[:, None]).reshape(-1, 3)
        self.box = box * counts[:, None]

    def terms(self, atoms: Integers) -> Integers:
        """A term that crosses a face of the cell joins atoms of neighbouring copies."""
        jumps = images(np.diff(self._positions[atoms], axis=1, prepend=self._positions[atoms[:, :1]]), self._box)
        cells = (self._cells[:, None, None] - np.cumsum(jumps, axis=1)) % self._counts
        copies = cells @ np.array([1, self._counts[0], self._counts[0] * self._counts[1]])
        return (atoms + len(self._positions) * copies).reshape(-1, atoms.shape[1])


def copies_for_cutoff(box: Reals, cutoff: float) -> Integers:
    """How many along each vector make the cell twice as wide as the cutoff."""
    return np.ceil(2 * cutoff / np.diag(box)).astype(np.int64)


def copies_for_reference_platform(box: Reals, cutoff: float) -> Integers:
    """OpenMM's Reference platform misses pairs in a tilted cell that has less room than these give it."""
    if not np.tril(reduced(box), -1).any():
        return np.ones(3, dtype=np.int64)
    counts = (np.array([0, 4, 3]) * cutoff // np.diag(box)).astype(np.int64) + 1
    while True:
        a, b, c = np.abs(reduced(box * counts[:, None])[:, 0])
        if a - b - c > 2 * cutoff:
            return counts
        counts[0] += 1


def supercell(model: Model, choose_counts: Callable[[Reals, float], Integers]) -> Model:
    if model.box is None:
        return model
    tiling = Tiling(model.positions, model.box, choose_counts(model.box, model.nonbonded.longest_cutoff))
    if tiling.copies == 1:
        return model
    terms = {
        name: Terms(tiling.terms(value.atoms), np.tile(value.values, (tiling.copies, 1)))
        for name, value in model.terms().items()
    }
    atoms = Atoms(*(np.tile(getattr(model.atoms, field.name), tiling.copies) for field in fields(Atoms)))
    return replace(model, atoms=atoms, positions=tiling.positions, box=tiling.box, velocities=None, **terms)  # type: ignore[arg-type]
