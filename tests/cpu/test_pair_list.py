"""The CPU neighbour list misses no pair, wherever the atoms are and however they move."""

import numpy as np
import openmm
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import backends
from backends import CPU, assert_close, evaluate, on_reference, system_with
from openmmcharmm import CharmmAngleForce, CharmmLennardJonesForce
from salt import BOX, CUTOFF, DIRECT, LENNARD_JONES, TILTED, direct_coulomb, direct_space, lattice, salt

PAIRS = {DIRECT, LENNARD_JONES}


@pytest.fixture(scope="module", params=backends.WIDTHS, ids=lambda backend: backend.label)
def width(request):
    request.param.skip_if_absent()
    return request.param


def reduced_box(lengths, tilts):
    box = np.diag(lengths)
    box[[1, 2, 2], [0, 0, 1]] = np.array(tilts) * box[[0, 0, 1], [0, 0, 1]]
    return box


@settings(max_examples=15)
@given(
    seed=st.integers(0, 10**6),
    lengths=st.lists(st.sampled_from([2.0, 2.01, 2.4, 3.5, 7.0]), min_size=3, max_size=3),
    tilts=st.lists(st.sampled_from([0, 0.2, -0.5, 0.5]), min_size=3, max_size=3),
    count=st.sampled_from([2, 9, 330, 700]),
    moves=st.lists(
        st.sampled_from(["drift", "drift", "jump", "wrap", "box", "scale", "strain"]), min_size=4, max_size=8
    ),
)
def test_against_a_double_loop_while_atoms_and_the_box_move(width, seed, lengths, tilts, count, moves):
    """So small an Ewald coefficient leaves a pair at the cutoff some 100 kJ/mol/nm, which no atom may be out by."""
    rng, alpha, box = np.random.default_rng(seed), 0.5, reduced_box(CUTOFF * np.array(lengths), tilts)
    positions = rng.uniform(0, 1, (count, 3)) * rng.choice([0.5, 1], 3) @ box
    charges, velocities = rng.choice([-1.0, 1.0], count), rng.normal(size=(count, 3))
    force = openmm.NonbondedForce()
    for charge in charges:
        force.addParticle(charge, 1.0, 0.0)
    force.setNonbondedMethod(force.PME)
    force.setCutoffDistance(CUTOFF)
    force.setPMEParameters(alpha, 8, 8, 8)
    force.setReciprocalSpaceForceGroup(1)
    context = width.context(system_with(count, force, CharmmAngleForce(), box=box))
    for move in ["none", *moves]:
        if move == "drift":
            positions = positions + 0.055 * velocities / np.linalg.norm(velocities, axis=1, keepdims=True)
        elif move == "jump":
            positions[rng.integers(count)] += rng.normal(size=3)
        elif move == "wrap":
            positions = positions + rng.integers(-1, 2, (count, 3)) @ box
        elif move == "strain":
            # As a barostat does: so little that the list is kept, at first.
            factors = np.maximum(rng.uniform(0.93, 1.02, 3), 2 * CUTOFF / np.diag(box))
            box, positions = box * factors, positions * factors
        elif move != "none":
            factors = np.maximum(rng.uniform(0.7, 1.2, 3), 2 * CUTOFF / np.diag(box))
            box, positions = box * factors, positions * (factors if move == "scale" else 1)
        context.setPeriodicBoxVectors(*box)
        context.setPositions(positions)
        _, expected, gaps = direct_coulomb(positions, box, charges, alpha, CUTOFF)
        errors = np.linalg.norm(evaluate(context, {0})[1] - expected, axis=1)
        assert np.all((errors < 1 + 2e-5 * np.linalg.norm(expected, axis=1)) | (gaps < 1e-6))


def overlapping():
    positions = lattice(TILTED)
    positions[[5, 300, 400]] = positions[[200, 100, 0]] + [[0.004, 0, 0.003], [0, 0.03, 0], [0.1, 0, 0]]
    return TILTED, positions


PLACES = {
    "two cutoffs": lambda: (box := reduced_box([2 * CUTOFF] * 3, [0.5, -0.5, 0.5]), lattice(box)),
    "far from the origin": lambda: (TILTED, lattice(TILTED) + np.array([3e4, -2e5, 1e3])),
    "half-empty": lambda: (TILTED * [1, 1, 3], lattice(TILTED)),
    "two drops in a vast box": lambda: (900 * np.eye(3), np.vstack([lattice(BOX / 2) - 0.5, lattice(BOX / 2) + 431])),
    "overlapping": overlapping,
    "dilute": lambda: (5 * TILTED, lattice(5 * TILTED, spacing=0.95)[::3]),
    "long": lambda: (box := np.diag([1.9, 1.9, 9]), lattice(box)),
}


@pytest.mark.parametrize("place", PLACES)
def test_unusual_places(width, place):
    box, positions = PLACES[place]()
    fluid = salt(box, positions)
    context = width.context(fluid.system, positions)
    coulomb, lennard_jones = direct_space(fluid, box), on_reference(fluid.system, positions, {LENNARD_JONES})
    assert_close(evaluate(context, {DIRECT}), coulomb, 2e-5)
    assert_close(evaluate(context, {LENNARD_JONES}), lennard_jones, 2e-5)
    assert_close(evaluate(context, PAIRS), (coulomb[0] + lennard_jones[0], coulomb[1] + lennard_jones[1]), 2e-5)


