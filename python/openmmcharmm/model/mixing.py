"""Lennard-Jones sigma and epsilon as tables by pair of atom types."""

import numpy as np

from openmmcharmm.model.arrays import Reals
from openmmcharmm.model.units import ANGSTROM, KCAL

_SLATER_KIRKWOOD = 362.3461 * KCAL * ANGSTROM**6
"""3 e ħ / (2 √m), with the value that CHARMM takes."""


def mesh_coefficients(sigma: Reals, epsilon: Reals) -> Reals:
    """c of LJ-PME, whose mesh gives two atoms -c1 c2/r^6."""
    return 2 * np.sqrt(epsilon) * sigma**3


def mix(sigma: Reals, epsilon: Reals, rule: str = "arithmetic") -> tuple[Reals, Reals]:
    """The tables for a value of each type, by the rule arithmetic, geometric or sixthpower."""
    depth, product = np.sqrt(np.outer(epsilon, epsilon)), np.outer(sigma, sigma)
    if rule == "arithmetic":
        return np.add.outer(sigma, sigma) / 2, depth
    if rule == "geometric":
        return np.sqrt(product), depth
    mean6 = np.add.outer(sigma**6, sigma**6) / 2
    return mean6 ** (1 / 6), depth * product**3 / np.where(mean6 > 0, mean6, 1)


def slater_kirkwood(atoms: Reals, sigma: Reals) -> Reals:
    """The table of epsilon that gives each pair this attraction. Each type has a row of Å³ and electrons."""
    polarizability, electrons = atoms.T
    root = np.sqrt(polarizability / electrons)
    return _SLATER_KIRKWOOD * np.outer(polarizability, polarizability) / np.add.outer(root, root) / (4 * sigma**6)
