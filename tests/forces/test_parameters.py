"""Scale parameters, updates and atom reordering."""

import numpy as np
import openmm
import pytest

import backends
import molecules
from backends import assert_close, evaluate, on_reference, system_with
from bonded_peers import in_openmm
from openmmcharmm import CharmmAngleForce, CharmmDihedralForce, getEnergyParts, toStandardForces


def test_scales_and_their_derivatives(backend):
    terms = molecules.random_terms().wrapped()
    forces = molecules.plugin_forces(terms, "force-shift")
    names = molecules.scale_every_part(*forces)
    system = in_openmm.system_of(terms, forces)
    context = backend.context(system, terms.positions)
    custom = backends.REFERENCE.context(toStandardForces(system), terms.positions)
    assert [context.getParameter(name) for name in names] == [1] * 5
    for name, value in zip(names, [0.3, 0.0, 1.7, 0.5, -0.4], strict=True):
        context.setParameter(name, value)
        custom.setParameter(name, value)
    assert_close(evaluate(context), evaluate(custom), backend.tolerance)
    actual, expected = (
        dict(c.getState(getParameterDerivatives=True).getEnergyParameterDerivatives()) for c in (context, custom)
    )
    assert actual == pytest.approx(expected, rel=5 * backend.tolerance)
    parts = [energy._value for energy in getEnergyParts(context).values()]
    assert parts == pytest.approx(
        [context.getParameter(name) * expected[name] for name in names], rel=backend.tolerance
    )


def test_one_scale_can_serve_several_parts_and_forces(backend):
    terms = molecules.random_terms()
    forces = [*molecules.plugin_forces(terms), CharmmAngleForce()]
    for force in forces:
        for part in range(force.getNumParts()):
            force.setScaleParameter(part, "lambda", 0.25)
        force.addEnergyParameterDerivative("lambda")
    context = backend.context(in_openmm.system_of(terms, forces), terms.positions)
    energy, gradient = on_reference(molecules.plugin_system(terms), terms.positions)
    assert_close(evaluate(context), (energy / 4, gradient / 4), backend.tolerance)
    derivative = context.getState(getParameterDerivatives=True).getEnergyParameterDerivatives()["lambda"]
    assert derivative == pytest.approx(energy, rel=backend.tolerance)


def test_updates_reach_the_context(backend):
    terms = molecules.random_terms()
    angles, dihedrals = molecules.plugin_forces(terms)
    system = in_openmm.system_of(terms, [angles, dihedrals])
    context = backend.context(system, terms.positions)
    before = evaluate(context)
    angles.setAngleTypeParameters(0, 50.0, 2.5, 3000.0, 0.3)
    angles.setAngleParameters(7, *terms.angles[7, :3], angles.addAngleType(10.0, 1.0))
    dihedrals.setDihedralTypeParameters(0, 4.0, 12, 1.0, 0.2)
    dihedrals.setDihedralTypeParameters(2, 4.0, 0, 1.0, 0.7)
    for index in (0, len(terms.dihedrals) - 1):
        dihedrals.setDihedralParameters(index, *terms.dihedrals[index, :4], 4, 0.9, 0.3, 2.0)
    assert_close(evaluate(context), before, backend.tolerance)
    angles.updateParametersInContext(context)
    dihedrals.updateParametersInContext(context)
    assert_close(evaluate(context), on_reference(toStandardForces(system), terms.positions), backend.tolerance)


@pytest.mark.parametrize(
    "change",
    [
        lambda force: force.addDihedral(1, 2, 3, 4, 0),
        lambda force: force.setDihedralParameters(0, 4, 1, 2, 3, 0),
        lambda force: force.setCoulombConstant(1.0),
        lambda force: force.setUsesPeriodicBoundaryConditions(True),
        lambda force: force.setScaleParameter(force.LJ14, "new"),
    ],
)
def test_an_update_refuses_what_it_cannot_change(change):
    force = CharmmDihedralForce()
    force.addDihedral(0, 1, 2, 3, force.addDihedralType(1.0, 1, 0.0))
    context = backends.CPU.context(system_with(5, force))
    change(force)
    with pytest.raises(openmm.OpenMMException, match="reinitialize"):
        force.updateParametersInContext(context)


def test_empty_forces(backend):
    energy, forces = evaluate(backend.context(system_with(2, CharmmAngleForce(), CharmmDihedralForce()), np.eye(3)[:2]))
    assert energy == 0 and not forces.any()


def test_molecules_that_differ_in_a_pair_survive_reordering(backend):
    rng = np.random.default_rng(0)
    count = 40
    nonbonded, dihedrals = openmm.NonbondedForce(), CharmmDihedralForce()
    nonbonded.setNonbondedMethod(nonbonded.CutoffPeriodic)
    nonbonded.setForceGroup(1)
    for _ in range(4 * count):
        nonbonded.addParticle(0.0, 0.1, 0.01)
    quads = np.arange(4 * count).reshape(-1, 4)
    dihedrals.addDihedrals(quads, dihedrals.addDihedralType(1.0, 2, 0.5, 1.0), np.arange(count) % 2 * 0.3, 0.2, 0.1)
    system = system_with(4 * count, nonbonded, dihedrals, box=5 * np.eye(3))
    sites = rng.permutation(np.stack(np.unravel_index(np.arange(count), (5, 5, 5)), axis=1))
    shape = rng.normal([[0, 0.1, 0], [0.1, 0, 0], [0.25, 0, 0], [0.3, 0.1, 0.1]], 0.01, (count, 4, 3))
    context = backend.context(system, (sites[:, None] + shape).reshape(-1, 3), openmm.VerletIntegrator(1e-5))
    for _ in range(2):
        context.getIntegrator().step(260)
        positions = context.getState(getPositions=True).getPositions(asNumpy=True)
        assert_close(evaluate(context, {0}), on_reference(system, positions, {0}), backend.tolerance)
        dihedrals.setDihedralParameters(6, *quads[6], 0, 0.0, 0.3, 5.0)
        dihedrals.updateParametersInContext(context)
