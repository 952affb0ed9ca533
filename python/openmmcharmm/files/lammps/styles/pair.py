"""The pair styles, their coefficients, and special_bonds."""

from dataclasses import dataclass

import numpy as np

from openmmcharmm.errors import Place
from openmmcharmm.files.lammps.language.keywords import PAIR_MODIFY, harmless_options, read_switch
from openmmcharmm.files.lammps.styles.bonded import plain_style
from openmmcharmm.files.text import real, reals
from openmmcharmm.model.arrays import Flags, Integers, Reals
from openmmcharmm.model.mixing import mix

# The forms of the van der Waals and of the Coulomb energy, and how many distances the style can take.
_STYLES: dict[str, tuple[str | None, str | None, tuple[int, ...]]] = {
    "lj/charmm/coul/charmm": ("vswitch", "switch", (2, 4)),
    "lj/charmm/coul/charmm/implicit": ("vswitch", "switch", (2, 4)),
    "lj/charmm/coul/long": ("vswitch", "pme", (2, 3)),
    "lj/charmmfsw/coul/charmmfsh": ("vfswitch", "fshift", (2, 3)),
    "lj/charmmfsw/coul/long": ("vfswitch", "pme", (2, 3)),
    "lj/cut": ("truncate", None, (1,)),
    "lj/cut/coul/cut": ("truncate", "truncate", (1, 2)),
    "lj/cut/coul/long": ("truncate", "pme", (1, 2)),
    "lj/cut/tip4p/cut": ("truncate", "truncate", (1, 2)),
    "lj/cut/tip4p/long": ("truncate", "pme", (1, 2)),
    "coul/cut": (None, "truncate", (1,)),
    "coul/long": (None, "pme", (1,)),
    "tip4p/cut": (None, "truncate", (1,)),
    "tip4p/long": (None, "pme", (1,)),
}
_NAMED_WEIGHTS: dict[str, tuple[list[float], list[float]]] = {
    "charmm": ([0, 0, 0], [0, 0, 0]),
    "amber": ([0, 0, 0.5], [0, 0, 5 / 6]),
    "dreiding": ([0, 0, 1], [0, 0, 1]),
    "fene": ([0, 1, 1], [0, 1, 1]),
}


@dataclass(frozen=True)
class SpecialBonds:
    """The weights of 1-2, 1-3 and 1-4 pairs."""

    lj: tuple[float, ...] = (0, 0, 0)
    coulomb: tuple[float, ...] = (0, 0, 0)
    needs_angle: bool = False
    needs_dihedral: bool = False
    """Whether a pair is special only if it ends such a term."""


def read_special_bonds(words: list[str], place: Place) -> SpecialBonds:
    weights: dict[str, list[float]] = {"lj": [0, 0, 0], "coul": [0, 0, 0]}
    needs = {"angle": False, "dihedral": False}
    while words:
        name, length = words[0], 1
        if name in _NAMED_WEIGHTS:
            weights["lj"], weights["coul"] = _NAMED_WEIGHTS[name]
        elif name in ("lj", "coul", "lj/coul"):
            weights |= dict.fromkeys(name.split("/"), reals(words[1:4], place, 3))
            length = 4
        elif name in needs:
            needs[name], length = read_switch("".join(words[1:2]), place), 2
        elif words[:2] == ["one/five", "no"]:
            length = 2
        else:
            raise place.error(f"special_bonds {' '.join(words[:2])} is not supported")
        words = words[length:]
    if not all(0 <= weight <= 1 for weight in weights["lj"] + weights["coul"]):
        raise place.error("the weights must be from 0 to 1")
    return SpecialBonds(tuple(weights["lj"]), tuple(weights["coul"]), *needs.values())


