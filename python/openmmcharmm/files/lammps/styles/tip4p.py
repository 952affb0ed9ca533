"""The TIP4P pair styles, whose charge sites become atoms of the Model."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from openmmcharmm.files.lammps.state import State
from openmmcharmm.files.lammps.styles.pair import PairStyle
from openmmcharmm.model import Atoms, Model, Terms
from openmmcharmm.model.arrays import Integers
from openmmcharmm.model.units import ANGSTROM


def with_sites(model: Model, state: State, pair: PairStyle) -> Model:
    """Each site follows its water's hydrogens, and takes the charge of the oxygen."""
    place, structure = pair.place, state.atoms(pair.place)
    kinds = ("atom", "atom", "bond", "angle")
    oxygen, hydrogen, *bonded = (
        state.types(kind, word, place)[0] for kind, word in zip(kinds, pair.water, strict=True)
    )
    rest_values = []
    for kind, index in zip(kinds[2:], bonded, strict=True):
        rows = state.bonded[kind].coefficients.get(index, ("", []))[1] if kind in state.bonded else []
        if not rows or not rows[0][1]:
            raise place.error(f"TIP4P needs the rest value of {kind} type {index + 1}")
        rest_values.append(rows[0][1])
    share = ANGSTROM * pair.site_distance / (math.cos(rest_values[1] / 2) * rest_values[0])
    oxygens = np.flatnonzero(structure.types == oxygen)
    following = (oxygens[:, None] + [1, 2]).clip(max=len(structure.ids) - 1)
    is_water = (structure.types[following] == hydrogen) & (
        structure.ids[following] == structure.ids[oxygens, None] + [1, 2]
    )
    if not is_water.all():
        raise place.error(
            f"the two ids after TIP4P oxygen {structure.ids[oxygens[~is_water.all(axis=1)][0]]} are not its hydrogens"
        )
    return _inserted(model, oxygens, share / 2)


def _inserted(model: Model, oxygens: Integers, weight: float) -> Model:
    count = len(model.positions)
    moved = np.arange(count) + np.searchsorted(oxygens + 3, np.arange(count), side="right")
    sites, source = moved[oxygens] + 3, np.insert(np.arange(count), oxygens + 3, oxygens)
    holder = moved.copy()
    holder[oxygens] = sites
    terms: dict[str, Any] = {name: Terms(moved[one.atoms], one.values) for name, one in model.terms().items()}
    waters = moved[oxygens[:, None] + np.arange(3)]
    terms["average_sites"] = Terms(np.column_stack([sites, waters]), np.full((len(sites), 1), weight))

    excluded, pairs = model.exclusions.atoms, model.scaled_pairs
    excluded = np.unique(
        np.concatenate([moved[excluded], holder[excluded], np.column_stack([sites, waters[:, 0]])]), axis=0
    )
    terms["exclusions"] = Terms(excluded, np.zeros((len(excluded), 0)))
    is_split = np.asarray(np.isin(pairs.atoms, oxygens).any(axis=1))
    kept = pairs.values * np.where(is_split[:, None], [0, 1, 1, 1], 1)
    terms["scaled_pairs"] = Terms(
        np.concatenate([moved[pairs.atoms], holder[pairs.atoms[is_split]]]),
        np.concatenate([kept, pairs.values[is_split] * [1, 1, 0, 1]]),
    )

    atoms = Atoms(*(values[source] for values in vars(model.atoms).values()))
    atoms.names[sites], atoms.masses[sites], atoms.element_masses[sites] = "M", 0, 0
    atoms.charges[waters[:, 0]], atoms.lj_types[sites] = 0, len(model.sigma)
    positions = model.positions[source]
    positions[sites] += weight * (positions[waters[:, 1:]] - positions[waters[:, :1]]).sum(axis=1)
    velocities = None if model.velocities is None else model.velocities[source] * (atoms.masses > 0)[:, None]
    sigma, epsilon = np.pad(model.sigma, (0, 1)), np.pad(model.epsilon, (0, 1))
    return replace(
        model, atoms=atoms, positions=positions, velocities=velocities, sigma=sigma, epsilon=epsilon, **terms
    )
