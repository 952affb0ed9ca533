"""The lines of a CHARMM parameter file as a list of entries, before either program's rules combine them."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from openmmcharmm.errors import Place
from openmmcharmm.files.charmm.force_field.settings import read_options
from openmmcharmm.files.text import integer, is_number, real, reals
from openmmcharmm.model import MAX_PERIODICITY
from openmmcharmm.model.units import ANGSTROM, DEGREE, KCAL

Key = tuple[str, ...]

SIGMA_PER_RMIN = 2 ** (-1 / 6) * ANGSTROM
_MAX_GRID = 360
_SECTIONS = {
    "ATOM": "atoms",
    "BOND": "bond",
    "ANGL": "angle",
    "THET": "angle",
    "DIHE": "dihedral",
    "PHI": "dihedral",
    "IMPR": "improper",
    "IMPH": "improper",
    "CMAP": "cmap",
    "NONB": "nonbonded",
    "NBON": "nonbonded",
    "NBFI": "nbfix",
    "HBON": "unused",
    "THOL": "nbthole",
    "NBTH": "nbthole",
}


class Entry(NamedTuple):
    """In OpenMM's units. The kinds "file" and "anew" mark a file that the user gave, and a read without APPEND."""

    kind: str
    types: Key = ()
    values: Any = ()
    is_past_end: bool = False


@dataclass
class ParameterLines:
    entries: list[Entry] = field(default_factory=list)
    masses: dict[str, float] = field(default_factory=dict)
    type_numbers: dict[str, int] = field(default_factory=dict)
    numbered_by_order: set[str] = field(default_factory=set)
    options: dict[str, Any] = field(default_factory=dict)
    files: list[str] = field(default_factory=list)
    is_flexible: bool = False
    is_xplor: bool = False

    def add_mass(self, words: list[str], place: Place) -> None:
        if len(words) < 4:
            raise place.error("expected MASS, a number, a type and a mass")
        number, name = integer(words[1], place), words[2]
        self.masses[name] = real(words[3], place)
        if number > 0:
            self.type_numbers[name] = number
        elif name not in self.type_numbers:
            self.type_numbers[name] = max(self.type_numbers.values(), default=0) + 1
            self.numbered_by_order.add(name)


def section_of(words: list[str]) -> str | None:
    """The section that this line starts. Only those of NONBONDED, THOLE and HBOND have options."""
    section = _SECTIONS.get(words[0][:4])
    takes_options = section in ("nonbonded", "nbthole", "unused") and not (len(words) > 1 and is_number(words[1]))
    has_remark = len(words) > 1 and words[1] == "*" and not is_number(words[-1])
    return section if len(words) == 1 or takes_options or has_remark else None


def bond_values(words: list[str], place: Place) -> tuple[float, ...]:
    k, r0 = reals(words, place, 2)
    return k * KCAL / ANGSTROM**2, r0 * ANGSTROM


def angle_values(words: list[str], place: Place) -> tuple[float, ...]:
    k, theta0, k_ub, r_ub = [*reals(words, place, 2, 4), 0, 0][:4]
    if not 0 <= theta0 <= 180 or r_ub < 0:
        raise place.error("the angle must be from 0 to 180, and its 1-3 distance not negative")
    return k * KCAL, theta0 * DEGREE, k_ub * KCAL / ANGSTROM**2, r_ub * ANGSTROM


def torsion_values(words: list[str], place: Place) -> tuple[float, int, float]:
    k, _, phase = reals(words, place, 3)
    n = abs(integer(words[1], place))
    if n > MAX_PERIODICITY:
        raise place.error(f"the multiplicity is above the limit of {MAX_PERIODICITY}")
    return k * KCAL, n, phase * DEGREE


