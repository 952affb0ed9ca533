"""Which bonds and angles of a Model become rigid."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from openmm import app

from openmmcharmm.errors import InputError
from openmmcharmm.model import Model, bondgraph
from openmmcharmm.model.arrays import Flags
from openmmcharmm.model.elements import atomic_numbers, chemical_bonds, waters
from openmmcharmm.model.geometry import length_across


@dataclass(frozen=True)
class Rigid:
    """A flag for each bond and each angle."""

    bonds: Flags
    angles: Flags

    def __or__(self, other: "Rigid") -> "Rigid":
        return Rigid(self.bonds | other.bonds, self.angles | other.angles)


def water_atoms(model: Model) -> Flags:
    water = np.zeros(len(model.positions), dtype=bool)
    water[waters(model)] = True
    return water


def choose(model: Model, constraints: Any, rigid_water: bool) -> Rigid:
    """By the rules of openmm.app."""
    if constraints not in (None, app.HBonds, app.AllBonds, app.HAngles):
        raise InputError(f"constraints must be None, HBonds, AllBonds or HAngles, not {constraints!r}")
    numbers, water = atomic_numbers(model), water_atoms(model)
    ends, corners = numbers[model.bonds.atoms], numbers[model.angles.atoms]
    # CHARMM's water has a bond between its hydrogens, which only a rigid water keeps fixed.
    in_water, across = water[model.bonds.atoms].all(axis=1), (ends == 1).all(axis=1)
    bonds = in_water & rigid_water
    if constraints is not None:
        bonds |= ((ends == 1).any(axis=1) | (constraints is not app.HBonds)) & ~(in_water & across)
    angles = water[model.angles.atoms].all(axis=1) & rigid_water
    if constraints is app.HAngles:
        hydrogens = (corners[:, [0, 2]] == 1).sum(axis=1)
        angles |= (hydrogens == 2) | ((hydrogens == 1) & (corners[:, 1] == 8))
    return Rigid(np.asarray(bonds & (ends > 0).all(axis=1)), np.asarray(angles & (corners > 0).all(axis=1)))


def distances(model: Model, rigid: Rigid) -> dict[tuple[int, int], float]:
    lengths = {(min(atoms), max(atoms)): r0 for atoms, (_, r0) in model.bonds[rigid.bonds].rows()}
    for (i, j, k), (_, theta0, _, _) in model.angles[rigid.angles].rows():
        a, b = (lengths.get((min(end, j), max(end, j))) for end in (i, k))
        if a is None or b is None:
            raise InputError(f"the angle of atoms {i + 1}, {j + 1} and {k + 1} cannot be rigid, as it lacks a bond")
        lengths.setdefault((min(i, k), max(i, k)), length_across(a, b, theta0))
    return lengths


def without(model: Model, rigid: Rigid) -> Model:
    """Leaves out the terms that constraints keep constant."""
    fixed = np.sort(bondgraph.pair_keys(*model.angles.atoms[rigid.angles][:, [0, 2]].T))
    across = bondgraph.contains(fixed, bondgraph.pair_keys(*model.bonds.atoms.T))
    held = bondgraph.pair_keys(*model.bonds.atoms[rigid.bonds | across].T)
    morse = model.morse_bonds[~np.isin(bondgraph.pair_keys(*model.morse_bonds.atoms.T), held)]
    return replace(
        model, bonds=model.bonds[~(rigid.bonds | across)], angles=model.angles[~rigid.angles], morse_bonds=morse
    )


def with_hydrogen_mass(model: Model, mass: float, rigid_water: bool) -> Model:
    """Each hydrogen takes what it gains from the atom that it is bonded to."""
    numbers, bonds, masses = atomic_numbers(model), chemical_bonds(model), model.atoms.masses.copy()
    light, heavy = np.concatenate([bonds, bonds[:, ::-1]]).T
    moves = (numbers[light] == 1) & (numbers[heavy] > 1) & ~(water_atoms(model)[light] & rigid_water)
    np.subtract.at(masses, heavy[moves], mass - masses[light[moves]])
    masses[light[moves]] = mass
    if not mass > 0 or (masses[heavy[moves]] <= 0).any():
        raise InputError(f"a hydrogen mass of {mass} leaves an atom without mass")
    return replace(model, atoms=replace(model.atoms, masses=masses))
