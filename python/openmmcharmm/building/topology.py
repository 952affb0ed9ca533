"""The Topology of a Model."""

import re

import openmm
from openmm import app, unit

from openmmcharmm.model import Model, cells
from openmmcharmm.model.elements import atomic_numbers, chemical_bonds, waters

_RESIDUE_ID = re.compile(r"(.*?)((?<=\d)[A-Za-z])?")


def box_vectors(model: Model) -> list[openmm.Vec3] | None:
    return None if model.box is None else [openmm.Vec3(*row) for row in cells.reduced(model.box).tolist()]


def build_topology(model: Model, standard_names: bool = True) -> app.Topology:
    """With `standard_names`, residues and atoms are named as by OpenMM's readers, and every water is an HOH."""
    topology, atoms = app.Topology(), model.atoms
    numbers = atomic_numbers(model).tolist()
    elements = {number: app.Element.getByAtomicNumber(number) if number else None for number in set(numbers)}
    residue_names, names, oxygens = atoms.residue_names.tolist(), atoms.names.tolist(), [-1] * len(numbers)
    labels = list(zip(atoms.segments.tolist(), atoms.residue_ids.tolist(), residue_names, strict=True))
    if standard_names:
        residue_names, names, oxygens = _standard_names(model)
    added, previous = [], None
    for index, (label, oxygen) in enumerate(zip(labels, oxygens, strict=True)):
        if previous is None or label[0] != previous[0][0]:
            chain = topology.addChain(label[0] or None)
        if (label, oxygen) != previous:
            number, insertion_code = _RESIDUE_ID.fullmatch(label[1]).groups()  # type: ignore[union-attr]
            residue = topology.addResidue(residue_names[index], chain, number, insertion_code or "")
        added.append(topology.addAtom(names[index], elements[numbers[index]], residue))
        previous = label, oxygen
    for i, j in [*chemical_bonds(model).tolist(), *model.drudes.atoms.tolist()]:
        topology.addBond(added[i], added[j])
    if (vectors := box_vectors(model)) is not None:
        topology.setPeriodicBoxVectors(unit.Quantity(vectors, unit.nanometer))
    return topology


def _standard_names(model: Model) -> tuple[list[str], list[str], list[int]]:
    """For each atom: the name of its residue, its own name, and the oxygen of its water or else -1."""
    app.PDBFile._loadNameReplacementTables()
    residue_table, atom_tables = app.PDBFile._residueNameReplacements, app.PDBFile._atomNameReplacements
    residues = [residue_table.get(name, name) for name in model.atoms.residue_names.tolist()]
    names = [
        atom_tables.get(residue, {}).get(name, name)
        for residue, name in zip(residues, model.atoms.names.tolist(), strict=True)
    ]
    # LAMMPS has no names, and may have many waters under one molecule ID.
    oxygens = [-1] * len(names)
    for oxygen, *hydrogens in waters(model).tolist():
        if residues[oxygen] != "HOH":
            for atom, name in zip((oxygen, *hydrogens), ("O", "H1", "H2"), strict=True):
                residues[atom], names[atom], oxygens[atom] = "HOH", name, oxygen
    for site, host in model.extra_particles().tolist():
        if oxygens[host] >= 0:
            residues[site], oxygens[site] = "HOH", oxygens[host]
    return residues, names, oxygens
