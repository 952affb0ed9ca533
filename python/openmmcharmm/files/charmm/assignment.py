"""Finds the parameters of each term of a PSF."""

import math
from collections.abc import Callable, Iterable
from fnmatch import fnmatchcase
from typing import Any

import numpy as np

from openmmcharmm.files.charmm.parameters import Key, ParameterSet, Series, either_way
from openmmcharmm.files.charmm.psf import Psf
from openmmcharmm.model import Terms, expand
from openmmcharmm.model.arrays import Integers, Reals
from openmmcharmm.model.mixing import mix

# X is a wildcard. CHARMM's classic patterns come first and in its order, then those that only FLEX files can have.
_DIHEDRAL_PATTERNS = ("....", "X..X", "X...", "XX..", ".XX.", "XXX.", "X.XX")
_IMPROPER_PATTERNS = ("....", ".XX.", "X...", "X..X", "XX..", ".X..", "X.X.", "XXX.", "X.XX")


class Assignment:
    """Raises one error that lists everything that is missing."""

    def __init__(self, psf: Psf, parameters: ParameterSet) -> None:
        self._psf, self._parameters = psf, parameters
        self._missing: dict[str, None] = {}
        labels, self.atom_types = np.unique(psf.types, return_inverse=True)
        self.type_names = self._named(labels.tolist())

        self.bonds = self._terms("bond", psf.bonds, 2, lambda key: _single(parameters.bonds, key))
        self.angles = self._terms("angle", psf.angles, 4, lambda key: _single(parameters.angles, key))
        self.dihedrals = self.terms_of_dihedrals(psf.dihedrals)
        self.impropers = self._terms(
            "improper", psf.impropers, 3, lambda key: _series(parameters.impropers, key, _IMPROPER_PATTERNS)
        )
        self.cmap_grids: list[Reals] = []
        self.cmaps = self._terms("CMAP", psf.cmaps, 1, self._add_grid)
        self._wells = np.array([self._well(name) for name in self.type_names])
        if self._missing:
            files = ", ".join(dict.fromkeys(parameters.files))
            listing = "\n  ".join(self._missing)
            raise psf.source.at().error(f"parameters are missing from {files}; is a file left out?\n  {listing}")

    def terms_of_dihedrals(self, atoms: Integers) -> Terms:
        return self._terms(
            "dihedral", atoms, 3, lambda key: _series(self._parameters.dihedrals, key, _DIHEDRAL_PATTERNS)
        )

    def lennard_jones_tables(self, mixing: str, for_14: bool) -> tuple[Reals, Reals]:
        """sigma and epsilon by pair of types."""
        columns = slice(2, 4) if for_14 else slice(0, 2)
        own_sigma, own_epsilon = self._wells[:, columns].T
        sigma, epsilon = mix(own_sigma, own_epsilon, mixing)
        for (first, second), values in self._parameters.nbfix.items():
            for i in self._matching(first):
                for j in self._matching(second):
                    sigma[i, j], epsilon[i, j] = sigma[j, i], epsilon[j, i] = values[columns]
        return sigma, epsilon

    def element_masses(self) -> Reals:
        masses = np.array([self._parameters.masses.get(name, math.nan) for name in self.type_names])[self.atom_types]
        return np.where(np.isnan(masses), self._psf.masses, masses)

    def _matching(self, pattern: str) -> list[int]:
        if pattern in self.type_names or pattern.isalnum() or pattern in self._parameters.masses:
            return [i for i, name in enumerate(self.type_names) if name == pattern]
        return [i for i, name in enumerate(self.type_names) if _matches(name, pattern)]

    def _named(self, labels: list[str]) -> list[str]:
        """CHARMM's own layout has the numbers of the MASS lines for types."""
        if not all(label.isdecimal() for label in labels):
            return labels
        names = {str(number): name for name, number in self._parameters.type_numbers.items()}
        if unknown := [label for label in labels if label not in names]:
            cause = f"its atom types are numbers, and no MASS line defines {', '.join(unknown)}; add the topology file"
            raise self._psf.source.at().error(cause)
        for index, label in enumerate(labels):
            name, mass = names[label], self._psf.masses[self.atom_types == index][0]
            if name in self._parameters.numbered_by_order and abs(mass - self._parameters.masses[name]) > 0.01:
                cause = (
                    f"atom type {label} would be {name}, but has the mass {mass}. MASS -1 numbers types as they come"
                )
                raise self._psf.source.at().error(f"{cause}, so give every file that CHARMM read, in order")
        return [names[label] for label in labels]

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

    def _well(self, name: str) -> tuple[float, ...]:
        table = self._parameters.lennard_jones
        wildcards = (values for pattern, values in reversed(table.items()) if _matches(name, pattern))
        found = table.get(name) or next(wildcards, None)
        if found is None:
            self._missing[f"nonbonded {name}"] = None
        elif min(found) < 0:
            self._missing[f"nonbonded {name}: its positive Emin asks for Slater-Kirkwood, which is not supported"] = (
                None
            )
        return found or (0, 0, 0, 0)


def _matches(name: str, pattern: str) -> bool:
    return fnmatchcase(name, pattern.replace("%", "?").replace("+", "[0-9]").replace("#", "[0-9]*"))


def _single(table: dict[Key, tuple[float, ...]], key: Key) -> list[Any] | None:
    return [table[either_way(key)]] if either_way(key) in table else None


def _series(table: dict[Key, Series], key: Key, patterns: Iterable[str]) -> list[Any] | None:
    for pattern in patterns:
        for types in (key, key[::-1]):
            masked = either_way(tuple("X" if mark == "X" else name for mark, name in zip(pattern, types, strict=True)))
            if masked in table:
                return list(table[masked].values())
    return None
