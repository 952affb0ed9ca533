"""The terms of OpenMM's own forces as arrays, in the order of their getters' results and without units."""

from typing import Any

import numpy as np
import openmm

from openmmcharmm import forces
from openmmcharmm.model import Terms
from openmmcharmm.model.arrays import Reals

_SHAPES = {
    openmm.HarmonicBondForce: (2, 2),
    openmm.HarmonicAngleForce: (3, 2),
    openmm.PeriodicTorsionForce: (4, 3),
    openmm.NonbondedForce: (2, 3),
    openmm.CustomNonbondedForce: (2, 0),
    forces.CharmmAngleForce: (3, 4),
    forces.CharmmDihedralForce: (4, 7),
}
"""The atoms and the values in a term. Those of a nonbonded force are its exceptions or exclusions."""
CUSTOM_TERMS = {
    openmm.CustomBondForce: ("Bond", 2),
    openmm.CustomAngleForce: ("Angle", 3),
    openmm.CustomTorsionForce: ("Torsion", 4),
}


def terms_of(force: Any) -> Terms:
    for cls, (word, size) in CUSTOM_TERMS.items():
        if isinstance(force, cls):
            return _terms(forces._termRows(force), size, getattr(force, f"getNumPer{word}Parameters")())
    return _terms(forces._termRows(force), *next(shape for cls, shape in _SHAPES.items() if isinstance(force, cls)))


def global_parameters(force: Any) -> dict[str, float]:
    """With their default values."""
    count = force.getNumGlobalParameters() if hasattr(force, "getNumGlobalParameters") else 0
    return {force.getGlobalParameterName(index): force.getGlobalParameterDefaultValue(index) for index in range(count)}


def constraints_of(system: openmm.System) -> Terms:
    return _terms(forces._constraintRows(system), 2, 1)


def masses_of(system: openmm.System) -> Reals:
    return np.array([system.getParticleMass(index)._value for index in range(system.getNumParticles())])


def particles_of(force: Any) -> Reals:
    """Of a NonbondedForce or a CustomNonbondedForce, or the sigma and epsilon of a CharmmLennardJonesForce."""
    if isinstance(force, openmm.CustomNonbondedForce):
        width = force.getNumPerParticleParameters()
    else:
        width = 3 if isinstance(force, openmm.NonbondedForce) else 2
    return np.frombuffer(forces._particleRows(force)).reshape(force.getNumParticles(), width)


def _terms(data: bytearray, num_atoms: int, num_values: int) -> Terms:
    rows = np.frombuffer(data).reshape(-1, num_atoms + num_values)
    return Terms(rows[:, :num_atoms].astype(np.int64), rows[:, num_atoms:])
