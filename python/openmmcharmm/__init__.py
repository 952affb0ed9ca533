"""CHARMM force field terms for OpenMM."""

# The version check has to run before any compiled code is imported.
from openmmcharmm import _build, _libraries, _manners  # noqa: F401

# isort: split
from openmmcharmm.conversion import convertSystem, toStandardForces
from openmmcharmm.errors import InputError, InputWarning
from openmmcharmm.files.webff.schema import WebFFEntry, WebFFHeader
from openmmcharmm.forces import CharmmAngleForce, CharmmDihedralForce, CharmmLennardJonesForce
from openmmcharmm.loading import CharmmFiles, DashAngles, LammpsFiles, WebFFParameters
from openmmcharmm.parts import getEnergyParts
from openmmcharmm.weights import computeDihedralWeights

__version__ = _build.VERSION
__all__ = [
    "CharmmAngleForce",
    "CharmmDihedralForce",
    "CharmmFiles",
    "CharmmLennardJonesForce",
    "DashAngles",
    "InputError",
    "InputWarning",
    "LammpsFiles",
    "WebFFEntry",
    "WebFFHeader",
    "WebFFParameters",
    "computeDihedralWeights",
    "convertSystem",
    "getEnergyParts",
    "toStandardForces",
]

_manners.teach_openmm([CharmmAngleForce, CharmmDihedralForce, CharmmLennardJonesForce])
