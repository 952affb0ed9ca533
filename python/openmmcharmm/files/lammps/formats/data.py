"""Data files."""

import re

import numpy as np

from openmmcharmm.errors import Place
from openmmcharmm.files.kinds import refuse_lammps_restart
from openmmcharmm.files.lammps.formats.tables import Table
from openmmcharmm.files.lammps.structure import BONDED_KINDS, Structure
from openmmcharmm.files.text import Source, integer, is_number, reals
from openmmcharmm.model import cells
from openmmcharmm.model.arrays import Flags, Reals

TYPE_KINDS = ("atom", *BONDED_KINDS)
ATOM_COLUMNS = {
    "full": ("molecule", "type", "charge"),
    "molecular": ("molecule", "type"),
    "angle": ("molecule", "type"),
    "bond": ("molecule", "type"),
    "charge": ("type", "charge"),
    "atomic": ("type",),
}
"""Those between the id and the position."""
MAX_ATOM_TYPES = 5_000
MAX_COUNT = 5 * cells.MAX_ATOMS
MAX_TYPES = 10_000_000

_HEADING = re.compile(r"[ \t]*([A-Za-z][A-Za-z \t]*?)[ \t]*(?:#[ \t]*(\S*).*)?")
_COUNTS = {"atoms", "crossterms", *(f"{kind}s" for kind in BONDED_KINDS), *(f"{kind} types" for kind in TYPE_KINDS)}
_CELL = {"xlo xhi": 2, "ylo yhi": 2, "zlo zhi": 2, "xy xz yz": 3, "avec": 3, "bvec": 3, "cvec": 3, "abc origin": 3}
_SECTIONS = {"atoms", "velocities", "masses", "pair coeffs", "pairij coeffs", "cmap"}
_SECTIONS |= {name for kind in BONDED_KINDS for name in (f"{kind}s", f"{kind} coeffs")}
_SECTIONS |= {f"{kind} type labels" for kind in TYPE_KINDS}


