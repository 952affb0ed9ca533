"""The pair styles, their coefficients, and special_bonds."""

from dataclasses import dataclass

import numpy as np

from openmmcharmm.errors import Place
from openmmcharmm.files.lammps.bonded_styles import plain_style
from openmmcharmm.files.text import reals
from openmmcharmm.model.arrays import Reals
from openmmcharmm.model.mixing import mix

# The forms of the van der Waals and of the Coulomb energy, and how many distances the style can take.
_STYLES: dict[str, tuple[str, str | None, tuple[int, ...]]] = {
    "lj/charmm/coul/charmm": ("vswitch", "switch", (2, 4)),
    "lj/charmm/coul/charmm/implicit": ("vswitch", "switch", (2, 4)),
    "lj/charmm/coul/long": ("vswitch", "pme", (2, 3)),
    "lj/charmmfsw/coul/charmmfsh": ("vfswitch", "fshift", (2, 3)),
    "lj/charmmfsw/coul/long": ("vfswitch", "pme", (2, 3)),
    "lj/cut": ("truncate", None, (1,)),
    "lj/cut/coul/cut": ("truncate", "truncate", (1, 2)),
    "lj/cut/coul/long": ("truncate", "pme", (1, 2)),
}
_NAMED_WEIGHTS: dict[str, tuple[list[float], list[float]]] = {
    "charmm": ([0, 0, 0], [0, 0, 0]),
    "amber": ([0, 0, 0.5], [0, 0, 5 / 6]),
    "dreiding": ([0, 0, 1], [0, 0, 1]),
    "fene": ([0, 1, 1], [0, 1, 1]),
}
_IDLE_OPTIONS = ("table", "table/disp", "tabinner", "tabinner/disp", "neigh/trim")


@dataclass(frozen=True)
class SpecialBonds:
    """The weights of 1-2, 1-3 and 1-4 pairs."""

    lj: tuple[float, ...] = (0, 0, 0)
    coulomb: tuple[float, ...] = (0, 0, 0)


def read_special_bonds(words: list[str], place: Place) -> SpecialBonds:
    weights: dict[str, list[float]] = {"lj": [0, 0, 0], "coul": [0, 0, 0]}
    while words:
        name, length = words[0], 1
        if name in _NAMED_WEIGHTS:
            weights["lj"], weights["coul"] = _NAMED_WEIGHTS[name]
        elif name in ("lj", "coul", "lj/coul"):
            weights |= dict.fromkeys(name.split("/"), reals(words[1:4], place, 3))
            length = 4
        elif name in ("angle", "dihedral", "one/five") and words[1:2] == ["no"]:
            length = 2
        else:
            raise place.error(f"special_bonds {' '.join(words[:2])} is not supported")
        words = words[length:]
    if not all(0 <= weight <= 1 for weight in weights["lj"] + weights["coul"]):
        raise place.error("the weights must be from 0 to 1")
    return SpecialBonds(tuple(weights["lj"]), tuple(weights["coul"]))


class PairStyle:
    """Distances and energies are in the script's units."""

    def __init__(self, arguments: list[str], place: Place) -> None:
        self.name = plain_style(arguments[0])
        if self.name not in _STYLES:
            raise place.error(f"pair_style {self.name} is not supported, only {', '.join(_STYLES)}")
        self.vdw, self.elec, _ = _STYLES[self.name]
        self.is_charmm = "charmm" in self.name
        self.mixing = "arithmetic" if self.is_charmm else "geometric"
        self.shift = self.tail = False
        self._coefficients: list[tuple[range, range, list[float]]] = []
        self.set_distances(arguments, place)

    def set_distances(self, arguments: list[str], place: Place) -> None:
        self.place = place
        distances = reals(arguments[1:], place, *_STYLES[self.name][2])
        self.vdw_switch, self.vdw_cutoff, *rest = distances if self.is_charmm else [0, *distances]
        self.elec_switch = rest[0] if len(rest) == 2 else self.vdw_switch
        self.elec_cutoff = rest[-1] if rest else self.vdw_cutoff
        crossed = self.vdw_switch >= self.vdw_cutoff or (self.elec == "switch" and self.elec_switch >= self.elec_cutoff)
        if min(distances) <= 0 or crossed:
            raise place.error("the cutoffs must be above 0, and each inner one below its outer one")

    def modify(self, words: list[str], place: Place) -> None:
        for name, value in zip(words[::2], [*words[1::2], ""], strict=False):
            if name == "mix" and value in ("arithmetic", "geometric", "sixthpower"):
                self.mixing = value
            elif name in ("shift", "tail"):
                setattr(self, name, read_switch(value, place) and not self.is_charmm)
            elif name not in _IDLE_OPTIONS and not (name == "compute" and read_switch(value, place)):
                raise place.error(f"pair_modify {name} {value} is not supported")

    def set_coefficients(self, first: range, second: range, words: list[str], place: Place) -> None:
        extra_cutoffs = {"lj/cut/coul/cut": (3, 4)}.get(self.name, (3,))
        values = reals(words, place, 2, *((4,) if self.is_charmm else extra_cutoffs))
        if min(values) < 0:
            raise place.error("epsilon and sigma must not be negative")
        if not self.is_charmm and values[2:]:
            own = (values[2], values[-1] if self.elec == "truncate" else self.elec_cutoff)
            if own != (self.vdw_cutoff, self.elec_cutoff):
                raise place.error("a cutoff for one pair of types is not supported")
            values = values[:2]
        if len(first) == len(second) == 1 and first[0] > second[0]:
            first, second = second, first
        if first[0] > second[-1]:
            raise place.error("these ranges have no pair whose first type is at most its second")
        self._coefficients.append((first, second, (values * 2)[:4]))

    def tables(self, count: int) -> Reals:
        """epsilon, sigma, epsilon14 and sigma14, by pair of types."""
        given = np.full((count, count, 4), np.nan)
        for first, second, values in self._coefficients:
            given[first.start : first.stop, second.start : second.stop] = values
        given = np.where(np.tri(count, dtype=bool)[..., None], given.transpose(1, 0, 2), given).transpose(2, 0, 1)
        epsilon, sigma, epsilon14, sigma14 = given.diagonal(axis1=1, axis2=2)
        if np.isnan(epsilon).any():
            raise self.place.error(
                f"these atom types have no pair_coeff: {(np.flatnonzero(np.isnan(epsilon)) + 1).tolist()}"
            )
        mixed = [*mix(sigma, epsilon, self.mixing)[::-1], *mix(sigma14, epsilon14, self.mixing)[::-1]]
        return np.where(np.isnan(given), mixed, given)


def read_switch(word: str, place: Place) -> bool:
    if word not in ("yes", "on", "true", "1", "no", "off", "false", "0"):
        raise place.error(f"expected yes or no, but found {word!r}")
    return word in ("yes", "on", "true", "1")
