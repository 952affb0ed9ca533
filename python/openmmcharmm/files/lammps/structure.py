"""The atoms, cell and typed terms of a LAMMPS system, in the units of its files."""

from dataclasses import dataclass, field

import numpy as np

from openmmcharmm.model import cells
from openmmcharmm.model.arrays import Integers, Reals

BONDED_KINDS = {"bond": 2, "angle": 3, "dihedral": 4, "improper": 4}


@dataclass
class Structure:
    """Atoms are sorted by id, and unwrapped by their image flags. Types count from 0."""

    ids: Integers
    molecules: Integers
    types: Integers
    charges: Reals
    positions: Reals
    box: Reals
    velocities: Reals | None = None
    terms: dict[str, tuple[Integers, Integers]] = field(default_factory=dict)
    """The atoms and the types of each of BONDED_KINDS, and of `cmap`."""
    origin: tuple[float, ...] = (0.0, 0.0, 0.0)
    periodic: tuple[bool, ...] = (True, True, True)
    shrinks: bool = False
    """Whether LAMMPS fits the cell to the atoms, so that `box` is not its cell."""
    excluding_bonds: Integers | None = None
    """If some bonds are turned off: all of them, as those still exclude their neighbours."""

    def wrapped_positions(self) -> Reals:
        return (
            self.positions
            - self.periodic * np.floor((self.positions - self.origin) @ np.linalg.inv(self.box)) @ self.box
        )

    def replicate(self, counts: Integers) -> None:
        tiling = cells.Tiling(self.positions, self.box, counts)
        copies = np.arange(tiling.copies)[:, None]
        self.terms = {
            kind: (tiling.terms(atoms), np.tile(types, tiling.copies)) for kind, (atoms, types) in self.terms.items()
        }
        self.ids = (self.ids + copies * self.ids.max()).ravel()
        self.molecules = (self.molecules + copies * self.molecules.max() * (self.molecules > 0)).ravel()
        self.types, self.charges = np.tile(self.types, tiling.copies), np.tile(self.charges, tiling.copies)
        self.velocities = None if self.velocities is None else np.tile(self.velocities, (tiling.copies, 1))
        self.positions, self.box = tiling.positions, tiling.box
