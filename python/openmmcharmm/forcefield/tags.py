"""The tags <CharmmAngleForce> and <CharmmDihedralForce> of a ForceField's XML."""

import math
import re
from collections.abc import Sequence
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
import openmm
from openmm import app
from openmm.app import forcefield

from openmmcharmm.building.bonded import add_types
from openmmcharmm.building.constraint_angles import constraint_angles
from openmmcharmm.editing.term_arrays import constraints_of, masses_of, particles_of, terms_of
from openmmcharmm.errors import InputError
from openmmcharmm.forcefield import internals
from openmmcharmm.forcefield.terms import flexible_angles
from openmmcharmm.forces import CharmmAngleForce, CharmmDihedralForce
from openmmcharmm.model import Terms, bondgraph
from openmmcharmm.model.arrays import Integers
from openmmcharmm.model.weights import computeDihedralWeights

_METHODS = {
    "ljMethod": ("PlainLJ", "ForceSwitch"),
    "coulombMethod": ("PlainCoulomb", "ForceShift", "Shift", "DistanceDielectric"),
}
_SETTERS = {
    "ljMethod": "setLJMethod",
    "ljSwitchingDistance": "setLJSwitchingDistance",
    "ljCutoffDistance": "setLJCutoffDistance",
    "coulombMethod": "setCoulombMethod",
    "coulombCutoffDistance": "setCoulombCutoffDistance",
    "coulombConstant": "setCoulombConstant",
}


def register() -> None:
    forcefield.parsers["CharmmAngleForce"] = _parse_angles
    forcefield.parsers["CharmmDihedralForce"] = _parse_dihedrals


def _error(element: Element, cause: str) -> InputError:
    attributes = "".join(f' {name}="{value}"' for name, value in element.attrib.items())
    return InputError(f"<{element.tag}{attributes}>: {cause}")


def _number(element: Element, name: str, default: float | None = None) -> float:
    try:
        value = float(element.attrib[name]) if default is None or name in element.attrib else default
    except (KeyError, ValueError):
        value = math.nan
    if not math.isfinite(value):
        raise _error(element, f"{name} must be given as a number")
    return value


class _Table:
    """Entries by atom types or classes, of which an empty one is a wildcard. An exact one wins, and else the first."""

    def __init__(self, force_field: app.ForceField, size: int) -> None:
        self._force_field, self._size = force_field, size
        self._entries: list[tuple[list[tuple[bool, str]], Any]] = []

    def __bool__(self) -> bool:
        return bool(self._entries)

    def add(self, element: Element, allowed: str, values: Any) -> None:
        """`allowed` is a pattern for its other attributes."""
        keys, rest = [], set(element.attrib)
        for suffix in map(str, range(1, self._size + 1)) if self._size > 1 else [""]:
            if len(given := rest & {f"type{suffix}", f"class{suffix}"}) != 1:
                raise _error(element, f"it needs either type{suffix} or class{suffix}")
            rest -= given
            keys.append((f"class{suffix}" in given, element.attrib[given.pop()]))
        if unknown := sorted(name for name in rest if not re.fullmatch(allowed, name)):
            raise _error(element, f"{unknown[0]} is no attribute of this tag")
        self._entries.append((keys, values))

    def find(self, types: Sequence[str]) -> Any:
        names = [(name, internals.class_of(self._force_field, name)) for name in types]
        found = [
            (keys, values)
            for keys, values in self._entries
            if any(
                all(key in ("", own[is_class]) for (is_class, key), own in zip(keys, way, strict=True))
                for way in (names, names[::-1])
            )
        ]
        return min(found, key=lambda entry: not all(key for _, key in entry[0]))[1] if found else None

    def for_each(self, data: Any, terms: Sequence[Sequence[int]]) -> list[Any]:
        keys = [tuple(data.atomType[data.atoms[i]] for i in atoms) for atoms in terms]
        found = {key: self.find(key) for key in set(keys)}
        return [found[key] for key in keys]


