"""The direct Ewald sum of `energy` and `compare`, and with it the pair search of the Reference kernels."""

from itertools import product
from types import SimpleNamespace

import numpy as np
import openmm
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import erfc

from backends import assert_close, on_reference, system_with
from openmmcharmm import CharmmDihedralForce
from openmmcharmm.energies.direct_ewald import direct_ewald

# So small a coefficient leaves a pair at the cutoff half its energy: none can be missed unnoticed.
ALPHA, CUTOFF, CONSTANT = 0.5, 1.0, CharmmDihedralForce.CoulombConstantOpenMM


def ours(charges, positions, box, exclusions):
    model = SimpleNamespace(
        atoms=SimpleNamespace(charges=np.array(charges)),
        exclusions=SimpleNamespace(atoms=np.array(exclusions)),
        nonbonded=SimpleNamespace(elec_cutoff=CUTOFF, coulomb_constant=CONSTANT),
    )
    return direct_ewald(model, positions, box, ALPHA)


@settings(max_examples=60, deadline=None)
@given(
    seed=st.integers(0, 10**6),
    widths=st.tuples(*[st.sampled_from([2.0, 2.3, 3.0, 4.5])] * 3),
    tilts=st.tuples(*[st.sampled_from([0, 0.3, -0.5, 0.5])] * 3),
)
def test_against_a_loop_over_every_pair_and_image(seed, widths, tilts):
    rng, count = np.random.default_rng(seed), 80
    box = np.array([[1, 0, 0], [tilts[0], 1, 0], [*tilts[1:], 1]]) * widths
    fractions, charges = rng.uniform(size=(count, 3)), rng.normal(size=count)
    fractions[np.arange(12), np.arange(12) % 3] = 0  # on a face of the cell
    energy, forces = 0.0, np.zeros((count, 3))
    for image in product(range(-2, 3), repeat=3):
        d = (fractions[:, None] - fractions + image) @ box
        r = np.linalg.norm(d, axis=2)
        i, j = np.nonzero((r > 0) & (r < CUTOFF))
        r, strength = r[i, j], CONSTANT * charges[i] * charges[j]
        potential, gaussian = erfc(ALPHA * r) / r, 2 * ALPHA / np.sqrt(np.pi) * np.exp(-((ALPHA * r) ** 2))
        energy += strength @ potential / 2
        np.add.at(forces, i, (strength * (potential + gaussian) / r**2)[:, None] * d[i, j])
    scattered = (fractions + rng.integers(-9, 10, (count, 3))) @ box
    assert_close(ours(charges, scattered, box, []), (energy, forces), 1e-9)


def test_exclusions_are_as_in_openmm():
    """Near, beyond the cutoff, across a face, and in one place."""
    rng, box = np.random.default_rng(1), np.diag([3.0, 3.2, 3.4])
    positions, charges = rng.uniform(0, 3, (60, 3)), rng.normal(size=60)
    exclusions = [(0, 1), (3, 2), (4, 5), (6, 7)]
    for (i, j), step in zip(exclusions, [0.1, 1.3, 2.9, 0.0], strict=True):
        positions[j] = positions[i] + [step, 0, 0]
    force = openmm.NonbondedForce()
    force.setNonbondedMethod(force.PME)
    force.setCutoffDistance(CUTOFF)
    force.setPMEParameters(ALPHA, 6, 6, 6)
    force.setReciprocalSpaceForceGroup(1)
    force.setExceptionsUsePeriodicBoundaryConditions(True)
    for charge in charges:
        force.addParticle(charge, 1.0, 0.0)
    for pair in exclusions:
        force.addException(*pair, 0.0, 1.0, 0.0)
    expected = on_reference(system_with(60, force, box=box), positions, {0})
    assert_close(ours(charges, positions, box, exclusions), expected, 1e-10)


def test_a_position_that_is_not_a_number_is_refused():
    with pytest.raises(openmm.OpenMMException, match="NaN"):
        ours([1.0, -1.0], np.array([[0, 0, 0], [np.nan, 0, 0]]), 3 * np.eye(3), [])
