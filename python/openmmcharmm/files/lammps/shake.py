"""The bonds and angles that fix shake holds."""

import numpy as np

from openmmcharmm.files.lammps.assembly import atom_masses
from openmmcharmm.files.lammps.fixes import Fix, Flags
from openmmcharmm.files.lammps.state import State
from openmmcharmm.files.text import real
from openmmcharmm.model import Model, bondgraph

_MASS_TOLERANCE = 0.1
_KINDS = {"b": "bond", "a": "angle", "t": "atom"}


def shaken(state: State, model: Model) -> tuple[Flags, Flags]:
    """A flag for each bond and each angle of the model."""
    structure, masses = state.atoms(state.place), atom_masses(state)
    (bonds, bond_types), (angles, angle_types) = structure.terms["bond"], structure.terms["angle"]
    held, wanted_angles = np.zeros(len(bonds), dtype=bool), np.zeros(len(angles), dtype=bool)
    for fix in state.fixes.values():
        if fix.is_shake:
            lists = _read_lists(state, fix)
            near_mass = (np.abs(masses[:, None] - np.array(lists["m"])) <= _MASS_TOLERANCE).any(axis=1)
            marked = near_mass | np.isin(structure.types, lists["t"])
            in_group = state.groups.members(fix.arguments()[0], structure, fix.place)
            held |= (np.isin(bond_types, lists["b"]) | marked[bonds].any(axis=1)) & in_group[bonds].all(axis=1)
            wanted_angles |= np.isin(angle_types, lists["a"])

    # An angle is held only in a cluster of just its three atoms.
    held_keys = np.sort(bondgraph.pair_keys(*bonds[held].T))
    for end in (0, 2):
        wanted_angles &= bondgraph.contains(held_keys, bondgraph.pair_keys(angles[:, end], angles[:, 1]))
    wanted_angles &= np.bincount(bonds[held].ravel(), minlength=len(masses))[angles[:, 1]] == 2
    spans = np.sort(bondgraph.pair_keys(*angles[wanted_angles][:, [0, 2]].T))
    return held, bondgraph.contains(spans, bondgraph.pair_keys(*model.angles.atoms[:, [0, 2]].T))


def _read_lists(state: State, fix: Fix) -> dict[str, list[float]]:
    lists: dict[str, list[float]] = {"b": [], "a": [], "t": [], "m": []}
    letter = ""
    for word in fix.arguments()[5:]:
        if word in ("mol", "kbond", "store"):
            break
        if word in lists:
            letter = word
        elif not letter:
            raise fix.place.error(f"expected b, a, t or m, but found {word!r}")
        else:
            lists[letter] += [real(word, fix.place)] if letter == "m" else state.types(_KINDS[letter], word, fix.place)
    return lists
