"""Which atoms are one, two and three bonds apart."""

from collections.abc import Iterable
from itertools import combinations

import numpy as np

from openmmcharmm.model.arrays import Flags, Integers

_SHIFT = 32


def pair_keys(first: Integers, second: Integers) -> Integers:
    """One integer for each pair of atoms, whichever comes first."""
    return np.minimum(first, second) << _SHIFT | np.maximum(first, second)


def pairs_of(keys: Integers) -> Integers:
    return np.stack([keys >> _SHIFT, keys & ((1 << _SHIFT) - 1)], axis=1)


def distinct(keys: Integers) -> Integers:
    """As numpy.unique(), which is many times slower on integers."""
    ordered = np.sort(keys)
    return ordered[np.diff(ordered, prepend=-1) != 0]


def contains(sorted_keys: Integers, keys: Integers) -> Flags:
    return np.append(sorted_keys, -1)[np.searchsorted(sorted_keys, keys)] == keys


def find(keys: Integers, wanted: Integers) -> Integers:
    """The index of the first of `keys` that equals each wanted key, or -1."""
    order = np.argsort(keys, kind="stable")
    places = np.searchsorted(keys[order], wanted)
    return np.where(np.append(keys[order], -1)[places] == wanted, np.append(order, -1)[places], -1)


def repeats(keys: Integers) -> Integers:
    """How often each key has come before."""
    order, counts = np.argsort(keys, kind="stable"), np.empty(len(keys), dtype=np.int64)
    counts[order] = np.arange(len(keys)) - np.searchsorted(keys[order], keys[order])
    return counts


def components(count: int, bonds: Integers) -> Integers:
    """For each atom, the lowest one that bonds join it to."""
    roots = np.arange(count)
    while len(links := roots[bonds][roots[bonds[:, 0]] != roots[bonds[:, 1]]]):
        np.minimum.at(roots, links.max(axis=1), links.min(axis=1))
        while (roots != (higher := roots[roots])).any():
            roots = higher
    return roots


def shells(bonds: Integers) -> list[Integers]:
    """The sorted keys of the pairs whose shortest path has one, two and three bonds."""
    found = [distinct(pair_keys(bonds[:, 0], bonds[:, 1]))]
    sources, targets = _both_ways(found[0])
    for _ in range(2):
        starts, ends = _both_ways(found[-1])
        first = np.searchsorted(sources, ends)
        counts = np.searchsorted(sources, ends, side="right") - first
        steps = np.arange(counts.sum()) + np.repeat(first - (np.cumsum(counts) - counts), counts)
        starts, ends = np.repeat(starts, counts), targets[steps]
        keys = distinct(pair_keys(starts, ends)[starts < ends])
        for nearer in found:
            keys = keys[~contains(nearer, keys)]
        found.append(keys)
    return found


def paths(bonds: Iterable[tuple[int, int]]) -> tuple[list[tuple[int, ...]], list[tuple[int, ...]]]:
    """Every angle and every dihedral, once each."""
    neighbours: dict[int, list[int]] = {}
    axes = []
    for i, j in bonds:
        if j not in neighbours.setdefault(i, []):
            neighbours[i].append(j)
            neighbours.setdefault(j, []).append(i)
            axes.append((i, j))
    quads = [(i, j, k, l) for j, k in axes for i in neighbours[j] for l in neighbours[k]]
    return (
        [(i, j, k) for j, ends in neighbours.items() for i, k in combinations(ends, 2)],
        [quad for quad in quads if len(set(quad)) == 4],
    )


def _both_ways(keys: Integers) -> tuple[Integers, Integers]:
    pairs = pairs_of(keys)
    directed = pairs_of(np.sort(np.concatenate([keys, pairs[:, 1] << _SHIFT | pairs[:, 0]])))
    return directed[:, 0], directed[:, 1]
