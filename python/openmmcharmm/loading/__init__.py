"""Loads the input of other programs, in the manner of openmm.app."""

from openmmcharmm.loading.charmm import CharmmFiles
from openmmcharmm.loading.dash import DashAngles
from openmmcharmm.loading.lammps import LammpsFiles
from openmmcharmm.loading.webff import WebFFParameters

__all__ = ["CharmmFiles", "DashAngles", "LammpsFiles", "WebFFParameters"]
