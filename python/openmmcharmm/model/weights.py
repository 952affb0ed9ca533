"""The 1-4 weights of dihedrals, from the bonds."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from openmm import app

from openmmcharmm.model import bondgraph
from openmmcharmm.model.arrays import Integers


def computeDihedralWeights(bonds: Any, dihedrals: Any) -> NDArray[np.float64]:
    """Return the weight that each dihedral needs for every 1-4 pair to be counted once.

    A pair whose shortest path has three bonds is shared equally by the distinct dihedrals that span it: 1 in a chain,
    0.5 across a six-membered ring. Any other pair gets 0, as in four- and five-membered rings. Of several terms on
    the same four atoms, in either direction, the first carries the weight and the others get 0.

    Args:
        bonds: a Topology, or pairs of atom indices
        dihedrals: four atom indices for each dihedral term
    """
    if isinstance(bonds, app.Topology):
        bonds = [(bond[0].index, bond[1].index) for bond in bonds.bonds()]
    quads = _index_rows(dihedrals, 4, "dihedrals")
    keys = bondgraph.pair_keys(quads[:, 0], quads[:, 3])
    oriented = np.where((quads[:, 0] < quads[:, 3])[:, None], quads, quads[:, ::-1])
    carriers = np.unique(oriented, axis=0, return_index=True)[1]
    carriers = carriers[bondgraph.contains(bondgraph.shells(_index_rows(bonds, 2, "bonds"))[2], keys[carriers])]
    _, pair, sharers = np.unique(keys[carriers], return_inverse=True, return_counts=True)
    weights = np.zeros(len(quads))
    weights[carriers] = 1 / sharers[pair]
    return weights


def _index_rows(rows: Any, width: int, argument: str) -> Integers:
    array = np.asarray(rows if isinstance(rows, np.ndarray) else list(rows))
    if array.size == 0:
        return np.zeros((0, width), dtype=np.int64)
    if array.ndim != 2 or array.shape[1] != width or array.dtype.kind not in "iu":
        raise ValueError(f"{argument} must have {width} integer atom indices in each row")
    bad = (array.min(axis=1) < 0) | (np.diff(np.sort(array), axis=1) == 0).any(axis=1)
    if bad.any():
        raise ValueError(f"{argument}[{bad.argmax()}] has a negative or repeated atom: {array[bad.argmax()].tolist()}")
    return array.astype(np.int64)
