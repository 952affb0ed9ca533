"""The 1-2, 1-3 and 1-4 pairs of special_bonds."""

import numpy as np

from openmmcharmm.errors import Place
from openmmcharmm.files.lammps.structure import Structure
from openmmcharmm.files.lammps.styles.pair import SpecialBonds
from openmmcharmm.model import bondgraph
from openmmcharmm.model.arrays import Flags, Integers


def special_pairs(structure: Structure, special: SpecialBonds, place: Place) -> list[Integers]:
    """The sorted keys of each."""
    bonds = structure.terms["bond"][0] if structure.excluding_bonds is None else structure.excluding_bonds
    pairs12, pairs13, pairs14 = bondgraph.shells(bonds)
    angles, dihedrals = structure.terms["angle"][0], structure.terms["dihedral"][0]
    if special.needs_angle:
        is_kept = _in_angles_or_dihedrals(pairs13, angles, dihedrals, place)
        pairs14 = np.union1d(pairs14, _also_three_bonds_apart(pairs13[~is_kept], bonds))
        pairs13 = pairs13[is_kept]
    if special.needs_dihedral:
        pairs14 = pairs14[np.isin(pairs14, bondgraph.pair_keys(dihedrals[:, 0], dihedrals[:, 3]))]
    return [pairs12, pairs13, pairs14]


def _in_angles_or_dihedrals(pairs13: Integers, angles: Integers, dihedrals: Integers, place: Place) -> Flags:
    is_kept = np.isin(pairs13, bondgraph.pair_keys(angles[:, 0], angles[:, 2]))
    is_kept |= np.isin(pairs13, bondgraph.pair_keys(dihedrals[:, 0], dihedrals[:, 2]))
    # LAMMPS records these for the fourth atom alone.
    is_one_sided = ~is_kept & np.isin(pairs13, bondgraph.pair_keys(dihedrals[:, 1], dihedrals[:, 3]))
    if is_one_sided.any():
        place.warn(
            f"special_bonds angle yes: {is_one_sided.sum()} pairs are the second and fourth atoms of a dihedral, but "
            "end no angle. They keep their 1-3 weight here. In LAMMPS that depends on the neighbour bins, so its "
            "energy can differ, and jumps as atoms move. Add the missing angles, with no force constant if need be"
        )
    return is_kept | is_one_sided


def _also_three_bonds_apart(keys: Integers, bonds: Integers) -> Integers:
    """As across a five-membered ring."""
    neighbours: dict[int, set[int]] = {}
    for i, j in np.concatenate([bonds, bonds[:, ::-1]]).tolist() if len(keys) else ():
        neighbours.setdefault(i, set()).add(j)
    pairs = bondgraph.pairs_of(keys).tolist()
    return keys[np.array([any(neighbours[k] & neighbours[j] for k in neighbours[i]) for i, j in pairs], dtype=bool)]
