"""CharmmLennardJonesForce against a direct sum in NumPy and against OpenMM's own forces."""

import numpy as np
import openmm
import pytest

import backends
from backends import assert_close, evaluate, on_reference, system_with
from openmmcharmm import CharmmLennardJonesForce as Force
from openmmcharmm import toStandardForces

A, B = 0.7, 0.9
WELLS = np.array([[0.3, 0.6], [0.25, 0.1], [0.1, 0.0], [0.33, 0.3]])
FORMS = [Force.Truncated, Force.ForceSwitch, Force.PotentialSwitch, Force.OpenMMSwitch, Force.PotentialShift]


def fluid(side):
    """A jittered lattice in a triclinic box, with atoms in many of its images."""
    rng = np.random.default_rng(side)
    box = 0.33 * side * np.array([[1, 0, 0], [0.2, 1, 0], [-0.3, 0.25, 1]])
    sites = rng.permutation(np.stack(np.unravel_index(np.arange(side**3), (side,) * 3), axis=1))[3:]
    positions = (sites + rng.uniform(-0.1, 0.1, sites.shape)) / side @ box
    distances = np.linalg.norm(positions[:60, None] - positions, axis=2)
    excluded = np.argwhere(np.triu(distances < 0.4, 1))
    return box, positions, positions + rng.integers(-2, 3, sites.shape) @ box, rng.integers(0, 4, len(sites)), excluded


def make_force(types, excluded, method, form):
    force = Force()
    force.addAtomTypes(*WELLS.T)
    force.addTypePairs([1, 2], [0, 3], [0.31, 0.2], [0.9, 0.4])
    force.addParticles(types)
    force.addExclusions(excluded)
    force.setNonbondedMethod(method)
    force.setLJMethod(form)
    force.setSwitchingDistance(A)
    force.setCutoffDistance(B)
    return force


def pair_energy(form, r, sigma, epsilon):
    a, b = 4 * epsilon * sigma**12, 4 * epsilon * sigma**6
    plain, t = a / r**12 - b / r**6, (r - A) / (B - A)
    switched = {
        Force.Truncated: plain,
        Force.PotentialShift: plain,
        Force.OpenMMSwitch: plain * (1 - 10 * t**3 + 15 * t**4 - 6 * t**5),
        Force.PotentialSwitch: plain * (B**2 - r**2) ** 2 * (B**2 + 2 * r**2 - 3 * A**2) / (B**2 - A**2) ** 3,
        Force.ForceSwitch: a * B**6 * (r**-6 - B**-6) ** 2 / (B**6 - A**6)
        - b * B**3 * (r**-3 - B**-3) ** 2 / (B**3 - A**3),
    }[form]
    inside = plain - (form == Force.ForceSwitch) * (a / (A * B) ** 6 - b / (A * B) ** 3)
    return np.where(r.real < A, inside, switched) - (form == Force.PotentialShift) * (a / B**12 - b / B**6)


def direct_sum(positions, box, types, excluded, form, cutoff=B):
    sigma, epsilon = np.add.outer(WELLS[:, 0], WELLS[:, 0]) / 2, np.sqrt(np.outer(WELLS[:, 1], WELLS[:, 1]))
    sigma[[0, 1, 2, 3], [1, 0, 3, 2]] = [0.31, 0.31, 0.2, 0.2]
    epsilon[[0, 1, 2, 3], [1, 0, 3, 2]] = [0.9, 0.9, 0.4, 0.4]
    counted = np.triu(np.ones((len(types),) * 2, dtype=bool), 1)
    counted[tuple(excluded.T)] = False
    i, j = np.nonzero(counted)
    d = positions[j] - positions[i]
    for axis in (2, 1, 0) if box is not None else ():
        d -= np.round(d[:, [axis]] / box[axis, axis]) * box[axis]
    near = np.linalg.norm(d, axis=1) < cutoff
    i, j, d = i[near], j[near], d[near]
    r = np.linalg.norm(d, axis=1)
    # A complex step gives the derivative to full precision.
    energy = pair_energy(form, r + 1e-30j, sigma[types[i], types[j]], epsilon[types[i], types[j]])
    forces = np.zeros_like(positions)
    np.add.at(forces, i, d * (energy.imag * 1e30 / r)[:, None])
    np.add.at(forces, j, -d * (energy.imag * 1e30 / r)[:, None])
    return energy.real.sum(), forces


@pytest.mark.parametrize("side", [6, 15])
def test_every_form_in_a_triclinic_box(backend, side):
    """The small box is barely two cutoffs wide. The large one needs threads and a GPU's neighbour list."""
    box, positions, scattered, types, excluded = fluid(side)
    forms = FORMS if side == 6 else [Force.ForceSwitch]
    system = system_with(len(types), *(make_force(types, excluded, Force.CutoffPeriodic, f) for f in forms), box=box)
    expected = [direct_sum(positions, box, types, excluded, form) for form in forms]
    total = sum(energy for energy, _ in expected), sum(forces for _, forces in expected)
    assert_close(evaluate(backend.context(system, scattered)), total, backend.tolerance)
    for form, result in zip(forms, expected, strict=True):
        if backend is backends.REFERENCE:
            alone = system_with(len(types), make_force(types, excluded, Force.CutoffPeriodic, form), box=box)
            assert_close(on_reference(alone, scattered), result, 1e-9)
            assert_close(on_reference(toStandardForces(alone), scattered), result, 1e-9)


