"""Gives the residues of loadCharmmToppar() their terms, when a ForceField makes a System."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, cast

import numpy as np
import openmm
from openmm import app
from openmm.app import forcefield
from openmm.app.internal import compiled

from openmmcharmm.building.bonded import cmap_force, harmonic_torsions
from openmmcharmm.editing.term_arrays import terms_of
from openmmcharmm.files.charmm.force_field import rules
from openmmcharmm.files.charmm.force_field.assignment import Assignment
from openmmcharmm.files.charmm.force_field.parameters import ParameterSet
from openmmcharmm.files.charmm.force_field.wildcards import matches
from openmmcharmm.files.charmm.formats.parameter_lines import Entry, ParameterLines
from openmmcharmm.files.charmm.residues import Molecule, Residue
from openmmcharmm.forcefield import internals
from openmmcharmm.forcefield.terms import bond_between, flexible_angles, force_of
from openmmcharmm.model import Terms
from openmmcharmm.model.arrays import Integers


@dataclass
class Loaded:
    """A residue of loadCharmmToppar(), with the parameters that hold for it."""

    residue: Residue
    molecule: Molecule
    lines: ParameterLines
    parameters: ParameterSet
    template: Any = None

    @cached_property
    def assigned(self) -> Assignment:
        return Assignment(cast(Any, self.molecule), self.lines, rules.CHARMM)

    def nbfix(self, first: str, second: str) -> tuple[float, ...] | None:
        for patterns, values in reversed(self.parameters.nbfix.items()):
            for one, other in (patterns, patterns[::-1]):
                if (one == "X" or matches(first, one)) and (other == "X" or matches(second, other)):
                    return values
        return None


class TopparGenerator:
    """Each residue has atom types and classes of its own, so that no other generator gives it a bonded term."""

    def __init__(self, force_field: app.ForceField) -> None:
        self._force_field = force_field
        self.by_type: dict[str, tuple[Loaded, str]] = {}
        """For each of those types, its residue and its name in CHARMM."""
        self.loaded: list[Loaded] = []
        self.entries: list[Entry] = []
        self.masses: dict[str, float] = {}
        self.cgenff_version = internals.cgenff_version(force_field)
        self._pairs_done: set[frozenset[str]] = set()

    def match(self, _: app.ForceField, residue: Any, bonded: Any, *options: bool) -> Any:
        """These residues come before the ForceField's own. Among them, one of the same name comes first."""
        name, size = "TIP3" if residue.name == "HOH" else residue.name, len(list(residue.atoms()))
        sized = [one for one in self.loaded if (one.molecule.masses > 0).sum() <= size <= len(one.molecule.masses)]
        fitting = [
            one for one in sized if compiled.matchResidueToTemplate(residue, one.template, bonded, *options) is not None
        ]
        fitting = [one for one in fitting if one.residue.name == name][-1:] or fitting
        return fitting[0].template if len(fitting) == 1 else None

    def createForce(self, _: openmm.System, data: Any, *settings: Any) -> None:
        """It runs before the other generators."""
        for residue, loaded in self._residues(data):
            _prefer_names(data, residue, loaded)
        present = set(data.atomType.values())
        for atom_type in present & self.by_type.keys():
            for other in present:
                self._add_nbfix(atom_type, other)

    def finishCharmmSystem(self, system: openmm.System, data: Any, args: Any) -> None:
        placed = []
        for residue, loaded in self._residues(data):
            indices = np.zeros(len(loaded.residue.atoms), dtype=np.int64)
            for atom in residue.atoms():
                indices[data.atomTemplateIndexes[atom]] = atom.index
            placed.append((loaded, indices))
        if placed:
            _add_bonds_and_angles(system, data, args, placed)
            _add_torsions(system, placed)
            self._set_pairs_14(system, data)

    def _residues(self, data: Any) -> list[tuple[Any, Loaded]]:
        ours = (atom for atom in data.atoms if data.atomType[atom] in self.by_type)
        return list({atom.residue: self.by_type[data.atomType[atom]][0] for atom in ours}.items())

    def _add_nbfix(self, ours: str, other: str) -> None:
        """That of the residues' own files, or else the ForceField's for the same classes."""
        if (pair := frozenset((ours, other))) in self._pairs_done:
            return
        (generator,) = internals.generators(self._force_field, forcefield.LennardJonesGenerator)
        names = [
            self.by_type[one][1] if one in self.by_type else internals.class_of(self._force_field, one)
            for one in (ours, other)
        ]
        files = (self.by_type[one][0] for one in (ours, other) if one in self.by_type)
        values = next(filter(None, (loaded.nbfix(*names) for loaded in files)), None)
        if values is None and (examples := self._examples(*names)):
            values = generator.getNBFIX(*examples)
        if values is not None:
            generator.registerNBFIX({"type1": ours, "type2": other, "sigma": values[0], "epsilon": values[1]})
        self._pairs_done.add(pair)

    def _examples(self, *names: str) -> list[str]:
        found = internals.examples_of(self._force_field, set(names))
        return [found[name].name for name in names] if len(found) == len(set(names)) else []

    def _set_pairs_14(self, system: openmm.System, data: Any) -> None:
        """A ForceField's NBFIX has no 1-4 columns."""
        is_ours = np.array([data.atomType[atom] in self.by_type for atom in data.atoms])
        for force in (force for force in system.getForces() if force.getName() == "LennardJones14"):
            pairs = terms_of(force).atoms
            for index in np.flatnonzero(is_ours[pairs].all(axis=1)).tolist():
                (loaded, first), (_, second) = (self.by_type[data.atomType[data.atoms[i]]] for i in pairs[index])
                if values := loaded.nbfix(first, second):
                    force.setBondParameters(index, *pairs[index].tolist(), values[2:])


