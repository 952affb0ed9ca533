"""Moves the terms of a System between OpenMM's own forces and the plugin's."""

from openmmcharmm.conversion.to_plugin import convert_for_scaling, convertSystem
from openmmcharmm.conversion.to_standard import toStandardForces

__all__ = ["convertSystem", "convert_for_scaling", "toStandardForces"]
