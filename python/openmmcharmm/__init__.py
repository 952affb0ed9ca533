"""CHARMM force field terms for OpenMM."""

# The version check has to run before any compiled code is imported.
from openmmcharmm import _build, _libraries, _manners  # noqa: F401

# isort: split
from openmmcharmm.conversion import convertSystem, toStandardForces
from openmmcharmm.forces import CharmmAngleForce, CharmmDihedralForce, CharmmLennardJonesForce
from openmmcharmm.parts import getEnergyParts
from openmmcharmm.weights import computeDihedralWeights

__version__ = _build.VERSION
__all__ = [
    "CharmmAngleForce",
    "CharmmDihedralForce",
    "CharmmLennardJonesForce",
    "computeDihedralWeights",
    "convertSystem",
    "getEnergyParts",
    "toStandardForces",
]

_manners.teach_openmm([CharmmAngleForce, CharmmDihedralForce, CharmmLennardJonesForce])
