"""The elements and the waters of a Model, which its files give only as masses and bonds."""

import numpy as np
from openmm import app

from openmmcharmm.model import Model, bondgraph
from openmmcharmm.model.arrays import Integers, Reals

_HYDROGEN = 1.008
_LIGHTEST_ATOM = 0.5
_HEAVIEST_FREE_HYDROGEN = 3.95
_HEAVIEST_BONDED_HYDROGEN = 5.5


def atomic_numbers(model: Model) -> Integers:
    """0 for a virtual site or a Drude particle."""
    masses = model.atoms.element_masses.copy()
    masses[model.extra_particles()[:, 0]] = 0
    return from_masses(masses, model.bonds.atoms)


def from_masses(masses: Reals, bonds: Integers) -> Integers:
    """By the nearest mass, either as it is or with what repartitioning gave its hydrogens, whichever is nearer."""
    bonds = _distinct(bonds[(masses[bonds] > _LIGHTEST_ATOM).all(axis=1)])
    degrees = np.bincount(bonds.ravel(), minlength=len(masses))
    # A methyl carbon can be left as light as its hydrogens. Those of CHARMM's water have two bonds.
    limits = np.where(degrees > 0, _HEAVIEST_BONDED_HYDROGEN, _HEAVIEST_FREE_HYDROGEN)
    is_hydrogen = (masses < limits) & (degrees <= 2)
    centre, partner = np.concatenate([bonds, bonds[:, ::-1]]).T
    given_away = np.bincount(centre, is_hydrogen[partner] * (masses[partner] - _HYDROGEN), len(masses))
    (as_is, error), (restored, restored_error) = _nearest(masses), _nearest(masses + given_away)
    numbers = np.where(restored_error < error, restored, as_is)
    return np.where(is_hydrogen, masses > _LIGHTEST_ATOM, numbers)


def _nearest(masses: Reals) -> tuple[Integers, Reals]:
    values, kinds = np.unique(masses, return_inverse=True)
    found = [app.Element.getByMass(max(mass, _HYDROGEN)) for mass in values.tolist()]
    errors = np.abs(values - [element.mass._value for element in found])
    return np.array([element.atomic_number for element in found])[kinds], errors[kinds]


def _distinct(bonds: Integers) -> Integers:
    return bondgraph.pairs_of(bondgraph.distinct(bondgraph.pair_keys(*bonds.T)))


def chemical_bonds(model: Model) -> Integers:
    """Each bonded pair once, without the bond between the hydrogens of CHARMM's water."""
    bonds = _distinct(model.bonds.atoms)
    degrees = np.bincount(bonds.ravel(), minlength=len(model.positions))
    return bonds[~((atomic_numbers(model) == 1) & (degrees > 1))[bonds].all(axis=1)]


def waters(model: Model) -> Integers:
    """A row for each oxygen whose only bonds are to two hydrogens, followed by those."""
    numbers, bonds = atomic_numbers(model), chemical_bonds(model)
    bonds = bonds[numbers[bonds].min(axis=1) > 0]
    centre, partner = np.concatenate([bonds, bonds[:, ::-1]]).T
    hydrogens = np.bincount(centre, numbers[partner] == 1, len(numbers))
    is_oxygen = (numbers == 8) & (hydrogens == 2) & (np.bincount(centre, minlength=len(numbers)) == 2)
    centre, partner = centre[is_oxygen[centre]], partner[is_oxygen[centre]]
    order = np.lexsort([partner, centre])
    return np.column_stack([centre[order][::2], partner[order].reshape(-1, 2)])
