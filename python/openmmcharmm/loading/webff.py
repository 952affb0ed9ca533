"""WebFFParameters."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from openmm import app

from openmmcharmm.errors import InputError
from openmmcharmm.files.text import FileName, Source
from openmmcharmm.files.webff.reader import read_webff
from openmmcharmm.files.webff.schema import WebFFEntry, WebFFHeader
from openmmcharmm.files.webff.writer import webff_text
from openmmcharmm.files.writing import write_whole
from openmmcharmm.forces import CharmmAngleForce, CharmmDihedralForce
from openmmcharmm.model import bondgraph
from openmmcharmm.model.units import plain

_WILDCARDS = ("*", "X")


@dataclass
class WebFFParameters:
    """The angle and dihedral parameters of a WebFF file."""

    angles: list[WebFFEntry] = field(default_factory=list)
    dihedrals: list[WebFFEntry] = field(default_factory=list)
    header: WebFFHeader = field(default_factory=WebFFHeader)

    @staticmethod
    def read(file: FileName, kaPer: str | None = None) -> "WebFFParameters":
        """`kaPer`, "degree" or "radian", settles Ka's unit. Without it, an implausibly stiff angle is an error."""
        header, angles, dihedrals = read_webff(Source(file), kaPer)
        return WebFFParameters(angles, dihedrals, header)

    @staticmethod
    def fromForce(force: CharmmAngleForce, atomTypes: Sequence[str]) -> "WebFFParameters":
        """The angles of a force, given the type of each particle."""
        entries: dict[tuple[str, ...], WebFFEntry] = {}
        for index in range(force.getNumAngles()):
            *atoms, angle_type = force.getAngleParameters(index)
            if max(atoms) >= len(atomTypes):
                raise InputError(f"angle {index} has particle {max(atoms)}, but there are {len(atomTypes)} atom types")
            types = _oriented(atomTypes[atom] for atom in atoms)
            entry = WebFFEntry(types, tuple(plain(force.getAngleTypeParameters(angle_type))))
            if entries.setdefault(types, entry) != entry:
                raise InputError(f"angle {index} differs from an earlier one of the same atom types, {entry}")
        return WebFFParameters(list(entries.values()))

    def write(self, file: FileName, metric: bool = False) -> None:
        """In kcal/mol and Å, or with `metric` in kJ/mol and nm. Ka is per degree squared, as the schema demands."""
        path = Path(file)
        write_whole(path.parent, {path.name: webff_text(self.header, self.angles, self.dihedrals, metric)})

    def writeForceField(self, file: FileName) -> None:
        """Write the set as the tags of a ForceField's XML, with its atom types as classes."""
        root = Element("ForceField")
        for tag, entries in (("Angle", self.angles), ("Dihedral", self.dihedrals)):
            parent = SubElement(root, f"Charmm{tag}Force") if entries else root
            # A ForceField takes the first entry with wildcards that fits.
            ranked = sorted(
                entries,
                key=lambda entry: (entry.precedence or math.inf, sum(name in _WILDCARDS for name in entry.atomTypes)),
            )
            for types in dict.fromkeys(_oriented(entry.atomTypes) for entry in ranked):
                best = _best_entries([entry for entry in entries if _oriented(entry.atomTypes) == types], types)
                attributes = {f"class{n}": name * (name not in _WILDCARDS) for n, name in enumerate(types, 1)}
                for n, entry in enumerate(best, 1):
                    names = (
                        ("k", "theta0", "kUB", "rUB") if tag == "Angle" else (f"k{n}", f"periodicity{n}", f"phase{n}")
                    )
                    attributes |= {name: str(value) for name, value in zip(names, entry.values, strict=False)}
                SubElement(parent, tag, attributes)
        indent(root)
        write_whole(Path(file).parent, {Path(file).name: tostring(root, encoding="unicode") + "\n"})

    def createForces(
        self, topology: app.Topology, atomTypes: Sequence[str]
    ) -> list[CharmmAngleForce | CharmmDihedralForce]:
        """A force for the Topology's angles and one for its dihedrals, if the set has any. There are no 1-4 pairs.

        Of the entries that match, one without wildcards wins, then the lowest precedence, then the fewest wildcards,
        then the highest version.

        Args:
            atomTypes: the type of each atom, in the Topology's order
        """
        if len(atomTypes) != topology.getNumAtoms():
            raise InputError(f"there are {len(atomTypes)} atom types for {topology.getNumAtoms()} atoms")
        angles, dihedrals = bondgraph.paths((bond[0].index, bond[1].index) for bond in topology.bonds())
        angle_force, dihedral_force = CharmmAngleForce(), CharmmDihedralForce()
        forces: list[CharmmAngleForce | CharmmDihedralForce] = []
        missing = []
        if self.angles:
            missing += _apply(self.angles, angles, atomTypes, angle_force.addAngleType, angle_force.addAngle)
            forces.append(angle_force)
        if self.dihedrals:
            adders = dihedral_force.addDihedralType, dihedral_force.addDihedral
            missing += _apply(self.dihedrals, dihedrals, atomTypes, *adders)
            forces.append(dihedral_force)
        if missing:
            raise InputError("\n  ".join([f"{self.header.name or 'the set'} has no parameters for:", *missing]))
        return forces


def _oriented(names: Iterable[str]) -> tuple[str, ...]:
    types = tuple(map(str, names))
    return min(types, types[::-1])


def _apply(
    entries: list[WebFFEntry],
    terms: Sequence[tuple[int, ...]],
    atom_types: Sequence[str],
    add_type: Callable[..., int],
    add_term: Callable[..., int],
) -> list[str]:
    """Returns a description of each kind of term that has no entry."""
    added: dict[tuple[str, ...], list[int]] = {}
    missing = []
    for atoms in terms:
        types = _oriented(atom_types[atom] for atom in atoms)
        if types not in added:
            added[types] = [add_type(*entry.values) for entry in _best_entries(entries, types)]
            if not added[types]:
                missing.append(f"{'angle' if len(types) == 3 else 'dihedral'} {' '.join(types)}, as in atoms {atoms}")
        for index in added[types]:
            add_term(*atoms, index)
    return missing


def _best_entries(entries: list[WebFFEntry], types: tuple[str, ...]) -> list[WebFFEntry]:
    """One for an angle, and one of each periodicity for a dihedral."""

    def matches(entry: WebFFEntry, way: tuple[str, ...]) -> bool:
        return all(name == own or name in _WILDCARDS for name, own in zip(entry.atomTypes, way, strict=True))

    def rank(entry: WebFFEntry) -> tuple[float, ...]:
        wildcards = 0 if _oriented(entry.atomTypes) == types else sum(name in _WILDCARDS for name in entry.atomTypes)
        return wildcards > 0, entry.precedence or math.inf, wildcards

    found = [entry for entry in entries if matches(entry, types) or matches(entry, types[::-1])]
    best_rank = min(map(rank, found), default=None)
    chosen: dict[float, WebFFEntry] = {}
    for entry in sorted(found, key=lambda entry: -float(entry.version or 0)):
        if rank(entry) == best_rank:
            rival = chosen.setdefault(entry.values[1] if len(types) == 4 else 0, entry)
            if rival.values != entry.values and float(rival.version or 0) == float(entry.version or 0):
                raise InputError(f"{rival} and {entry} differ, and no precedence or version says which holds")
    return list(chosen.values())
