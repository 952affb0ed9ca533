"""The residues of topology and stream files, each as the terms that CHARMM would generate for it alone."""

import re
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from openmmcharmm.errors import Place
from openmmcharmm.files.charmm.charmm_runs.streams import StreamReader
from openmmcharmm.files.text import Source, is_number, real
from openmmcharmm.model import bondgraph
from openmmcharmm.model.arrays import Integers, Reals
from openmmcharmm.model.units import ANGSTROM, DEGREE

_TERMS = {
    "BOND": 2,
    "DOUB": 2,
    "TRIP": 2,
    "AROM": 2,
    "ANGL": 3,
    "THET": 3,
    "DIHE": 4,
    "PHI": 4,
    "IMPR": 4,
    "IMPH": 4,
    "CMAP": 8,
}
_SAME_AS = {"DOUB": "BOND", "TRIP": "BOND", "AROM": "BOND", "THET": "ANGL", "PHI": "DIHE", "IMPH": "IMPR"}
_WITHOUT_ENERGY = ("GROU", "DONO", "ACCE", "IC", "BILD", "BUIL", "DECL", "AUTO", "PRIN")
_LONE_PAIR_HOSTS = {"COLI": 2, "RELA": 3, "BISE": 3}
_PENALTY = re.compile(r"(param|charge) penalty\s*=\s*([\d.]+)")


@dataclass
class Residue:
    name: str
    source: Source
    place: Place
    options: list[str]
    patches: dict[str, str]
    """For its first and its last end."""
    atoms: dict[str, tuple[str, float]] = field(default_factory=dict)
    """The type and the charge of each."""
    listed: list[tuple[str, list[str], Place]] = field(default_factory=list)
    lone_pairs: list[tuple[list[str], list[float], Place]] = field(default_factory=list)
    """As in a Model: with two hosts a distance and a scale, and with three a distance and two angles."""
    obstacle: str = ""
    """Why it cannot stand alone, if it cannot."""

    def penalties(self) -> dict[str, float]:
        """CGenFF's, by their kind."""
        found = _PENALTY.findall(self.source.lines[self.place.line - 1])
        return {kind: float(value) for kind, value in found if is_number(value)}

    def indices(self, names: list[str], place: Place) -> list[int]:
        order = list(self.atoms)
        if unknown := [name for name in names if name not in self.atoms]:
            raise place.error(f"the residue {self.name} has no atom {unknown[0]}")
        return [order.index(name) for name in names]


class Molecule:
    """A Residue in the form of a PSF."""

    def __init__(self, residue: Residue, masses: Reals) -> None:
        self.source, self.masses = residue.source, masses
        self.types = np.array([kind for kind, _ in residue.atoms.values()])
        bonds = self._listed(residue, "BOND")
        # Neither a lone pair's bond nor that across CHARMM's water is one of a Topology's.
        is_light = masses[bonds] < 1.5
        self.bonds = bonds[(masses[bonds] > 0).all(axis=1) & ~(is_light.all(axis=1) & (len(masses) > 2))]
        self.bonds = bondgraph.pairs_of(bondgraph.distinct(bondgraph.pair_keys(*self.bonds.T)))
        angles, dihedrals = bondgraph.paths(map(tuple, self.bonds.tolist()))
        self.angles = self._listed(residue, "ANGL") if "NOAN" in residue.options else _rows(angles, 3)
        self.dihedrals = self._listed(residue, "DIHE") if "NODI" in residue.options else _rows(dihedrals, 4)
        self.impropers, self.cmaps = self._listed(residue, "IMPR"), self._listed(residue, "CMAP")

    @staticmethod
    def _listed(residue: Residue, kind: str) -> Integers:
        return _rows(
            [residue.indices(names, place) for one, names, place in residue.listed if one == kind], _TERMS[kind]
        )


def _rows(terms: object, width: int) -> Integers:
    return np.array(terms, dtype=np.int64).reshape(-1, width)


class ResidueReader(StreamReader):
    def __init__(self) -> None:
        super().__init__()
        self.residues: list[Residue] = []
        self._current: Residue | None = None
        self._default_patches: dict[str, str] = {}

    def take_topology(self, source: Source, place: Place, text: str) -> None:
        first, *words = text.upper().split()
        key, residue = first[:4], self._current
        if key in ("RESI", "PRES"):
            if not words:
                raise place.error("a residue needs a name")
            self._current = Residue(
                words[0], source, place, [word[:4] for word in words[1:]], dict(self._default_patches)
            )
            self._current.obstacle = "it is a patch" * (key == "PRES")
            self.residues.append(self._current)
        elif key == "END":
            self._current = None
        elif key == "DEFA":
            self._default_patches |= _patches(words)
        elif key in _WITHOUT_ENERGY or is_number(first) or first.startswith("*") or (residue and residue.obstacle):
            return
        elif residue is None:
            raise place.error(f"{first} comes before any RESI line")
        else:
            _read_line(residue, key, words, place)


def _patches(words: list[str]) -> dict[str, str]:
    return {end[:4]: name for end, name in pairwise(words) if end[:4] in ("FIRS", "LAST")}


def _read_line(residue: Residue, key: str, words: list[str], place: Place) -> None:
    if key == "ATOM":
        if len(words) < 3 or words[0] in residue.atoms:
            raise place.error("expected ATOM, a new name, a type and a charge")
        residue.atoms[words[0]] = words[1], real(words[2], place)
        residue.obstacle = "it has a Drude particle or exclusions of its own" * (len(words) > 3)
    elif key in _TERMS:
        if len(words) % _TERMS[key]:
            raise place.error(f"each term of this line needs {_TERMS[key]} atoms")
        for start in range(0, len(words), _TERMS[key]):
            residue.listed.append((_SAME_AS.get(key, key), words[start : start + _TERMS[key]], place))
        residue.obstacle = "it is bonded to other residues" * any(word[0] in "+-#" for word in words)
    elif key == "PATC":
        residue.patches |= _patches(words)
    elif key == "LONE" and (count := _LONE_PAIR_HOSTS.get("".join(words[:1])[:4])):
        values = {
            name[:4]: real(value, place)
            for name, value in zip(words[count + 2 :: 2], words[count + 3 :: 2], strict=False)
        }
        if "DIST" not in values or values.keys() - {"DIST", "SCAL", "ANGL", "DIHE"} or len(words) % 2 != count % 2:
            raise place.error(
                f"expected a lone pair, its {count} hosts, and DIST with SCALe, or with ANGLe and DIHEdral"
            )
        distance = values["DIST"] * ANGSTROM * (-1 if words[0].startswith("BISE") else 1)
        rest = (
            [values.get("SCAL", 0.0)] if count == 2 else [values.get(name, 0.0) * DEGREE for name in ("ANGL", "DIHE")]
        )
        residue.lone_pairs.append((words[1 : count + 2], [distance, *rest], place))
    elif key in ("LONE", "ANIS", "DELE"):
        residue.obstacle = f"its {key} line is not supported"
    else:
        raise place.error(f"{key} is no keyword of a topology that we know, and might change the energy")
