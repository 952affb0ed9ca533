"""Systems for free energies, in which Context parameters turn a solute off."""

from openmmcharmm.alchemy.factory import createAlchemicalSystem

__all__ = ["createAlchemicalSystem"]
