"""The forces inside the rest of OpenMM."""

import numpy as np
import openmm
import pytest

import backends
import molecules
from backends import assert_close, evaluate, on_reference, system_with
from openmmcharmm import toStandardForces


@pytest.fixture(scope="module")
def terms():
    return molecules.random_terms(3).wrapped()


def periodic_forces(terms):
    forces = molecules.plugin_forces(terms, "force-shift")
    for force in forces:
        force.setUsesPeriodicBoundaryConditions(True)
    return forces


def positions_of(context):
    return context.getState(getPositions=True).getPositions(asNumpy=True)._value


def test_a_checkpoint_restores_the_run(backend, terms):
    forces = periodic_forces(terms)
    name = molecules.scale_every_part(*forces)[2]
    context = backend.context(system_with(len(terms.positions), *forces, box=terms.box), terms.positions)
    context.setParameter(name, 0.5)
    checkpoint = context.createCheckpoint()
    context.getIntegrator().step(5)
    expected = positions_of(context)
    context.setParameter(name, 9.0)
    context.loadCheckpoint(checkpoint)
    context.getIntegrator().step(5)
    assert positions_of(context) == pytest.approx(expected, abs=1e-6)


def test_scales_are_listed_as_global_parameters(terms):
    _, force = periodic_forces(terms)
    for part, name in enumerate(["b", "a", "b"]):
        force.setScaleParameter(part, name)
    force.setGlobalParameterDefaultValue(0, 0.25)
    indices = range(force.getNumGlobalParameters())
    listed = {force.getGlobalParameterName(i): force.getGlobalParameterDefaultValue(i) for i in indices}
    context = backends.REFERENCE.context(system_with(len(terms.positions), force))
    assert listed == dict(context.getParameters()) == {"b": 0.25, "a": 1.0}


def test_a_barostat_moves_whole_molecules(backend):
    terms = molecules.random_terms(3)
    system = system_with(len(terms.positions), *periodic_forces(terms), box=terms.box)
    system.addForce(barostat := openmm.MonteCarloBarostat(500, 300, 1))
    barostat.setRandomNumberSeed(1)
    context = backend.context(system, terms.positions, openmm.VerletIntegrator(1e-9))
    assert sorted(map(sorted, context.getMolecules())) == np.arange(120).reshape(5, 24).tolist()
    before = evaluate(context)
    context.getIntegrator().step(20)
    assert context.getState().getPeriodicBoxVolume()._value < 0.995 * np.linalg.det(terms.box)
    assert_close(evaluate(context), before, 1e-3)


def test_as_collective_variables(backend, terms):
    container = openmm.CustomCVForce("2*(angles+dihedrals)")
    for name, force in zip(["angles", "dihedrals"], periodic_forces(terms), strict=True):
        container.addCollectiveVariable(name, force)
    energy, forces = on_reference(molecules.plugin_system(terms, "force-shift"), terms.positions)
    system = system_with(len(terms.positions), container, box=terms.box)
    assert_close(evaluate(backend.context(system, terms.positions)), (2 * energy, 2 * forces), backend.tolerance)
    assert_close(on_reference(toStandardForces(system), terms.positions), (2 * energy, 2 * forces), 1e-9)


def test_inside_atm_force(backend, terms):
    container = openmm.ATMForce("u1")
    shifts = np.zeros_like(terms.positions)
    shifts[5] = [0.01, -0.02, 0.01]
    for shift in shifts:
        container.addParticle(openmm.Vec3(*shift))
    for force in periodic_forces(terms):
        container.addForce(force)
    system = system_with(len(shifts), container, box=terms.box)
    expected = on_reference(molecules.plugin_system(terms, "force-shift"), terms.positions + shifts)
    # OpenMM keeps the displacements as floats on a GPU.
    tolerance = max(backend.tolerance, 1e-6)
    assert_close(evaluate(backend.context(system, terms.positions)), expected, tolerance)
    assert_close(on_reference(toStandardForces(system), terms.positions), expected, 1e-9)


def test_multiple_time_steps(backend, terms):
    angles, dihedrals = periodic_forces(terms)
    angles.setForceGroup(1)
    system = system_with(len(terms.positions), angles, dihedrals, box=terms.box)
    results = []
    for where, what in [(backend, system), (backends.REFERENCE, toStandardForces(system))]:
        context = where.context(what, terms.positions, openmm.MTSIntegrator(0.0005, [(0, 1), (1, 4)]))
        context.getIntegrator().step(4)
        results.append(positions_of(context) - terms.positions)
    assert np.linalg.norm(results[0] - results[1]) < 5e-3 * np.linalg.norm(results[1])
