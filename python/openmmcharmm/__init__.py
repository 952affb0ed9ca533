"""CHARMM force field terms for OpenMM."""

# The version check has to run before any compiled code is imported.
from openmmcharmm import _build, _moved
from openmmcharmm.wrapping import libraries as _libraries  # noqa: F401

# isort: split
from openmmcharmm.alchemy import createAlchemicalSystem, createSoluteTemperingSystem
from openmmcharmm.analysis import EnergyAnalysis, EnergyFrame, EnergyReporter, getLambdaDerivatives
from openmmcharmm.conversion import convertSystem, toStandardForces
from openmmcharmm.energies import getEnergyParts
from openmmcharmm.errors import ConversionWarning, InputError, InputWarning
from openmmcharmm.exporting import writeLammpsFiles
from openmmcharmm.files.webff.schema import WebFFEntry, WebFFHeader
from openmmcharmm.forcefield import loadCharmmToppar
from openmmcharmm.forces import CharmmAngleForce, CharmmCoulombForce, CharmmDihedralForce, CharmmLennardJonesForce
from openmmcharmm.kernels import getKernels
from openmmcharmm.loading import CharmmFiles, DashAngles, LammpsFiles, WebFFParameters
from openmmcharmm.model.weights import computeDihedralWeights

__version__ = _build.VERSION
__all__ = [
    "CharmmAngleForce",
    "CharmmCoulombForce",
    "CharmmDihedralForce",
    "CharmmFiles",
    "CharmmLennardJonesForce",
    "ConversionWarning",
    "DashAngles",
    "EnergyAnalysis",
    "EnergyFrame",
    "EnergyReporter",
    "InputError",
    "InputWarning",
    "LammpsFiles",
    "WebFFEntry",
    "WebFFHeader",
    "WebFFParameters",
    "computeDihedralWeights",
    "convertSystem",
    "createAlchemicalSystem",
    "createSoluteTemperingSystem",
    "getEnergyParts",
    "getKernels",
    "getLambdaDerivatives",
    "loadCharmmToppar",
    "toStandardForces",
    "writeLammpsFiles",
]

_moved.add_aliases()
