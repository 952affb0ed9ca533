"""Protein structure files in CHARMM's, X-PLOR's and NAMD's layouts."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from openmmcharmm.errors import Place
from openmmcharmm.files.text import Source, integer, is_number, real, reals
from openmmcharmm.model import Terms
from openmmcharmm.model.arrays import Integers, Reals
from openmmcharmm.model.units import ANGSTROM, DEGREE, KCAL

_HEADING = re.compile(r"\s*(\d+)(?:\s+(\d+))?\s*!\s*([A-Za-z]+)")


@dataclass(frozen=True)
class _Section:
    count: int
    second_count: int
    line: int
    lines: list[str]


class Psf:
    """Atoms are numbered from 0. Types are in upper case, and may be numbers."""

    has_drude = False
    centre_sites, anisotropies = Terms.empty(2, 1), Terms.empty(4, 3)
    polarisabilities: Reals | None = None
    """Each atom's alpha, in nm³ and not negative, and its Thole factor."""

    def __init__(self, source: Source) -> None:
        self.source = source
        flags = source.text[:200].lstrip().split("\n")[0].upper().split()
        self._sections = self._find_sections()
        for name in ("NATOM", "NBOND", "NTHETA", "NPHI", "NIMPHI", *(["NCRTERM"] if "CMAP" in flags else [])):
            if name not in self._sections:
                raise source.at(len(source.lines)).error(f"the file ends without a !{name} section; is it truncated?")
        self._read_atoms(self._sections["NATOM"])
        self.bonds, self.angles = self._terms("NBOND", 2), self._terms("NTHETA", 3)
        self.dihedrals, self.impropers = self._terms("NPHI", 4), self._terms("NIMPHI", 4)
        self.cmaps = self._terms("NCRTERM", 8)
        self.exclusions = self._read_exclusions()
        has_anisotropy = "NUMANISO" in self._sections and self._sections["NUMANISO"].count > 0
        self.has_drude = "DRUDE" in flags or has_anisotropy or bool(np.char.startswith(self.types, "DRUD").any())
        self._read_lone_pairs()
        if self.has_drude:
            self._read_polarisabilities(self._sections["NATOM"])
            self._read_anisotropies()

    def _find_sections(self) -> dict[str, _Section]:
        lines = self.source.lines
        headings = [(i, match) for i, line in enumerate(lines) if "!" in line and (match := _HEADING.match(line))]
        sections = {}
        for (start, match), end in zip(headings, [*(i for i, _ in headings[1:]), len(lines)], strict=False):
            place = self.source.at(start + 1)
            if match[3].upper() in sections:
                raise place.error(f"there is a second !{match[3]} section")
            counts = integer(match[1], place), integer(match[2] or "0", place)
            sections[match[3].upper()] = _Section(*counts, start + 1, lines[start + 1 : end])
        return sections

    def _read_atoms(self, section: _Section) -> None:
        labels: list[tuple[str, ...]] = []
        charges, masses = [], []
        for number, line in enumerate(section.lines, section.line + 1):
            words = line.split()
            if not words:
                continue
            if len(words) > 5 and "." in words[5] and is_number(words[5]):
                words.insert(1, "")  # The segment is blank.
            if len(words) < 8 or words[0] != str(len(labels) + 1):
                expected = f"atom {len(labels) + 1} with its segment, residue, name, type, charge and mass"
                raise self.source.at(number).error(f"expected {expected}")
            place = self.source.at(number)
            labels.append((words[1], words[2], words[3], words[4], words[5].upper()))
            charges.append(real(words[6], place))
            masses.append(real(words[7], place))
            if masses[-1] < 0:
                raise place.error("a mass is negative")
        if len(labels) != section.count or not labels:
            raise self.source.at(section.line).error(f"{section.count} atoms are announced, but {len(labels)} follow")
        columns: list[NDArray[np.str_]] = [np.array(column) for column in zip(*labels, strict=True)]
        self.segments, self.residue_ids, self.residue_names, self.names, self.types = columns
        self.charges: Reals = np.array(charges)
        self.masses: Reals = np.array(masses)

    def _integers(self, section: _Section, skip: int = 0) -> Integers:
        try:
            return np.array(" ".join(section.lines[skip:]).split(), dtype=np.int64)
        except (ValueError, OverflowError):
            rows = enumerate(section.lines[skip:], section.line + skip + 1)
            return np.array([integer(word, self.source.at(i)) for i, line in rows for word in line.split()])

    def _checked(self, atoms: Integers, section: _Section) -> Integers:
        """Rows of atom numbers as indices. Each half of a cross-term is checked by itself."""
        groups = atoms.reshape(-1, min(atoms.shape[1], 4))
        bad = ((groups < 1) | (groups > len(self.types))).any(axis=1) | (np.diff(np.sort(groups)) == 0).any(axis=1)
        if bad.any():
            ends = np.cumsum([len(line.split()) for line in section.lines])
            line = section.line + 1 + int(np.searchsorted(ends, bad.argmax() * groups.shape[1], side="right"))
            cause = f"the atoms {groups[bad.argmax()].tolist()} must differ and be from 1 to {len(self.types)}"
            raise self.source.at(line).error(cause)
        return atoms - 1

    def _terms(self, name: str, width: int) -> Integers:
        section = self._sections.get(name, _Section(0, 0, 0, []))
        numbers = self._integers(section)
        if len(numbers) != section.count * width:
            cause = f"!{name} announces {section.count} terms, but {len(numbers) / width:g} follow"
            raise self.source.at(section.line).error(cause)
        return self._checked(numbers.reshape(-1, width), section)

    def _read_exclusions(self) -> Integers:
        """The partners, then for each atom where its own end in that list."""
        section = self._sections.get("NNB")
        if section is None or section.count == 0:
            return np.zeros((0, 2), dtype=np.int64)
        numbers = self._integers(section)
        counts = np.diff(numbers[section.count :], prepend=0)
        if len(counts) != len(self.types) or counts.min() < 0 or counts.sum() != section.count:
            raise self.source.at(section.line).error(f"!NNB needs {section.count} atoms, then a count for each atom")
        owners = np.repeat(np.arange(1, len(counts) + 1), counts)
        return self._checked(np.column_stack([owners, numbers[: section.count]]), section)

    def _read_lone_pairs(self) -> None:
        section = self._sections.get("NUMLP", _Section(0, 0, 0, []))
        rules = [(i, line.split()) for i, line in enumerate(section.lines) if line.strip()][: section.count]
        hosts = self._integers(section, rules[-1][0] + 1 if rules else 0)
        if len(rules) != section.count or len(hosts) != section.second_count:
            raise self.source.at(section.line).error("the lone pairs or their hosts are not as many as announced")
        found: dict[int, list[tuple[Integers, list[float]]]] = {2: [], 3: []}
        centres: list[tuple[int, int, float]] = []
        for index, words in rules:
            place = self.source.at(section.line + 1 + index)
            first, second, third = reals(words[3:], place, 3)
            count, start = integer(words[0], place), integer(words[1], place) - 1
            if not 0 <= start < len(hosts) - count or count < 1:
                raise place.error("the hosts of this lone pair are past the end of their list")
            if count not in found or not (first or (count == 2 and second)):
                centres += self._centre(hosts[start : start + count + 1], words[2].upper() == "T", place)
                continue
            values = [first * ANGSTROM, second] if count == 2 else [first * ANGSTROM, second * DEGREE, third * DEGREE]
            found[count].append((hosts[start : start + count + 1], values))
        weighted = np.reshape(centres, (-1, 3))
        self.centre_sites = Terms(weighted[:, :2].astype(np.int64), weighted[:, 2:])
        self.collinear_pairs, self.lone_pairs = (
            Terms(
                self._checked(np.array([atoms for atoms, _ in rows], dtype=np.int64).reshape(-1, count + 1), section),
                np.array([values for _, values in rows]).reshape(-1, count),
            )
            for count, rows in found.items()
        )

    def _centre(self, atoms: Integers, is_by_mass: bool, place: Place) -> list[tuple[int, int, float]]:
        """The site with each host and its weight."""
        if atoms.min() < 1 or atoms.max() > len(self.types) or atoms[0] in atoms[1:]:
            raise place.error(f"the atoms {atoms.tolist()} must differ and be from 1 to {len(self.types)}")
        weights = self.masses[atoms[1:] - 1] if is_by_mass else np.ones(len(atoms) - 1)
        if not weights.any():
            raise place.error("the hosts of this centre of mass have no mass")
        return [
            (atoms[0] - 1, host - 1, weight) for host, weight in zip(atoms[1:], weights / weights.sum(), strict=True)
        ]

    def _read_polarisabilities(self, section: _Section) -> None:
        rows = [
            (self.source.at(i), line.split()) for i, line in enumerate(section.lines, section.line + 1) if line.strip()
        ]
        for place, words in rows:
            if len(words) < 10 + ("." not in words[5]):
                raise place.error("this PSF has Drude particles, so each atom needs its alpha and its Thole factor")
        self.polarisabilities = np.abs([reals(words[-2:], place) for place, words in rows]) * [ANGSTROM**3, 1]
        cores = np.flatnonzero(self.polarisabilities[:, 0])
        for core in cores[(cores == len(rows) - 1) | np.isin(cores + 1, cores)].tolist():
            raise rows[core][0].error("this atom has an alpha, but is not followed by its Drude particle")

    def _read_anisotropies(self) -> None:
        section = self._sections.get("NUMANISO", _Section(0, 0, 0, []))
        rows = [(i, line.split()) for i, line in enumerate(section.lines) if line.strip()][: section.count]
        values = [reals(words, self.source.at(section.line + 1 + index), 3) for index, words in rows]
        atoms = self._integers(section, rows[-1][0] + 1 if rows else 0)
        if len(atoms) != 4 * section.count or ((atoms < 1) | (atoms > len(self.types))).any():
            raise self.source.at(section.line).error("each anisotropy needs three constants and four atoms of the PSF")
        self.anisotropies = Terms(atoms.reshape(-1, 4) - 1, np.reshape(values, (-1, 3)) * KCAL / ANGSTROM**2)

    def drude_pairs(self) -> Integers:
        """Each core, and the Drude particle that follows it."""
        cores = np.flatnonzero(self.polarisabilities[:, 0]) if self.polarisabilities is not None else np.zeros(0, int)
        return cores[:, None] + np.arange(2)