class DataFile:
    """Section names are in lower case, and `hints` has the style that a comment gives beside one."""

    def __init__(self, source: Source) -> None:
        refuse_lammps_restart(source)
        self.source = source
        self.sections: dict[str, Table] = {}
        self.hints: dict[str, str] = {}
        self.counts = dict.fromkeys(_COUNTS, 0)
        self._cell: dict[str, list[float]] = {}
        lines = enumerate(source.lines[1:], 2)
        headings = [
            (i, match) for i, line in lines if line.lstrip()[:1].isalpha() and (match := _HEADING.fullmatch(line))
        ]
        ends = [*(number - 1 for number, _ in headings), len(source.lines)]
        for place, words in Table(source, 1, ends[0]).rows():
            self._read_header_line(words, place)
        for (number, match), end in zip(headings, ends[1:], strict=True):
            name = " ".join(match[1].lower().split())
            if name not in _SECTIONS or name in self.sections:
                raise source.at(number).error(
                    f"the section {match[1]} is {'repeated' if name in _SECTIONS else 'not supported'}"
                )
            self.sections[name], self.hints[name] = Table(source, number, end), match[2] or ""
        self.labels = {kind: self._read_labels(kind) for kind in TYPE_KINDS}

    def _read_header_line(self, words: list[str], place: Place) -> None:
        numbers = [word for word in words if is_number(word)]
        name = " ".join(words[len(numbers) :]).lower()
        if name in _CELL:
            self._cell[name] = reals(numbers, place, _CELL[name])
        elif name in _COUNTS and len(numbers) == 1:
            limit = MAX_ATOM_TYPES if name == "atom types" else MAX_TYPES if "types" in name else MAX_COUNT
            self.counts[name] = integer(numbers[0], place)
            if not 0 <= self.counts[name] <= limit:
                raise place.error(f"the number of {name} must be from 0 to {limit:,}")
        elif not name.startswith("extra ") and numbers != ["0"]:
            raise place.error(f"the header line {' '.join(words)[:60]!r} is not supported")

    def _read_labels(self, kind: str) -> dict[str, int]:
        labels = {}
        for place, words in self.rows(f"{kind} type labels", self.counts[f"{kind} types"]):
            if len(words) != 2:
                raise place.error("expected a type and its label")
            labels[words[1]] = integer(words[0], place)
        return labels

    def rows(self, section: str, count: int) -> list[tuple[Place, list[str]]]:
        """None if the section is absent."""
        if section not in self.sections:
            return []
        rows = list(self.sections[section].rows())
        self.sections[section].require_count(len(rows), count)
        return rows

    def _table(self, section: str, count: int) -> Table:
        end = len(self.source.lines)
        if count and section not in self.sections:
            raise self.source.at(end).error(f"the file ends without its section of {count} {section}; is it truncated?")
        return self.sections.get(section, Table(self.source, end, end))

    def _box(self) -> Reals:
        if "avec" in self._cell:
            raise self.source.at().error("general triclinic cells are not supported; write the file without them")
        edges = [np.diff(self._cell.get(f"{axis}lo {axis}hi", [-0.5, 0.5]))[0] for axis in "xyz"]
        if min(edges) <= 0:
            raise self.source.at().error("the cell has no volume: each hi must be above its lo")
        xy, xz, yz = self._cell.get("xy xz yz", [0, 0, 0])
        return np.array([[edges[0], 0, 0], [xy, edges[1], 0], [xz, yz, edges[2]]])

    def structure(self, atom_style: str, labels: dict[str, dict[str, int]], periodic: Flags) -> Structure:
        count, names = self.counts["atoms"], ("id", *ATOM_COLUMNS[atom_style])
        if count == 0:
            raise self.source.at(2).error("the header announces no atoms; the first line must be a title")
        table, first = self._table("atoms", count), len(names)
        if self.hints["atoms"] in ATOM_COLUMNS and ATOM_COLUMNS[self.hints["atoms"]] != names[1:]:
            raise table.place.error(f"these atoms have the style {self.hints['atoms']}, but atom_style is {atom_style}")
        values = table.numbers(count, (first + 3, first + 6), names.index("type"), labels["atom"])
        columns = {"molecule": np.zeros(count), "charge": np.zeros(count)} | dict(zip(names, values.T, strict=False))
        order = np.argsort(columns["id"], kind="stable")
        is_new = np.empty(count, dtype=bool)
        is_new[order] = np.diff(columns["id"][order], prepend=0) > 0
        table.require(is_new & (columns["id"] % 1 == 0), "an atom id must be a positive integer, and not repeated")
        box, positions = self._box(), values[:, first : first + 3]
        if values.shape[1] > first + 3:
            table.require(values[:, -3:] % 1 == 0, "image flags must be integers")
            positions = positions + (values[:, -3:] * periodic) @ box
        ids, molecules = (columns[name][order].astype(np.int64) for name in ("id", "molecule"))
        types = table.types(columns["type"], self.counts["atom types"])[order]
        structure = Structure(ids, molecules, types, columns["charge"][order], positions[order], box)
        structure.origin = tuple(self._cell.get(f"{axis}lo {axis}hi", [-0.5])[0] for axis in "xyz")
        structure.periodic = tuple(periodic.tolist())

        if "velocities" in self.sections:
            table = self.sections["velocities"]
            values, structure.velocities = table.numbers(count, (4,)), np.zeros((count, 3))
            structure.velocities[table.atoms(values[:, 0], ids)] = values[:, 1:]
        for kind, width in {**BONDED_KINDS, "cmap": 5}.items():
            section, count = (
                ("cmap", self.counts["crossterms"]) if kind == "cmap" else (f"{kind}s", self.counts[f"{kind}s"])
            )
            table = self._table(section, count)
            values = table.numbers(count, (2 + width,), 1, labels.get(kind))
            atoms = table.atoms(values[:, 2:], ids)
            table.require(np.diff(np.sort(atoms)) != 0, "an atom is repeated")
            structure.terms[kind] = atoms, table.types(values[:, 1], self.counts.get(f"{kind} types", MAX_TYPES))
        return structure
