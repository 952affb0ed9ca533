"""The Topology of a Model."""

import numpy as np
import openmm
from openmm import app, unit

from openmmcharmm import bondgraph, cells
from openmmcharmm.bondgraph import Integers
from openmmcharmm.model import Model

_HEAVIEST_HYDROGEN = 3.95


def atomic_numbers(model: Model) -> Integers:
    """By the nearest mass, and 0 for a site without one."""
    masses, kinds = np.unique(model.atoms.element_masses, return_inverse=True)
    numbers = np.array([_atomic_number(mass) for mass in masses.tolist()])[kinds]
    numbers[np.concatenate([model.lone_pairs.atoms[:, 0], model.collinear_pairs.atoms[:, 0]])] = 0
    return numbers


def _atomic_number(mass: float) -> int:
    if mass < _HEAVIEST_HYDROGEN:
        return int(mass > 0.5)
    return int(app.Element.getByMass(mass).atomic_number)


def chemical_bonds(model: Model) -> Integers:
    """Each bonded pair once, without the bond between the hydrogens of CHARMM's water."""
    bonds = bondgraph.pairs_of(bondgraph.distinct(bondgraph.pair_keys(*model.bonds.atoms.T)))
    degrees = np.bincount(bonds.ravel(), minlength=len(model.positions))
    return bonds[~((atomic_numbers(model) == 1) & (degrees > 1))[bonds].all(axis=1)]


def box_vectors(model: Model) -> list[openmm.Vec3] | None:
    return None if model.box is None else [openmm.Vec3(*row) for row in cells.reduced(model.box).tolist()]


def build_topology(model: Model) -> app.Topology:
    topology, atoms = app.Topology(), model.atoms
    numbers = atomic_numbers(model).tolist()
    elements = {number: app.Element.getByAtomicNumber(number) if number else None for number in set(numbers)}
    labels = zip(atoms.segments.tolist(), atoms.residue_ids.tolist(), atoms.residue_names.tolist(), strict=True)
    added, previous = [], None
    for label, name, number in zip(labels, atoms.names.tolist(), numbers, strict=True):
        if previous is None or label[0] != previous[0]:
            chain = topology.addChain(label[0] or None)
        if label != previous:
            residue = topology.addResidue(label[2], chain, label[1])
        added.append(topology.addAtom(name, elements[number], residue))
        previous = label
    for i, j in chemical_bonds(model).tolist():
        topology.addBond(added[i], added[j])
    if (vectors := box_vectors(model)) is not None:
        topology.setPeriodicBoxVectors(unit.Quantity(vectors, unit.nanometer))
    return topology