class _Generator:
    def createForce(self, *_: Any) -> None:
        """Its force needs the lengths of the bonds, and the exceptions."""


def _generator(force_field: app.ForceField, cls: type) -> Any:
    if not internals.generators(force_field, cls):
        internals.register_last(force_field, cls(force_field))
    return internals.generators(force_field, cls)[0]


class _Angles(_Generator):
    def __init__(self, force_field: app.ForceField) -> None:
        self.table = _Table(force_field, 3)

    def finishCharmmSystem(self, system: openmm.System, data: Any, args: Any) -> None:
        rows = [
            [*atoms, *values]
            for atoms, values in zip(data.angles, self.table.for_each(data, data.angles), strict=True)
            if values
        ]
        table = np.reshape(rows, (-1, 7))
        angles, force = (
            flexible_angles(system, data, args, Terms(table[:, :3].astype(np.int64), table[:, 3:])),
            CharmmAngleForce(),
        )
        force.addAngles(angles.atoms, add_types(force.addAngleTypes, angles.values))
        system.addForce(force)
        pairs = constraints_of(system).atoms
        if len(pairs) and (
            repeated := constraint_angles(masses_of(system), pairs, Terms(angles.atoms, angles.values[:, 1:2]))
        ):
            system.addForce(repeated)


def _parse_angles(element: Element, force_field: app.ForceField) -> None:
    if element.attrib:
        raise _error(element, "this tag has no attributes")
    table = _generator(force_field, _Angles).table
    for child in element:
        if child.tag != "Angle":
            raise _error(child, "a <CharmmAngleForce> holds only <Angle>")
        spring = None if "kUB" in child.attrib or "rUB" in child.attrib else 0.0
        values = [
            _number(child, "k"),
            _number(child, "theta0"),
            _number(child, "kUB", spring),
            _number(child, "rUB", spring),
        ]
        _try(child, CharmmAngleForce().addAngleType, *values)
        table.add(child, "k|theta0|kUB|rUB", values)


def _try(element: Element, method: Any, *values: Any) -> None:
    try:
        method(*values)
    except openmm.OpenMMException as error:
        raise _error(element, str(error).rpartition(": ")[2]) from None


class _Dihedrals(_Generator):
    def __init__(self, force_field: app.ForceField) -> None:
        self.torsions, self.atoms, self.pairs = (_Table(force_field, size) for size in (4, 1, 2))
        self.settings: dict[str, Any] = {}

    def finishCharmmSystem(self, system: openmm.System, data: Any, _: Any) -> None:
        force = CharmmDihedralForce()
        for name, value in self.settings.items():
            getattr(force, _SETTERS[name])(value)
        # Where there are 1-4 pairs, a dihedral without an entry still carries its pair.
        nothing = [(0.0, 0, 0.0)] * bool(self.atoms)
        series = zip(data.propers, self.torsions.for_each(data, data.propers), strict=True)
        table = np.reshape([[*atoms, *term] for atoms, terms in series for term in terms or nothing], (-1, 7))
        quads, values = table[:, :4].astype(np.int64), np.zeros((len(table), 4))
        if self.atoms:
            values[:, 0] = computeDihedralWeights([(bond.atom1, bond.atom2) for bond in data.bonds], quads)
            ends = quads[values[:, 0] > 0][:, [0, 3]]
            values[values[:, 0] > 0, 1:] = self._pair_values(system, data, ends)
            _remove_pairs(system, ends)
        force.addDihedrals(
            quads, add_types(force.addDihedralTypes, np.column_stack([table[:, 4:], values[:, 0]])), *values[:, 1:].T
        )
        system.addForce(force)

    def _pair_values(self, system: openmm.System, data: Any, ends: Integers) -> Any:
        nonbonded = [
            particles_of(force)[:, 0] for force in system.getForces() if isinstance(force, openmm.NonbondedForce)
        ]
        atoms, own = np.unique(ends).tolist(), np.zeros((len(data.atoms), 3))
        for i, values in zip(atoms, self.atoms.for_each(data, [[i] for i in atoms]), strict=True):
            atom = data.atoms[i]
            charge = (values or {}).get(
                "charge", nonbonded[0][i] if nonbonded else data.atomParameters[atom].get("charge")
            )
            if values is None or charge is None:
                lacking = "charge" if values else "<Atom>"
                raise InputError(f"<CharmmDihedralForce> has no {lacking} for the type {data.atomType[atom]}")
            own[i] = charge, values["sigma14"], values["epsilon14"]
        first, second = own[ends[:, 0]].T, own[ends[:, 1]].T
        mixed = np.column_stack([first[0] * second[0], (first[1] + second[1]) / 2, np.sqrt(first[2] * second[2])])
        for index, values in enumerate(self.pairs.for_each(data, ends.tolist())):
            mixed[index, 1:] = values or mixed[index, 1:]
        return mixed