@pytest.mark.parametrize("backend", [backends.REFERENCE, backends.CPU], ids=["Reference", "CPU"])
@pytest.mark.parametrize("seed", range(12))
def test_no_pair_is_missed_in_a_narrow_or_very_tilted_box(backend, seed):
    rng = np.random.default_rng(seed)
    counts = rng.choice([5, 6, 7, 11], 3)
    tilts = np.tril(rng.choice([-0.499, 0.3, 0.499], (3, 3)), -1)
    box = (np.eye(3) + tilts) * 0.37 * counts
    sites = np.stack(np.unravel_index(np.arange(counts.prod()), counts), axis=1)
    positions = (sites + rng.uniform(-0.03, 0.03, sites.shape)) / counts @ box
    types, excluded = rng.integers(0, 4, len(sites)), np.zeros((0, 2), dtype=int)
    system = system_with(len(types), make_force(types, excluded, Force.CutoffPeriodic, Force.ForceSwitch), box=box)
    expected = direct_sum(positions, box, types, excluded, Force.ForceSwitch)
    assert_close(evaluate(backend.context(system, positions)), expected, backend.tolerance)


@pytest.mark.parametrize(("method", "cutoff"), [(Force.NoCutoff, np.inf), (Force.CutoffNonPeriodic, B)])
def test_without_a_box(backend, method, cutoff):
    _, positions, _, types, excluded = fluid(6)
    system = system_with(len(types), make_force(types, excluded, method, Force.Truncated))
    offset = 3000 * (backend.platform == "CPU")
    expected = direct_sum(positions, None, types, excluded, Force.Truncated, cutoff)
    assert_close(evaluate(backend.context(system, positions + offset)), expected, backend.tolerance)


def test_beside_nonbonded_force_through_steps_and_an_update(backend):
    box, positions, _, types, excluded = fluid(7)
    force, charges = make_force(types, excluded, Force.CutoffPeriodic, Force.OpenMMSwitch), openmm.NonbondedForce()
    force.setUseDispersionCorrection(True)
    force.setForceGroup(1)
    charges.setNonbondedMethod(charges.CutoffPeriodic)
    charges.setCutoffDistance(B)
    for _ in types:
        charges.addParticle(0.01, 0.2, 0.1)
    for i, j in excluded.tolist():
        charges.addException(i, j, 0.0, 0.2, 0.1)
    system = system_with(len(types), charges, force, box=box)
    context = backend.context(system, positions, openmm.VerletIntegrator(0.002))
    context.setVelocitiesToTemperature(300, 1)
    context.getIntegrator().step(40)
    force.setAtomTypeParameters(0, 0.28, 1.0)
    force.setTypePairParameters(1, 3, 3, 0.2, 0.5)
    force.setParticleParameters(100, (types[100] + 1) % 4)
    force.updateParametersInContext(context)
    moved = context.getState(getPositions=True).getPositions(asNumpy=True)
    actual, expected = evaluate(context, {1}), on_reference(toStandardForces(system), moved, {1})
    # OpenMM integrates its dispersion correction only so well.
    assert_close(actual, expected, max(backend.tolerance, 1e-6))


@pytest.mark.parametrize("form", FORMS)
def test_the_dispersion_correction_is_what_the_form_leaves_out(form):
    force = make_force([0, 0], [], Force.CutoffPeriodic, form)
    force.setUseDispersionCorrection(True)
    system, apart = system_with(2, force, box=3 * np.eye(3)), [[0, 0, 0], [1.4, 0, 0]]
    r = (np.arange(2000, 2_000_000) + 0.5) * 1e-4
    omitted = pair_energy(Force.Truncated, r, *WELLS[0]) - (r < B) * pair_energy(form, r, *WELLS[0])
    integral = np.sum(r * r * omitted) * 1e-4 + omitted[0] * 0.2**3 / 3
    assert on_reference(system, apart)[0] == pytest.approx(2 * np.pi * 4 * integral / 27, rel=1e-6)
    assert on_reference(toStandardForces(system), apart)[0] == pytest.approx(on_reference(system, apart)[0], rel=1e-4)


def test_particles_without_a_well_may_coincide(backend):
    force = make_force([0, 2, 2], [], Force.NoCutoff, Force.Truncated)
    energy, forces = evaluate(backend.context(system_with(3, force), np.ones((3, 3))))
    assert energy == 0 and not forces.any()


def test_a_box_that_shrinks_below_two_cutoffs_is_refused():
    force = make_force([0, 0], [], Force.CutoffPeriodic, Force.Truncated)
    context = backends.CPU.context(system_with(2, force), np.eye(3)[:2])
    context.setPeriodicBoxVectors(*(1.7 * np.eye(3)))
    with pytest.raises(openmm.OpenMMException, match="more than half"):
        evaluate(context)
