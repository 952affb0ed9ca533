from collections import defaultdict

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from openmmcharmm import computeDihedralWeights
from openmmcharmm.model.bondgraph import paths


def ring(size):
    return [(i, (i + 1) % size) for i in range(size)]


@pytest.mark.parametrize(("size", "weight"), [(4, 0), (5, 0), (6, 0.5), (7, 1)])
def test_rings(size, weight):
    assert computeDihedralWeights(ring(size), paths(ring(size))[1]).tolist() == [weight] * size


def test_terms_on_the_same_atoms_carry_the_pair_once():
    terms = [(0, 1, 2, 3), (3, 2, 1, 0), (0, 1, 2, 3), (0, 5, 4, 3)]
    assert computeDihedralWeights(ring(6), terms).tolist() == [0.5, 0, 0, 0.5]


@given(st.sets(st.tuples(st.integers(0, 11), st.integers(0, 11)).filter(lambda b: b[0] < b[1]), max_size=18))
def test_in_any_graph_the_pairs_three_bonds_apart_count_once(bonds):
    step = np.eye(12, dtype=int)
    for i, j in bonds:
        step[i, j] = step[j, i] = 1
    dihedrals = paths(sorted(bonds))[1] * 2
    totals = defaultdict(float)
    for (i, _, _, l), weight in zip(dihedrals, computeDihedralWeights(bonds, dihedrals), strict=True):
        totals[min(i, l), max(i, l)] += weight
    assert totals == pytest.approx({pair: float((step @ step)[pair] == 0) for pair in totals})


def test_a_bad_row_is_named():
    with pytest.raises(ValueError, match=r"dihedrals\[1\]"):
        computeDihedralWeights(ring(6), [(0, 1, 2, 3), (0, 1, 1, 3)])