def _remove_pairs(system: openmm.System, pairs: Integers) -> None:
    """From <NonbondedForce> and <LennardJonesForce>, so that none is counted twice."""
    keys = bondgraph.distinct(bondgraph.pair_keys(*pairs.T))
    for force in system.getForces():
        if isinstance(force, openmm.NonbondedForce) or force.getName() == "LennardJones14":
            atoms = terms_of(force).atoms
            for index in np.flatnonzero(bondgraph.contains(keys, bondgraph.pair_keys(*atoms.T))).tolist():
                if isinstance(force, openmm.NonbondedForce):
                    force.setExceptionParameters(index, *atoms[index].tolist(), 0.0, 1.0, 0.0)
                else:
                    force.setBondParameters(index, *atoms[index].tolist(), [1.0, 0.0])


def _parse_dihedrals(element: Element, force_field: app.ForceField) -> None:
    generator = _generator(force_field, _Dihedrals)
    for name, text in element.attrib.items():
        if name not in _SETTERS or text not in _METHODS.get(name, [text]):
            raise _error(element, f"{name} must be one of {', '.join(_METHODS.get(name, _SETTERS))}")
        value = getattr(CharmmDihedralForce, text) if name in _METHODS else _number(element, name)
        _try(element, getattr(CharmmDihedralForce(), _SETTERS[name]), value)
        if generator.settings.setdefault(name, value) != value:
            raise _error(element, f"an earlier tag has another {name}")
    for child in element:
        if child.tag == "Dihedral":
            generator.torsions.add(child, r"(k|periodicity|phase)[1-9]\d*", _series(child))
        elif child.tag in ("Atom", "Pair"):
            names = ["sigma14", "epsilon14", *["charge"] * (child.tag == "Atom" and "charge" in child.attrib)]
            values = {name: _number(child, name) for name in names}
            if min(values["sigma14"], values["epsilon14"]) < 0:
                raise _error(child, "sigma14 and epsilon14 must not be negative")
            table, row = (generator.atoms, values) if child.tag == "Atom" else (generator.pairs, list(values.values()))
            table.add(child, "|".join(names), row)
        else:
            raise _error(child, "a <CharmmDihedralForce> holds only <Dihedral>, <Atom> and <Pair>")


def _series(element: Element) -> list[tuple[float, ...]]:
    numbers = {
        int(found[1]) for name in element.attrib if (found := re.fullmatch(r"(?:k|periodicity|phase)(\d+)", name))
    }
    terms = [
        tuple(_number(element, f"{name}{n}") for name in ("k", "periodicity", "phase")) for n in sorted(numbers) or [1]
    ]
    for k, periodicity, phase in terms:
        if periodicity % 1 or abs(periodicity) > 1e6:
            raise _error(element, "a periodicity must be a small integer")
        _try(element, CharmmDihedralForce().addDihedralType, k, int(periodicity), phase)
    return terms
