"""Copies of Systems and forces, also of those that OpenMM cannot copy because it cannot serialize them."""

from copy import deepcopy
from typing import Any

import openmm

from openmmcharmm import forces

_WITH_COPY_CONSTRUCTORS = {
    "CustomBondForce",
    "CustomNonbondedForce",
    "HarmonicAngleForce",
    "HarmonicBondForce",
    "NonbondedForce",
    "PeriodicTorsionForce",
}
"""The large forces. OpenMM's own copy goes through a tree of XML nodes, which takes far more time and memory."""


def without_forces(system: openmm.System) -> openmm.System:
    copy = openmm.System()
    forces._copyAllButForces(system, copy)
    return copy


def copy_of(force: Any) -> Any:
    name = type(force).__name__
    if name in _WITH_COPY_CONSTRUCTORS and forces._mangledClassOf(force) == f"N6OpenMM{len(name)}{name}E":
        return type(force)(force)
    try:
        # An ATMForce returns a bare Force, which a copy would stay.
        return openmm.XmlSerializer.clone(force) if type(force) is openmm.Force else deepcopy(force)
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
