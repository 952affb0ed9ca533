"""CHARMM's files and the plugin's forces in OpenMM's ForceField."""

from openmmcharmm.forcefield import tags
from openmmcharmm.forcefield.toppar import loadCharmmToppar

__all__ = ["loadCharmmToppar"]

tags.register()
