"""The direct space of an Ewald sum, in double precision and without a Context."""

import numpy as np

from openmmcharmm.forces import _directEwald
from openmmcharmm.model import Model, cells
from openmmcharmm.model.arrays import Reals


def direct_ewald(model: Model, positions: Reals, box: Reals, alpha: float) -> tuple[float, Reals]:
    """The energy and forces, less the reciprocal part of each excluded pair. The cell is at least two cutoffs wide."""
    settings = model.nonbonded
    places, vectors, charges = (
        np.asarray(array, dtype=float).tobytes() for array in (positions, cells.reduced(box), model.atoms.charges)
    )
    exclusions = model.exclusions.atoms.astype(np.intc).tobytes()
    energy, forces = _directEwald(places, vectors, charges, exclusions, float(alpha), float(settings.elec_cutoff))
    return settings.coulomb_constant * energy, settings.coulomb_constant * np.frombuffer(forces).reshape(-1, 3)
