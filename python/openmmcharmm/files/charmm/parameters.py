"""A set of CHARMM parameters, and the sections of a parameter file that add to it."""

from dataclasses import dataclass, field
from typing import Any

from openmmcharmm.errors import Place
from openmmcharmm.files.charmm.settings import read_options
from openmmcharmm.files.text import integer, is_number, real, reals
from openmmcharmm.model import MAX_PERIODICITY
from openmmcharmm.model.units import ANGSTROM, DEGREE, KCAL

Key = tuple[str, ...]
Series = dict[int, tuple[float, int, float]]
"""k, n and phase, by n."""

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
    "THOL": "unused",
    "NBTH": "unused",
}


def either_way(types: Key) -> Key:
    return min(types, types[::-1])


def section_of(words: list[str]) -> str | None:
    """The section that this line starts. Only those of NONBONDED and HBOND have options."""
    section = _SECTIONS.get(words[0][:4])
    takes_options = section in ("nonbonded", "unused") and not (len(words) > 1 and is_number(words[1]))
    return section if len(words) == 1 or takes_options else None


@dataclass
class ParameterSet:
    """In OpenMM's units. A later entry replaces an earlier one with the same types."""

    masses: dict[str, float] = field(default_factory=dict)
    type_numbers: dict[str, int] = field(default_factory=dict)
    numbered_by_order: set[str] = field(default_factory=set)
    bonds: dict[Key, tuple[float, ...]] = field(default_factory=dict)
    angles: dict[Key, tuple[float, ...]] = field(default_factory=dict)
    dihedrals: dict[Key, Series] = field(default_factory=dict)
    impropers: dict[Key, Series] = field(default_factory=dict)
    cmaps: dict[Key, list[float]] = field(default_factory=dict)
    lennard_jones: dict[str, tuple[float, ...]] = field(default_factory=dict)
    """sigma and epsilon, then the same for 1-4 pairs, as in nbfix."""
    nbfix: dict[Key, tuple[float, ...]] = field(default_factory=dict)
    options: dict[str, Any] = field(default_factory=dict)
    files: list[str] = field(default_factory=list)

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


class ParameterBlock:
    """Reads the lines of one parameter file, or of one `read param` of a stream, up to its END."""

    def __init__(self, parameters: ParameterSet) -> None:
        self._into = parameters
        self._section = "atoms"
        self._series_seen: set[tuple[str, Key]] = set()
        self._grid: list[float] = []
        self._grid_size = 0

    def read(self, words: list[str], place: Place) -> None:
        if len(self._grid) < self._grid_size:
            self._grid += [KCAL * value for value in reals(words, place)]
            if len(self._grid) > self._grid_size:
                raise place.error(f"this CMAP has more than its {self._grid_size} values")
        elif section := section_of(words):
            self._section = section
            if section == "nonbonded":
                self._into.options |= read_options(words[1:], place)
        elif words[0] == "MASS":
            self._into.add_mass(words, place)
        elif self._section == "atoms":
            raise place.error(f"expected a section such as BONDS, but found {words[0][:40]!r}")
        elif self._section != "unused":
            getattr(self, f"_{self._section}")(words, place)

    def finish(self, place: Place) -> None:
        if len(self._grid) < self._grid_size:
            raise place.error(f"the last CMAP has only {len(self._grid)} of its {self._grid_size} values")

    def _bond(self, words: list[str], place: Place) -> None:
        k, r0 = reals(words[2:], place, 2)
        self._into.bonds[either_way(tuple(words[:2]))] = (k * KCAL / ANGSTROM**2, r0 * ANGSTROM)

    def _angle(self, words: list[str], place: Place) -> None:
        k, theta0, k_ub, r_ub = [*reals(words[3:], place, 2, 4), 0, 0][:4]
        if not 0 <= theta0 <= 180 or r_ub < 0:
            raise place.error("the angle must be from 0 to 180, and its 1-3 distance not negative")
        values = (k * KCAL, theta0 * DEGREE, k_ub * KCAL / ANGSTROM**2, r_ub * ANGSTROM)
        self._into.angles[either_way(tuple(words[:3]))] = values

    def _dihedral(self, words: list[str], place: Place) -> None:
        """The terms of one block add up, and together replace those of an earlier block."""
        k, _, phase = reals(words[4:], place, 3)
        n, key = abs(integer(words[5], place)), either_way(tuple(words[:4]))
        if n > MAX_PERIODICITY:
            raise place.error(f"the multiplicity is above the limit of {MAX_PERIODICITY}")
        table = self._into.dihedrals if self._section == "dihedral" else self._into.impropers
        if (self._section, key) not in self._series_seen:
            self._series_seen.add((self._section, key))
            table[key] = {}
        table[key][n] = (k * KCAL, n, phase * DEGREE)

    _improper = _dihedral

    def _cmap(self, words: list[str], place: Place) -> None:
        size = integer(words[-1], place) if len(words) == 9 else 0
        if not 2 <= size <= _MAX_GRID or size % 2 or any(map(is_number, words[:8])):
            raise place.error(f"expected eight types and an even grid size up to {_MAX_GRID}")
        self._grid, self._grid_size = [], size * size
        self._into.cmaps[tuple(words[:8])] = self._grid

    def _nonbonded(self, words: list[str], place: Place) -> None:
        if words[0][:4] in ("CUTN", "CTOF", "CTON"):
            # NAMD's copies can lack the dash that continues the line of options.
            self._into.options |= read_options(words, place)
            return
        _, depth, radius, _, depth14, radius14 = (reals(words[1:], place, 3, 6) * 2)[:6]
        if min(radius, radius14) < 0:
            raise place.error("a radius is negative")
        lennard_jones = (2 * radius * SIGMA_PER_RMIN, -depth * KCAL, 2 * radius14 * SIGMA_PER_RMIN, -depth14 * KCAL)
        self._into.lennard_jones[words[0]] = lennard_jones

    def _nbfix(self, words: list[str], place: Place) -> None:
        depth, rmin, depth14, rmin14 = (reals(words[2:], place, 2, 4) * 2)[:4]
        if min(rmin, rmin14) < 0:
            raise place.error("a distance is negative")
        lennard_jones = (rmin * SIGMA_PER_RMIN, abs(depth) * KCAL, rmin14 * SIGMA_PER_RMIN, abs(depth14) * KCAL)
        self._into.nbfix[either_way(tuple(words[:2]))] = lennard_jones
