"""The common part of CHARMM's language for selecting atoms."""

import operator
import re
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from openmmcharmm.errors import Place
from openmmcharmm.files.charmm.force_field.wildcards import matches
from openmmcharmm.files.text import is_number, real
from openmmcharmm.model.arrays import Flags, Integers, Reals
from openmmcharmm.model.units import ANGSTROM

_TOKEN = re.compile(r"\.[A-Z]+\.|[():]|(?:(?!\.[A-Z]+\.)[^\s():])+")
_COMPARISONS = {f".{name.upper()}.": getattr(operator, name) for name in ("eq", "ne", "lt", "le", "gt", "ge")}
_HEAVIEST_HYDROGEN = 3.5


class Structure(Protocol):
    """What a selection asks of a PSF."""

    segments: NDArray[np.str_]
    residue_ids: NDArray[np.str_]
    residue_names: NDArray[np.str_]
    names: NDArray[np.str_]
    masses: Reals
    charges: Reals
    bonds: Integers


def select_atoms(text: str, structure: Structure, types: NDArray[np.str_], positions: Reals) -> list[int]:
    """The words SELEct and END around it may be there or not."""
    bare = re.sub(r"^\s*SELE\w*\s(.*)\sEND\s*$", r"\1", text, flags=re.IGNORECASE | re.DOTALL)
    return np.flatnonzero(Selector(structure, types, positions, Place(repr(text))).select(bare, ())).tolist()


class Selector:
    """Distances are measured in `positions`, which need not be those of the moment when CHARMM selected."""

    def __init__(self, psf: Structure, types: NDArray[np.str_], positions: Reals, place: Place) -> None:
        self._psf, self._positions, self._place = psf, positions / ANGSTROM, place
        self._labels = {"SEGI": psf.segments, "RESI": psf.residue_ids, "RESN": psf.residue_names, "TYPE": psf.names}
        self._labels["CHEM"] = types
        residues, segments = _numbered(psf.segments, psf.residue_ids), _numbered(psf.segments)
        self._numbers = {"BYNU": np.arange(1, len(types) + 1), "IRES": residues, "ISEG": segments}
        self._tokens: list[str] = []
        self._definitions: tuple[tuple[str, str], ...] = ()

    def select(self, text: str, definitions: tuple[tuple[str, str], ...]) -> Flags:
        outer = self._tokens, self._definitions
        self._tokens, self._definitions = _TOKEN.findall(text.upper())[::-1], definitions
        try:
            chosen = self._either()
        except RecursionError:
            raise self._place.error("this selection is nested too deeply") from None
        if self._tokens:
            raise self._unknown(self._tokens[-1])
        self._tokens, self._definitions = outer
        return chosen

    def _unknown(self, token: str) -> Exception:
        return self._place.error(f"the selection has {token!r}, which is not supported there")

    def _next(self) -> str:
        if not self._tokens:
            raise self._place.error("the selection ends too early")
        return self._tokens.pop()

    def _takes(self, start: str) -> bool:
        return bool(self._tokens) and self._tokens[-1].startswith(start) and bool(self._tokens.pop())

    def _number(self) -> float:
        return real(self._next(), self._place)

    def _either(self) -> Flags:
        chosen = self._both()
        while self._takes(".OR."):
            chosen = chosen | self._both()
        return chosen

    def _both(self) -> Flags:
        chosen = self._factor()
        while self._takes(".AND."):
            chosen = chosen & self._factor()
        return chosen

    def _factor(self) -> Flags:
        if self._takes(".NOT."):
            return ~self._factor()
        if self._takes(".BYRE"):
            return np.isin(self._numbers["IRES"], self._numbers["IRES"][self._factor()])
        if self._takes(".BOND"):
            chosen, bonds = self._factor(), self._psf.bonds
            return np.isin(np.arange(len(chosen)), bonds[chosen[bonds[:, ::-1]]])
        chosen = self._token()
        while self._takes(".AROU"):
            chosen = self._near(self._positions[chosen], self._number())
        return chosen

    def _token(self) -> Flags:
        token, masses = self._next(), self._psf.masses
        key = token[:4]
        for index in reversed(range(len(self._definitions))):
            if self._definitions[index][0] == token:
                return self.select(self._definitions[index][1], self._definitions[:index])
        if token == "(":
            chosen = self._either()
            if not self._takes(")"):
                raise self._unknown(self._next())
            return chosen
        if key in ("ALL", "INIT", "NONE"):
            return np.full(len(masses), key != "NONE")
        if key in ("HYDR", "LONE"):
            return (masses > 0) & (masses < _HEAVIEST_HYDROGEN) if key == "HYDR" else masses == 0
        if key in self._numbers:
            low = self._number()
            return (self._numbers[key] >= low) & (self._numbers[key] <= (self._number() if self._takes(":") else low))
        if key in self._labels:
            return self._labelled(key)
        if key == "ATOM":
            return self._labelled("SEGI") & self._labelled("RESI") & self._labelled("TYPE")
        if key == "POIN":
            point = np.array([[self._number() for _ in range(3)]])
            return self._near(point, self._number() if self._takes("CUT") else 8.0)
        if key == "PROP":
            return self._property()
        raise self._unknown(token)

    def _labelled(self, key: str) -> Flags:
        names, kinds = np.unique(np.char.upper(self._labels[key]), return_inverse=True)
        low = self._next()
        if not self._takes(":"):
            return np.array([matches(name, low) for name in names.tolist()])[kinds]
        bounds = _in_order(low), _in_order(self._next())
        return np.array([bounds[0] <= _in_order(name) <= bounds[1] for name in names.tolist()])[kinds]

    def _property(self) -> Flags:
        columns = dict(zip("XYZ", self._positions.T, strict=True)) | {
            "MASS": self._psf.masses,
            "CHAR": self._psf.charges,
        }
        is_absolute, name, comparison = self._takes("ABS"), self._next(), self._next()
        if name[:4] not in columns or comparison not in _COMPARISONS:
            raise self._unknown(f"PROPERTY {name} {comparison}")
        return _COMPARISONS[comparison](abs(columns[name[:4]]) if is_absolute else columns[name[:4]], self._number())

    def _near(self, points: Reals, distance: float) -> Flags:
        chosen = np.zeros(len(self._positions), dtype=bool)
        for point in points:
            chosen |= ((self._positions - point) ** 2).sum(axis=1) <= distance**2
        return chosen


def _numbered(*labels: NDArray[np.str_]) -> NDArray[np.int64]:
    return np.cumsum([True, *np.any([column[1:] != column[:-1] for column in labels], axis=0)])


def _in_order(label: str) -> tuple[float, str]:
    """Residue IDs go by their number, and then by their insertion code."""
    number = re.sub(r"[A-Z]$", "", label)
    return (float(number), label[len(number) :]) if is_number(number) and number[-1].isdigit() else (np.inf, label)
