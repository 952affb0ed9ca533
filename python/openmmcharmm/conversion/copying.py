"""Copies of Systems and forces, also of those that OpenMM cannot copy because it cannot serialize them."""

from copy import deepcopy
from typing import Any

import openmm

from openmmcharmm import forces


def without_forces(system: openmm.System) -> openmm.System:
    copy = openmm.System()
    forces._copyAllButForces(system, copy)
    return copy


def copy_of(force: Any) -> Any:
    try:
        return deepcopy(force)
    except openmm.OpenMMException as error:
        function = forces._functionOf(force)
        if function is None:
            raise ValueError(
                f"the force {force.getName()} cannot be copied ({error}); add it to the System after converting"
            ) from None
    copy = openmm.PythonForce(function, dict(force.getGlobalParameters()))
    if hasattr(force, "getParticles"):
        copy.setParticles(force.getParticles())
    copy.setUsesPeriodicBoundaryConditions(force.usesPeriodicBoundaryConditions())
    copy.setForceGroup(force.getForceGroup())
    copy.setName(force.getName())
    return copy
