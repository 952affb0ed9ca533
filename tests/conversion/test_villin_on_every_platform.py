"""A whole solvated protein with PME, through a GPU's reordering of atoms and an update of parameters."""

import copy
from functools import cache

import numpy as np
import openmm
import pytest

from backends import ALL, CPU, assert_close, evaluate
from openmmcharmm import CharmmAngleForce, CharmmLennardJonesForce, convertSystem
from openmmcharmm.commands import samples


@cache
def converted_villin():
    model = samples.villin()
    system = convertSystem(samples.production_system(model.topology), vfswitch=True)
    for force in system.getForces():
        if isinstance(force, openmm.NonbondedForce):
            # Platforms round their grids differently.
            force.setPMEParameters(2.2, 32, 32, 28)
    return system, np.array(model.positions._value)


@pytest.mark.parametrize(
    "backend", [one for one in ALL if "mixed" in one.label or "two" in one.label], ids=lambda one: one.label
)
def test_solvated_villin_through_reordering_and_an_update(backend):
    backend.skip_if_absent()
    system, positions = copy.deepcopy(converted_villin())
    # A GPU sorts its molecules whenever it is given positions.
    context = backend.context(system, positions, openmm.VerletIntegrator(0.002))
    context.getIntegrator().step(2)

    def assert_like_the_cpu():
        moved = context.getState(getPositions=True).getPositions(asNumpy=True)
        assert_close(found := evaluate(context), evaluate(CPU.context(system, moved)), max(backend.tolerance, 2e-5))
        return found[0]

    before = assert_like_the_cpu()
    for force in system.getForces():
        if isinstance(force, CharmmLennardJonesForce):
            for oxygen in range(len(positions) - 3, len(positions) - 900, -9):
                force.setParticleParameters(oxygen, force.getParticleParameters(0))
            force.updateParametersInContext(context)
        elif isinstance(force, CharmmAngleForce):
            force.setAngleTypeParameters(0, 300.0, 1.5, 0.0, 0.0)
            force.updateParametersInContext(context)
    context.getIntegrator().step(1)
    assert abs(assert_like_the_cpu() - before) > 100
