"""Systems for free energies, in which Context parameters turn a solute off."""

from openmmcharmm.alchemy.factory import createAlchemicalSystem
from openmmcharmm.alchemy.tempering import createSoluteTemperingSystem

__all__ = ["createAlchemicalSystem", "createSoluteTemperingSystem"]