def _prefer_names(data: Any, residue: Any, loaded: Loaded) -> None:
    """Bonds cannot tell the two oxygens of a carboxylate apart, though an improper can."""
    order, atoms = list(loaded.residue.atoms), list(residue.atoms())
    if sorted(order) != sorted(atom.name for atom in atoms):
        return
    places = {atom.index: order.index(atom.name) for atom in atoms}
    bonds = {frozenset((places[i], places.get(j))) for i in places for j in data.bondedToAtom[i]}
    same_elements = all(atom.element == loaded.template.atoms[places[atom.index]].element for atom in atoms)
    if same_elements and bonds == set(map(frozenset, loaded.molecule.bonds.tolist())):
        # The System has its virtual sites already.
        sites = {atom: data.virtualSites[atom] for atom in atoms if atom in data.virtualSites}
        data.recordMatchedAtomParameters(residue, loaded.template, list(places.values()))
        data.virtualSites.update(sites)


def _joined(placed: list[tuple[Loaded, Integers]], name: str) -> Terms:
    parts = [(getattr(loaded.assigned, name), indices) for loaded, indices in placed]
    return Terms.joined([Terms(indices[one.atoms], one.values) for one, indices in parts])


def _add_bonds_and_angles(system: openmm.System, data: Any, args: Any, placed: list[tuple[Loaded, Integers]]) -> None:
    bonds, angles = force_of(system, openmm.HarmonicBondForce), force_of(system, openmm.HarmonicAngleForce)
    for (i, j), (k, length) in _joined(placed, "bonds").rows():
        bond = bond_between(data, i, j)
        bond.length = length
        if bond.isConstrained:
            data.addConstraint(system, i, j, length)
        if k and (not bond.isConstrained or args.get("flexibleConstraints", False)):
            bonds.addBond(i, j, length, 2 * k)
    for atoms, (k, theta0, k_ub, r_ub) in flexible_angles(system, data, args, _joined(placed, "angles")).rows():
        angles.addAngle(*atoms, theta0, 2 * k)
        if k_ub:
            bonds.addBond(atoms[0], atoms[2], r_ub, 2 * k_ub)


def _add_torsions(system: openmm.System, placed: list[tuple[Loaded, Integers]]) -> None:
    periodic = force_of(system, openmm.PeriodicTorsionForce)
    for name in ("dihedrals", "impropers"):
        terms = _joined(placed, name)
        is_harmonic = terms.values[:, 1] == 0
        for atoms, (k, n, phase) in terms[~is_harmonic].rows():
            periodic.addTorsion(*atoms, int(n), phase, k)
        if is_harmonic.any():
            force = harmonic_torsions(Terms(terms.atoms, terms.values[:, [0, 2]])[is_harmonic], unsigned=False)
            force.setName(name.removesuffix("s"))
            system.addForce(force)
    # K (1 + cos 90°) is K.
    for atoms, (k, *_) in _joined(placed, "constant_dihedrals").rows():
        periodic.addTorsion(*atoms, 0, np.pi / 2, k)
    for loaded, indices in placed:
        if len(maps := loaded.assigned.cmaps):
            system.addForce(cmap_force(Terms(indices[maps.atoms], maps.values), loaded.assigned.cmap_grids))
