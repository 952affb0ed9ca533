"""What the parts of a System's energy have in common. Everything is in kJ/mol and nm."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from openmmcharmm.model.arrays import Reals

OTHER = "other"
PAIR_TERMS = {"vdw": "vdw", "vdw14": "vdw", "elec": "elec", "elec14": "elec"}
"""Under which name each counts between two sets of atoms."""

Sides = NDArray[np.int8]
"""For each atom, 1 or 2 for the set that it is in, or 0."""


@dataclass(frozen=True)
class Snapshot:
    positions: Reals
    box: Reals
    parameters: dict[str, float]


@dataclass(frozen=True)
class Scale:
    """What a part of one of the plugin's bonded forces is multiplied by."""

    parameter: str = ""
    power: int = 1

    def at(self, snapshot: Snapshot) -> float:
        return snapshot.parameters[self.parameter] ** self.power if self.parameter else 1.0


UNSCALED = Scale()


class Part(Protocol):
    @property
    def term(self) -> str: ...

    def shares(self, at: Snapshot) -> Reals:
        """For each atom. They add up to the part's energy."""

    def across(self, at: Snapshot, sides: Sides) -> Reals:
        """For each atom of side 1, its energy with side 2. The other values mean nothing."""
