"""The energy of a Model by term, and of the plugin's forces by part."""

from openmmcharmm.energies.parts import getEnergyParts
from openmmcharmm.energies.terms import TERMS, term_energies

__all__ = ["TERMS", "getEnergyParts", "term_energies"]
