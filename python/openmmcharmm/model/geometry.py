"""Distances, angles and torsions of rows of atoms."""

import math
from itertools import product

import numpy as np

from openmmcharmm.model import bondgraph, cells
from openmmcharmm.model.arrays import Integers, Reals


def lengths(positions: Reals, box: Reals | None, atoms: Integers) -> Reals:
    return np.linalg.norm(cells.steps(positions, box, atoms)[:, 0], axis=1)


def angles(positions: Reals, box: Reals | None, atoms: Integers) -> Reals:
    u, v = cells.steps(positions, box, atoms).transpose(1, 0, 2)
    return np.arctan2(np.linalg.norm(np.cross(u, v), axis=1), -(u * v).sum(axis=1))


def torsions(positions: Reals, box: Reals | None, atoms: Integers) -> Reals:
    u, v, w = cells.steps(positions, box, atoms).transpose(1, 0, 2)
    normal = np.cross(v, w)
    return np.arctan2(np.linalg.norm(v, axis=1) * (u * normal).sum(axis=1), (np.cross(u, v) * normal).sum(axis=1))


def length_across(a: float, b: float, theta: float) -> float:
    """Between the ends of two bonds that meet at this angle."""
    return math.sqrt(a * a + b * b - 2 * a * b * math.cos(theta))


def close_pairs(positions: Reals, box: Reals | None, cutoff: float) -> Integers:
    """For a cutoff that is short beside the cell and the usual distance between atoms."""
    frame = np.diag(np.ptp(positions, axis=0) + 2 * cutoff) if box is None else box
    inverse = np.linalg.inv(frame)
    counts = np.clip(1 / (cutoff * np.linalg.norm(inverse, axis=0)), 1, 2**20).astype(np.int64)
    bins = (positions @ inverse % 1 * counts).astype(np.int64)
    own = np.ravel_multi_index(tuple(bins.T), counts, mode="wrap")
    order, found = np.argsort(own), []
    for shift in list(product((-1, 0, 1), repeat=3))[:14]:
        wanted = np.ravel_multi_index(tuple((bins + shift).T), counts, mode="wrap")
        first, end = (np.searchsorted(own[order], wanted, side) for side in ("left", "right"))
        atoms = np.repeat(np.arange(len(own)), end - first)
        others = order[np.arange(len(atoms)) + np.repeat(end - np.cumsum(end - first), end - first)]
        found.append(bondgraph.pair_keys(atoms, others)[atoms != others])
    pairs = bondgraph.pairs_of(bondgraph.distinct(np.concatenate(found)))
    return pairs[lengths(positions, box, pairs) < cutoff]
