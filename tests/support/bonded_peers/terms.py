"""Angles, dihedrals and 1-4 pairs as plain arrays, in OpenMM's units."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

Reals = NDArray[np.float64]
Integers = NDArray[np.int64]


@dataclass(frozen=True)
class BondedTerms:
    positions: Reals
    box: Reals
    periodic: bool
    charges: Reals
    atom_types: Integers
    sigma14: Reals
    """By pair of atom types, as is epsilon14."""
    epsilon14: Reals
    angles: Integers
    """Three atoms and a type in each row."""
    angle_types: Reals
    """k, theta0, kUB and rUB in each row."""
    dihedrals: Integers
    """Four atoms and a type in each row."""
    dihedral_types: Reals
    """k, n, phase and weight in each row."""

    def pair_values(self) -> tuple[Reals, Reals, Reals]:
        """chargeProd, sigma and epsilon of each dihedral, without its weight."""
        first, last = self.dihedrals[:, 0], self.dihedrals[:, 3]
        types = self.atom_types[first], self.atom_types[last]
        return self.charges[first] * self.charges[last], self.sigma14[types], self.epsilon14[types]

    def wrapped(self) -> "BondedTerms":
        """With every atom in the box, so that molecules are split across its faces."""
        return replace(self, periodic=True, positions=(self.positions @ np.linalg.inv(self.box)) % 1 @ self.box)

    def tiled(self, copies: int) -> "BondedTerms":
        side = int(np.ceil(copies ** (1 / 3)))
        shifts = np.stack(np.unravel_index(np.arange(copies), (side,) * 3), axis=1) @ self.box
        firsts = np.arange(copies)[:, None, None] * len(self.positions)

        def repeat(terms: Integers) -> Integers:
            is_atom = np.arange(terms.shape[1]) < terms.shape[1] - 1
            return (terms + firsts * is_atom).reshape(-1, terms.shape[1])

        return replace(
            self,
            positions=(self.positions + shifts[:, None]).reshape(-1, 3),
            box=self.box * side,
            charges=np.tile(self.charges, copies),
            atom_types=np.tile(self.atom_types, copies),
            angles=repeat(self.angles),
            dihedrals=repeat(self.dihedrals),
        )