class PairStyle:
    """Distances and energies are in the script's units."""

    water: tuple[str, ...]
    """For TIP4P, the types of its oxygen, hydrogen, bond and angle."""

    def __init__(self, arguments: list[str], place: Place) -> None:
        self.name = plain_style(arguments[0])
        if self.name not in _STYLES:
            raise place.error(f"pair_style {self.name} is not supported, only {', '.join(_STYLES)}")
        self.vdw, self.elec, _ = _STYLES[self.name]
        self.is_charmm = self.has_pairs_14 = "charmm" in self.name
        self.is_implicit = self.name.endswith("implicit")
        self.mixing = "arithmetic" if self.is_charmm else "geometric"
        self.shift = self.tail = False
        self._coefficients: list[tuple[range, range, list[float]]] = []
        self.set_distances(arguments, place)

    def set_distances(self, arguments: list[str], place: Place) -> None:
        self.place = place
        self.water, self.site_distance = (), 0.0
        if "tip4p" in self.name:
            self.water, self.site_distance = tuple(arguments[1:5]), real("".join(arguments[5:6]), place)
            arguments = arguments[5:]
        distances = reals(arguments[1:], place, *_STYLES[self.name][2])
        self.vdw_switch, self.vdw_cutoff, *rest = distances if self.is_charmm else [0, *distances]
        self.elec_switch = rest[0] if len(rest) == 2 else self.vdw_switch
        self.elec_cutoff = rest[-1] if rest else self.vdw_cutoff
        crossed = self.vdw_switch >= self.vdw_cutoff or (self.elec == "switch" and self.elec_switch >= self.elec_cutoff)
        if min(distances) <= 0 or crossed:
            raise place.error("the cutoffs must be above 0, and each inner one below its outer one")

    def modify(self, words: list[str], place: Place) -> None:
        for name, (value, *_) in harmless_options(
            "pair_modify", [w for w in words if w != "nofdotr"], PAIR_MODIFY, place
        ).items():
            if name == "mix":
                if value not in ("arithmetic", "geometric", "sixthpower"):
                    raise place.error(f"pair_modify mix {value} is not supported")
                self.mixing = value
            elif name in ("shift", "tail"):
                setattr(self, name, read_switch(value, place) and not self.is_charmm)

    def set_coefficients(self, first: range, second: range, words: list[str], place: Place) -> None:
        own_cutoffs = [self.vdw_cutoff] * bool(self.vdw) + [self.elec_cutoff] * (
            self.elec == "truncate" and not self.water
        )
        least = 2 * bool(self.vdw)
        values = reals(words, place, *((2, 4) if self.is_charmm else range(least, least + len(own_cutoffs) + 1)))
        if min(values, default=0) < 0:
            raise place.error("epsilon and sigma must not be negative")
        if not self.is_charmm and values[least:]:
            if (values[least:] * 2)[: len(own_cutoffs)] != own_cutoffs:
                raise place.error("a cutoff for one pair of types is not supported")
            values = values[:least]
        self._coefficients.append((*type_pairs(first, second, place), [*values * 2, 0, 0, 0, 0][:4]))

    def vdw_form(self) -> tuple[object, ...]:
        return self.vdw, self.vdw_switch, self.vdw_cutoff, self.shift, self.tail

    def elec_form(self) -> tuple[object, ...]:
        switch = self.elec_switch if self.elec == "switch" else None
        return self.elec, switch, self.elec_cutoff, self.is_implicit, self.water, self.site_distance

    def take_coulomb_of(self, other: "PairStyle | None") -> None:
        self.elec = None
        for name in ("elec", "elec_switch", "elec_cutoff", "is_implicit", "water", "site_distance") if other else ():
            setattr(self, name, getattr(other, name))

    def resolved(self, types: Integers, is_charged: Flags) -> tuple["PairStyle", Reals]:
        return self, self.tables(types)

    def tables(self, types: Integers, needs_every_type: bool = True) -> Reals:
        """epsilon, sigma, epsilon14 and sigma14, by pair of these types, which are in order."""
        count = len(types)
        given = np.full((count, count, 4), np.nan)
        for first, second, values in self._coefficients:
            given[among(types, first), among(types, second)] = values
        given = np.where(np.tri(count, dtype=bool)[..., None], given.transpose(1, 0, 2), given).transpose(2, 0, 1)
        epsilon, sigma, epsilon14, sigma14 = given.diagonal(axis1=1, axis2=2)
        if needs_every_type and np.isnan(epsilon).any():
            missing = (types[np.isnan(epsilon)] + 1).tolist()
            raise self.place.error(f"these atom types have no pair_coeff: {missing}")
        mixed = [*mix(sigma, epsilon, self.mixing)[::-1], *mix(sigma14, epsilon14, self.mixing)[::-1]]
        return np.where(np.isnan(given), mixed, given)


def among(types: Integers, chosen: range) -> slice:
    return slice(*np.searchsorted(types, [chosen.start, chosen.stop]))


def type_pairs(first: range, second: range, place: Place) -> tuple[range, range]:
    if len(first) == len(second) == 1 and first[0] > second[0]:
        first, second = second, first
    if first[0] > second[-1]:
        raise place.error("these ranges have no pair whose first type is at most its second")
    return first, second