class ParameterBlock:
    """Reads the lines of one parameter file, or of one `read param` of a stream."""

    def __init__(self, lines: ParameterLines) -> None:
        self._into = lines
        self._section = "atoms"
        self._grid: list[float] = []
        self._grid_size = 0
        self._has_ended = False

    @property
    def takes_wildcards(self) -> bool:
        return self._section in ("nonbonded", "nbfix")

    def read(self, words: list[str], place: Place) -> None:
        if len(self._grid) < self._grid_size:
            self._grid += [KCAL * value for value in reals(words, place)]
            if len(self._grid) > self._grid_size:
                raise place.error(f"this CMAP has more than its {self._grid_size} values")
        elif section := section_of(words):
            self._section = section
            self._into.entries.append(Entry("heading"))
            if section in ("nonbonded", "nbthole"):
                self._into.options |= read_options(words[1:], place)
        elif words[0] == "MASS":
            # CHARMM takes MASS lines among parameters only with FLEX.
            self._into.is_flexible = True
            self._into.add_mass(words, place)
        elif self._section == "atoms":
            raise place.error(f"expected a section such as BONDS, but found {words[0][:40]!r}")
        elif self._section != "unused":
            getattr(self, f"_{self._section}")(words, place)

    def finish(self, place: Place) -> None:
        self._has_ended = True
        if len(self._grid) < self._grid_size:
            raise place.error(f"the last CMAP has only {len(self._grid)} of its {self._grid_size} values")

    def _add(self, types: list[str], values: Any) -> None:
        self._into.entries.append(Entry(self._section, tuple(types), values, self._has_ended))

    def _bond(self, words: list[str], place: Place) -> None:
        # The spring of a Drude particle has no length, which some of CHARMM's own files leave unsaid.
        length = ["0"] if len(words) == 3 and "DRUD" in words[:2] else []
        self._add(words[:2], bond_values(words[2:] + length, place))

    def _angle(self, words: list[str], place: Place) -> None:
        self._add(words[:3], angle_values(words[3:], place))

    def _dihedral(self, words: list[str], place: Place) -> None:
        self._add(words[:4], [torsion_values(words[4:], place)])

    _improper = _dihedral

    def _cmap(self, words: list[str], place: Place) -> None:
        size = integer(words[-1], place) if len(words) == 9 else 0
        if not 2 <= size <= _MAX_GRID or size % 2 or any(map(is_number, words[:8])):
            raise place.error(f"expected eight types and an even grid size up to {_MAX_GRID}")
        self._grid, self._grid_size = [], size * size
        self._add(words[:8], self._grid)

    def _nonbonded(self, words: list[str], place: Place) -> None:
        if words[0][:4] in ("CUTN", "CTOF", "CTON"):
            # NAMD's copies can lack the dash that continues the line of options.
            self._into.options |= read_options(words, place)
            return
        alpha, depth, radius, alpha14, depth14, radius14 = (reals(words[1:], place, 3, 6) * 2)[:6]
        self._add(words[:1], _sigma_and_epsilon(depth, 2 * radius, depth14, 2 * radius14, place))
        if min(depth, depth14, alpha, alpha14, radius, radius14) > 0:
            # In place of Emin stands the number of electrons, for the formula of Slater and Kirkwood.
            values = alpha, depth, alpha14, depth14
            self._into.entries.append(Entry("polarizability", (words[0],), values, self._has_ended))

    def _nbthole(self, words: list[str], place: Place) -> None:
        self._add(words[:2], tuple(reals(words[2:], place, 1)))

    def _nbfix(self, words: list[str], place: Place) -> None:
        depth, rmin, depth14, rmin14 = (reals(words[2:], place, 2, 4) * 2)[:4]
        self._add(words[:2], _sigma_and_epsilon(depth, rmin, depth14, rmin14, place))


def _sigma_and_epsilon(depth: float, rmin: float, depth14: float, rmin14: float, place: Place) -> tuple[float, ...]:
    if min(rmin, rmin14) < 0:
        raise place.error("a radius is negative")
    return rmin * SIGMA_PER_RMIN, -depth * KCAL, rmin14 * SIGMA_PER_RMIN, -depth14 * KCAL
