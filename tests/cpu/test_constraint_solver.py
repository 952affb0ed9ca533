"""The solver that takes the place of SETTLE and CCMA, beside those two on the Reference platform."""

from functools import cache
from pathlib import Path

import numpy as np
import openmm
import pytest
from openmm import app

import backends
from backends import CPU, REFERENCE, system_with
from openmmcharmm import CharmmAngleForce, convertSystem
from openmmcharmm.commands import samples
from openmmcharmm.editing.editors import rows


@cache
def villin(constraints):
    model = samples.villin()
    model.delete([residue for residue in model.topology.residues() if residue.name == "HOH"][40:])
    system = samples.charmm36(model.topology).createSystem(model.topology, constraints=constraints)
    return system, convertSystem(system), np.array(model.positions._value)


def positions_of(context):
    return context.getState(getPositions=True).getPositions(asNumpy=True)._value


def worst_error(context):
    system, x = context.getSystem(), positions_of(context)
    i, j, lengths = np.array(rows(system.getConstraintParameters, system.getNumConstraints())).T
    return np.abs(np.linalg.norm(x[i.astype(int)] - x[j.astype(int)], axis=1) / lengths - 1).max()


INTEGRATORS = {
    "Verlet": lambda: openmm.VerletIntegrator(0.002),
    "NoseHoover": lambda: openmm.NoseHooverIntegrator(300, 1, 0.002),
    "Brownian": lambda: openmm.BrownianIntegrator(0, 500, 0.0005),
    "MTS": lambda: openmm.MTSIntegrator(0.002, [(0, 2)]),
}


@pytest.mark.parametrize("width", backends.WIDTHS, ids=lambda backend: backend.label)
@pytest.mark.parametrize(
    ("constraints", "integrator"), [*((app.HBonds, name) for name in INTEGRATORS), (app.AllBonds, "MTS")], ids=str
)
def test_any_integrator_follows_the_reference_platform(width, constraints, integrator):
    width.skip_if_absent()
    stock, converted, positions = villin(constraints)
    contexts = []
    for backend, system in ((REFERENCE, stock), (width, converted)):
        contexts.append(context := backend.context(system, positions, INTEGRATORS[integrator]()))
        context.getIntegrator().setConstraintTolerance(1e-9)
        context.applyConstraints(1e-9)
        context.setVelocities(np.random.default_rng(0).normal(0, 0.3, positions.shape))
        context.applyVelocityConstraints(1e-9)
        context.getIntegrator().step(5)
    assert worst_error(contexts[1]) < 2e-9
    assert positions_of(contexts[1]) == pytest.approx(positions_of(contexts[0]), abs=1e-6)


def test_rigid_angles_hold_through_a_minimization_and_a_run():
    _, system, positions = villin(app.HAngles)
    context = CPU.context(system, positions, openmm.LangevinMiddleIntegrator(300, 1, 0.002))
    openmm.LocalEnergyMinimizer.minimize(context, maxIterations=30)
    context.getIntegrator().step(20)
    assert worst_error(context) < 2e-5


def test_redundant_constraints():
    """A rigid methane has ten constraints for nine degrees of freedom."""
    corners = 0.063 * np.array([[0, 0, 0], [1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]])
    system = system_with(5, CharmmAngleForce())
    for i, j in zip(*np.triu_indices(5, 1), strict=True):
        system.addConstraint(i, j, np.linalg.norm(corners[i] - corners[j]))
    context = CPU.context(system, corners, openmm.LangevinMiddleIntegrator(300, 5, 0.002))
    context.getIntegrator().step(200)
    assert worst_error(context) < 2e-5
    assert np.abs(positions_of(context) - corners).max() > 0.01


def test_no_thread_is_started_beyond_those_of_the_original():
    tasks = Path("/proc/self/task")

    def count_threads(system):
        before = len(list(tasks.iterdir()))
        context = backends.Backend("", "CPU", 0, {"Threads": "1"}).context(
            system, positions, openmm.LangevinMiddleIntegrator(300, 1, 0.001)
        )
        context.getIntegrator().step(2)
        return len(list(tasks.iterdir())) - before

    stock, converted, positions = villin(app.HBonds)
    assert count_threads(converted) <= count_threads(stock)
