"""Finds the parameters of each term of a PSF."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from openmmcharmm.files.charmm.force_field.parameters import combine, either_way
from openmmcharmm.files.charmm.force_field.rules import CHARMM, Rules
from openmmcharmm.files.charmm.force_field.wildcards import DIHEDRAL_PATTERNS, IMPROPER_PATTERNS, Lookup, matches
from openmmcharmm.files.charmm.formats.parameter_lines import Key, ParameterLines
from openmmcharmm.files.charmm.formats.psf import Psf
from openmmcharmm.model import Terms, expand
from openmmcharmm.model.arrays import Integers, Reals
from openmmcharmm.model.mixing import mix, slater_kirkwood


class Assignment:
    """Raises one error that lists everything that is missing. A torsion of multiplicity 0 is harmonic."""

    rules = CHARMM
    _lines_of_types: list[str] | None = None
    _polarizabilities: Reals | None = None
    constant_dihedrals = Terms.empty(4, 3)

    def __init__(self, psf: Psf, lines: ParameterLines, rules: Rules) -> None:
        self._psf, self.rules = psf, rules
        self._parameters = parameters = combine(lines, rules)
        self._missing: dict[str, None] = {}
        labels, self.atom_types = np.unique(psf.types, return_inverse=True)
        self.type_names = self._named(labels.tolist(), lines)

        def lookup(table: dict[Key, Any], patterns: tuple[str, ...] = ()) -> Callable[[Key], Any]:
            return Lookup(table, patterns, rules, lines.is_flexible).find

        bond, angle = lookup(parameters.bonds), lookup(parameters.angles)
        self.bonds = self._terms("bond", psf.bonds, 2, lambda key: _listed(bond(key)))
        self.angles = self._terms("angle", psf.angles, 4, lambda key: _listed(angle(key)))
        dihedral = lookup(parameters.dihedrals, DIHEDRAL_PATTERNS)
        dihedrals = self._torsions("dihedral", psf.dihedrals, dihedral, True, lines.is_xplor)
        is_constant = (dihedrals.values[:, 1] == 0) & (dihedrals.values[:, 3] > 0)
        is_constant &= rules.later_zero_multiplicity_is_constant
        self.dihedrals, self.constant_dihedrals = (_three(dihedrals[flags]) for flags in (~is_constant, is_constant))
        improper, once = lookup(parameters.impropers, IMPROPER_PATTERNS), rules.counts_repeated_improper_once
        self.impropers = _three(self._torsions("improper", psf.impropers, improper, once, lines.is_xplor))
        self.cmap_grids: list[Reals] = []
        self.cmaps = self._terms("CMAP", psf.cmaps, 1, self._add_grid)
        self._lines_of_types = [self._nonbonded_line(name) for name in self.type_names]
        self._wells = np.array([parameters.lennard_jones.get(line, (0.0,) * 4) for line in self._lines_of_types])
        self._polarizabilities = self._slater_kirkwood_values(self._lines_of_types)
        if self._missing:
            files = ", ".join(dict.fromkeys(lines.files))
            listing = "\n  ".join(self._missing)
            cut = [name for name in parameters.masses if name[:4] in self.type_names and name[:4] not in lines.masses]
            question = (
                f"is the type {cut[0]} cut short in this PSF? Give one with EXT" if cut else "is a file left out?"
            )
            raise psf.source.at().error(f"parameters are missing from {files}; {question}\n  {listing}")

    def lennard_jones_tables(self, mixing: str, for_14: bool) -> tuple[Reals, Reals]:
        """sigma and epsilon by pair of types."""
        columns = slice(2, 4) if for_14 else slice(0, 2)
        own_sigma, own_epsilon = self._wells[:, columns].T
        sigma, epsilon = mix(own_sigma, np.abs(own_epsilon), mixing)
        if self._polarizabilities is not None:
            epsilon = slater_kirkwood(self._polarizabilities[:, columns], sigma)
        for (first, second), values in self._parameters.nbfix.items():
            for i in self._fixed_by(first):
                for j in self._fixed_by(second):
                    sigma[i, j], epsilon[i, j] = sigma[j, i], epsilon[j, i] = values[columns]
        return sigma, epsilon

    def own_wells(self) -> Reals:
        """sigma and epsilon of each type's NONBONDED line, as two rows."""
        wells = self._wells[:, :2].T.copy()
        if self._polarizabilities is not None:
            wells[1] = slater_kirkwood(self._polarizabilities[:, :2], wells[0]).diagonal()
        return wells

    def nbthole_table(self) -> Reals | None:
        table, index = np.zeros((len(self.type_names),) * 2), {name: i for i, name in enumerate(self.type_names)}
        for (first, second), (factor,) in (self._parameters.nbthole or {}).items():
            if first in index and second in index:
                table[index[first], index[second]] = table[index[second], index[first]] = factor
        return table if table.any() else None

    def element_masses(self) -> Reals:
        masses = np.array([self._parameters.masses.get(name, math.nan) for name in self.type_names])[self.atom_types]
        return np.where(np.isnan(masses), self._psf.masses, masses)

    def _is_pattern(self, name: str) -> bool:
        """GAFF has types such as C*."""
        return not (name.isalnum() or name in self._parameters.masses or name in self.type_names)

    def _fixed_by(self, name: str) -> list[int]:
        """Types that share a NONBONDED line are one type to both programs."""
        lines = self._lines_of_types or self.type_names
        if self.rules.nbfix_has_wildcards and name == "X" and name not in self.type_names:
            return list(range(len(lines)))
        if self.rules.nbfix_has_wildcards and self._is_pattern(name):
            wanted = {line for line, own in zip(lines, self.type_names, strict=True) if matches(own, name)}
        else:
            wanted = {self._line_for(name) if self._lines_of_types else name}
        return [i for i, line in enumerate(lines) if line in wanted]

    def _line_for(self, name: str) -> str:
        table = self._parameters.lennard_jones
        if name in table and not self.rules.nonbonded_lines_apply_in_order:
            return name
        return next((line for line in reversed(table) if line == name or self._covers(line, name)), name)

    def _covers(self, line: str, name: str) -> bool:
        return self._is_pattern(line) and matches(name, line)

    def _nonbonded_line(self, name: str) -> str:
        line = self._line_for(name)
        found = self._parameters.lennard_jones.get(line)
        if found is None and not self._psf.masses[self.atom_types == self.type_names.index(name)].any():
            self._psf.source.at().warn(f"the massless type {name} has no NONBONDED line, so it gets no Lennard-Jones")
        elif found is None:
            self._missing[f"nonbonded {name}"] = None
        return line

    def _slater_kirkwood_values(self, lines: list[str]) -> Reals | None:
        """CHARMM's first force fields give no well depths. No rule mixes such a type with one that has a depth."""
        asking = [name for name, well in zip(self.type_names, self._wells, strict=True) if well.min() < 0]
        values = [(self._parameters.polarizabilities or {}).get(line) for line in lines]
        if len(asking) == len(lines) and all(values) and self.rules.program == "CHARMM":
            return np.array(values)
        cause = "its positive Emin asks for Slater-Kirkwood, which needs CHARMM's rules and that form for every type"
        self._missing |= {f"nonbonded {name}: {cause}": None for name in asking}
        return None

    def _named(self, labels: list[str], lines: ParameterLines) -> list[str]:
        """CHARMM's own layout has the numbers of the MASS lines for types."""
        if not all(label.isdecimal() for label in labels):
            return labels
        names = {str(number): name for name, number in lines.type_numbers.items()}
        if unknown := [label for label in labels if label not in names]:
            cause = f"its atom types are numbers, and no MASS line defines {', '.join(unknown)}; add the topology file"
            raise self._psf.source.at().error(cause)
        for index, label in enumerate(labels):
            name, mass = names[label], self._psf.masses[self.atom_types == index][0]
            if name in lines.numbered_by_order and abs(mass - lines.masses[name]) > 0.01:
                cause = (
                    f"atom type {label} would be {name}, but has the mass {mass}. MASS -1 numbers types as they come"
                )
                raise self._psf.source.at().error(f"{cause}, so give every file that CHARMM read, in order")
        return [names[label] for label in labels]

    def _torsions(self, kind: str, atoms: Integers, find: Callable[[Key], Any], once: bool, is_xplor: bool) -> Terms:
        """The fourth value is the term's place in its series."""
        starts = np.flatnonzero(np.diff(atoms, axis=0, prepend=-1).any(axis=1) | (not once))
        # Of an X-PLOR series NAMD takes as many terms as the PSF has repeats, at most, of any torsion that uses it.
        lengths: dict[int, int] = {}
        if is_xplor:
            for row, repeats in zip(atoms[starts].tolist(), np.diff(starts, append=len(atoms)).tolist(), strict=True):
                series = id(find(tuple(self.type_names[self.atom_types[atom]] for atom in row)))
                lengths[series] = max(lengths.get(series, 1), repeats)

        def numbered(key: Key) -> list[Any] | None:
            series = find(key)
            return series and [(*term, n) for n, term in enumerate(series.values())][: lengths.get(id(series))]

        return self._terms(kind, atoms[starts], 4, numbered)

    def _terms(self, kind: str, atoms: Integers, width: int, find: Callable[[Key], list[Any] | None]) -> Terms:
        index: dict[tuple[int, ...], int] = {}
        kinds = [index.setdefault(row, len(index)) for row in zip(*self.atom_types[atoms].T.tolist(), strict=True)]
        series = []
        for row in index:
            key = tuple(self.type_names[i] for i in row)
            found = find(key)
            if found is None:
                self._missing[f"{kind} {' '.join(key if kind == 'CMAP' else either_way(key))}"] = None
            series.append(found or [])
        return expand(atoms, np.array(kinds, dtype=np.int64), series, width)

    def _add_grid(self, key: Key) -> list[Any] | None:
        spellings = [first + second for first in (key[:4], key[3::-1]) for second in (key[4:], key[:3:-1])]
        values = next(filter(None, map(self._parameters.cmaps.get, spellings)), None)
        if values is None:
            return None
        self.cmap_grids.append(np.reshape(values, (math.isqrt(len(values)), -1)))
        return [(len(self.cmap_grids) - 1,)]


def differences(first: Assignment, second: Assignment) -> list[str]:
    """The kinds of term that do not get the same parameters."""

    def contents(assigned: Assignment) -> dict[str, list[Any]]:
        names = ("bonds", "angles", "dihedrals", "impropers")
        terms = {name: getattr(assigned, name) for name in names}
        found = {name: [_sorted_rows(value[value.values[:, :1].any(axis=1)])] for name, value in terms.items()}
        tables = [table for is_14 in (False, True) for table in assigned.lennard_jones_tables("arithmetic", is_14)]
        return found | {"CMAPs": assigned.cmap_grids, "Lennard-Jones terms": tables}

    ours, theirs = contents(first), contents(second)
    return [name for name in ours if not all(map(np.array_equal, ours[name], theirs[name]))]


def _sorted_rows(terms: Terms) -> Reals:
    rows = np.column_stack([terms.atoms, terms.values])
    return rows[np.lexsort(rows.T)]


def _three(terms: Terms) -> Terms:
    return Terms(terms.atoms, terms.values[:, :3])


def _listed(values: Any) -> list[Any] | None:
    return values and [values]