@pytest.mark.parametrize("num_types", [3, 40, 500])
def test_molecules_of_every_size_with_many_types(width, num_types):
    """Waters share their parameters, chains have mostly common types, and a few pairs of types have an NBFIX."""
    rng, centres = np.random.default_rng(num_types), lattice(BOX, spacing=0.45)
    coulomb, lennard_jones = openmm.NonbondedForce(), CharmmLennardJonesForce()
    lennard_jones.addAtomTypes(rng.uniform(0.1, 0.25, num_types), rng.choice([0, 0.2, 0.7], num_types))
    for kind in range(0, num_types - 1, 7):
        lennard_jones.addTypePair(kind, kind + 1 if kind % 2 else 0, 0.2, 1.5)
    positions = []
    for centre in centres:
        is_water = rng.random() < 0.5
        size, first = 3 if is_water else rng.integers(1, 7), len(positions)
        for atom in range(size):
            positions.append(centre + 0.06 * np.eye(3)[atom % 3] * (-1) ** (atom // 3))
            coulomb.addParticle(0.4 - 1.2 * (atom == 0) if is_water else rng.normal(0, 0.3), 1, 0)
            lennard_jones.addParticle(min(atom, 1) if is_water else rng.integers(num_types))
            for other in range(atom):
                coulomb.addException(first + other, first + atom, 0, 1, 0)
                lennard_jones.addExclusion(first + other, first + atom)
    coulomb.setNonbondedMethod(coulomb.PME)
    coulomb.setPMEParameters(3.0, 24, 24, 24)
    lennard_jones.setNonbondedMethod(lennard_jones.CutoffPeriodic)
    lennard_jones.setLJMethod(lennard_jones.ForceSwitch)
    lennard_jones.setSwitchingDistance(0.7)
    lennard_jones.setForceGroup(LENNARD_JONES)
    for force in (coulomb, lennard_jones):
        force.setCutoffDistance(CUTOFF)
    system = system_with(len(positions), coulomb, lennard_jones, box=BOX)
    context = width.context(system, positions)
    for groups in (-1, {LENNARD_JONES}):
        expected = on_reference(system, positions, groups)
        assert_close(evaluate(context, groups), expected, 2e-5)
        forces_alone = context.getState(getForces=True, groups=groups).getForces(asNumpy=True)._value
        assert_close((expected[0], forces_alone), expected, 2e-5)


@pytest.mark.parametrize("method", ["NoCutoff", "CutoffNonPeriodic"])
def test_a_stray_atom_costs_the_others_no_digits(width, method):
    fluid = salt(positions=np.vstack([[1e7] * 3, lattice(BOX / 2), lattice(BOX / 2) - 5e4]), form=0)
    fluid.system.removeForce(0)
    fluid.lennard_jones.setNonbondedMethod(getattr(fluid.lennard_jones, method))
    expected = on_reference(fluid.system, fluid.positions)
    assert_close(evaluate(width.context(fluid.system, fluid.positions)), expected, 2e-5)


@pytest.mark.parametrize("value", [np.nan, np.inf, -1e30])
@pytest.mark.parametrize("groups", [-1, {LENNARD_JONES}], ids=str)
def test_a_runaway_position_is_an_error_and_does_no_harm(value, groups):
    fluid = salt()
    context = CPU.context(fluid.system, fluid.positions)
    before, broken = evaluate(context, groups), fluid.positions.copy()
    broken[77, 1] = value
    context.setPositions(broken)
    with pytest.raises(openmm.OpenMMException, match="Particle coordinate is NaN"):
        evaluate(context, groups)
    context.setPositions(fluid.positions)
    assert_close(evaluate(context, groups), before, 1e-6)


def test_a_run_that_blows_up_ends_with_the_usual_error():
    fluid = salt()
    context = CPU.context(fluid.system, fluid.positions, openmm.VerletIntegrator(0.5))
    with pytest.raises(openmm.OpenMMException, match="Particle coordinate is NaN"):
        context.getIntegrator().step(5000)


@pytest.mark.parametrize("threads", ["2", "40"])
def test_a_run_repeats_bit_for_bit_and_any_number_of_threads_agree(threads):
    fluid = salt(2.6 * BOX)
    # Charges without a repulsion would collapse.
    for i in range(fluid.system.getNumParticles()):
        fluid.coulomb.setParticleParameters(i, 0.1 * fluid.coulomb.getParticleParameters(i)[0], 0.2, 0.0)
    backend = backends.Backend("", "CPU", 2e-5, {"Threads": threads})

    def run():
        integrator = openmm.VerletIntegrator(0.002)
        integrator.setIntegrationForceGroups(PAIRS)
        context = backend.context(fluid.system, fluid.positions, integrator)
        context.setVelocities(np.random.default_rng(0).normal(0, 0.6, fluid.positions.shape))
        integrator.step(50)
        return *evaluate(context, PAIRS), context.getState(getPositions=True).getPositions(asNumpy=True)

    first, second = run(), run()
    assert first[0] == second[0] and np.array_equal(first[1], second[1])
    assert_close(first, on_reference(fluid.system, first[2], PAIRS), backend.tolerance)
