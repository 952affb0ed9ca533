"""Lennard-Jones sigma and epsilon as tables by pair of atom types."""

import numpy as np
from numpy.typing import NDArray

from openmmcharmm.forces import CharmmLennardJonesForce

Reals = NDArray[np.float64]


def mix(sigma: Reals, epsilon: Reals, rule: str = "arithmetic") -> tuple[Reals, Reals]:
    """The tables for a value of each type, by the rule arithmetic, geometric or sixthpower."""
    depth, product = np.sqrt(np.outer(epsilon, epsilon)), np.outer(sigma, sigma)
    if rule == "arithmetic":
        return np.add.outer(sigma, sigma) / 2, depth
    if rule == "geometric":
        return np.sqrt(product), depth
    mean6 = np.add.outer(sigma**6, sigma**6) / 2
    return mean6 ** (1 / 6), depth * product**3 / np.where(mean6 > 0, mean6, 1)


def add_well_table(force: CharmmLennardJonesForce, sigma: Reals, epsilon: Reals) -> None:
    """Add the diagonal as atom types, and a type pair wherever their mixing gives something else."""
    force.addAtomTypes(np.diag(sigma), np.diag(epsilon))
    mixed_sigma, mixed_epsilon = mix(np.diag(sigma), np.diag(epsilon))
    same_sigma = (epsilon == 0) | np.isclose(sigma, mixed_sigma, rtol=1e-13, atol=0)
    first, second = np.nonzero(np.triu(~(same_sigma & np.isclose(epsilon, mixed_epsilon, rtol=1e-13, atol=0))))
    force.addTypePairs(first, second, sigma[first, second], epsilon[first, second])
