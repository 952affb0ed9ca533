"""The bonds and angles that fix shake holds."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from openmmcharmm.errors import Place
from openmmcharmm.files.lammps.structure import Structure
from openmmcharmm.files.text import real
from openmmcharmm.model import Model, bondgraph
from openmmcharmm.model.arrays import Flags, Integers, Reals

_MASS_TOLERANCE = 0.1
_KINDS = {"b": "bond", "a": "angle", "t": "atom"}


@dataclass(frozen=True)
class Held:
    """The keys of the ids at the ends of each."""

    bonds: Integers
    angles: Integers


def find_held(
    words: list[str],
    structure: Structure,
    masses: Reals,
    in_group: Flags,
    types: Callable[[str, str, Place], range],
    place: Place,
) -> Held:
    """LAMMPS finds its clusters once, at the fix command. Takes the words from b, a, t or m on."""
    lists = _read_lists(words, types, place)
    (bonds, bond_types), (angles, angle_types) = structure.terms["bond"], structure.terms["angle"]
    near_mass = (np.abs(masses[:, None] - np.array(lists["m"])) <= _MASS_TOLERANCE).any(axis=1)
    marked = near_mass | np.isin(structure.types, lists["t"])
    held = bonds[(np.isin(bond_types, lists["b"]) | marked[bonds].any(axis=1)) & in_group[bonds].all(axis=1)]

    # An angle is held only in a cluster of just its three atoms.
    held_keys, wanted = np.sort(bondgraph.pair_keys(*held.T)), np.isin(angle_types, lists["a"])
    for end in (0, 2):
        wanted &= bondgraph.contains(held_keys, bondgraph.pair_keys(angles[:, end], angles[:, 1]))
    wanted &= np.bincount(held.ravel(), minlength=len(masses))[angles[:, 1]] == 2
    return Held(*(bondgraph.pair_keys(*structure.ids[ends].T) for ends in (held, angles[wanted][:, [0, 2]])))


def shaken(held: list[Held], structure: Structure, model: Model) -> tuple[Flags, Flags]:
    """A flag for each bond and each angle of the model."""
    ids = np.zeros(len(model.positions), dtype=np.int64)
    ids[model.atoms.masses > 0] = structure.ids
    bonds, angles = np.concatenate([one.bonds for one in held]), np.concatenate([one.angles for one in held])
    return (
        np.isin(bondgraph.pair_keys(*ids[model.bonds.atoms].T), bonds),
        np.isin(bondgraph.pair_keys(*ids[model.angles.atoms[:, [0, 2]]].T), angles),
    )


def _read_lists(words: list[str], types: Callable[[str, str, Place], range], place: Place) -> dict[str, list[float]]:
    lists: dict[str, list[float]] = {"b": [], "a": [], "t": [], "m": []}
    letter = ""
    for word in words:
        if word in ("mol", "kbond", "store"):
            break
        if word in lists:
            letter = word
        elif not letter:
            raise place.error(f"expected b, a, t or m, but found {word!r}")
        else:
            lists[letter] += [real(word, place)] if letter == "m" else types(_KINDS[letter], word, place)
    return lists
